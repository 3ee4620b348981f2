/** Android's own framework classes over jbinder. It is open, because those classes call its stand-ins for their natives. */
@SuppressWarnings({"module", "requires-automatic"}) // The module named below is built later.
open module io.jbinder.android {
    requires transitive io.jbinder;
    requires transitive io.jbinder.hidl;
    requires static org.jspecify;
    requires com.google.common; // for dexlib2, which cannot say so itself
    requires dexlib2;
    requires java.instrument;
    requires java.management;
    requires org.apache.commons.io;
    requires org.objectweb.asm.commons;

    exports io.jbinder.android;
    exports io.jbinder.android.internal to
            io.jbinder.invoke;
    exports io.jbinder.android.internal.device to
            io.jbinder.invoke;
    exports io.jbinder.android.internal.hidl to
            io.jbinder.invoke;
}
