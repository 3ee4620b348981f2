/** Android's Binder IPC on the Linux kernel driver. Needs {@code --enable-native-access}. */
@SuppressWarnings("module") // The modules named below are built later.
module io.jbinder {
    requires static org.jspecify;
    requires static jdk.jfr;

    exports io.jbinder;
    exports io.jbinder.driver to
            io.jbinder.adb,
            io.jbinder.hidl;
    exports io.jbinder.kernel to
            io.jbinder.adb,
            io.jbinder.hidl;
    exports io.jbinder.memory to
            io.jbinder.adb,
            io.jbinder.hidl;
    exports io.jbinder.sys to
            io.jbinder.adb,
            io.jbinder.android,
            io.jbinder.hidl,
            io.jbinder.servicemanager;
    exports io.jbinder.transport to
            io.jbinder.adb,
            io.jbinder.android,
            io.jbinder.hidl;
}
