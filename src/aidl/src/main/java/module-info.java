/** A compiler from AIDL to Java for jbinder. */
@SuppressWarnings("requires-automatic")
module io.jbinder.aidl {
    requires static org.jspecify;
    requires com.palantir.javapoet;
    requires java.compiler;
    requires org.antlr.antlr4.runtime;
    requires org.apache.commons.io;
    requires org.objectweb.asm;

    exports io.jbinder.aidl;
    exports io.jbinder.aidl.model;
}
