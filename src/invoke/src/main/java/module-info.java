/** Calls by name, with JSON for values. It is open, because rewritten framework classes call into it. */
@SuppressWarnings("NotJavadoc") // Error Prone misplaces the Javadoc of an open module.
open module io.jbinder.invoke {
    requires transitive io.jbinder;
    requires transitive io.jbinder.hidl;
    requires static org.jspecify;
    requires com.fasterxml.jackson.databind;
    requires io.jbinder.aidl;
    requires io.jbinder.android;
    requires jdk.unsupported; // Instances
    requires org.objectweb.asm.tree;

    exports io.jbinder.invoke;
}
