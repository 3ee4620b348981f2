/** Android's Binder IPC on the Linux kernel driver. Needs {@code --enable-native-access}. */
module io.jbinder {
    requires static org.jspecify;
    requires static jdk.jfr;

    exports io.jbinder;
}
