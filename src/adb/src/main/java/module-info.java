/** The binder of a phone or an emulator, through adb. Needs {@code --enable-native-access} for {@code io.jbinder}. */
module io.jbinder.adb {
    requires transitive io.jbinder;
    requires static org.jspecify;

    exports io.jbinder.adb;
}
