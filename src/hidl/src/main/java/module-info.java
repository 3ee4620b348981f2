/** HIDL on a hwbinder device. Needs {@code --enable-native-access} for {@code io.jbinder}. */
module io.jbinder.hidl {
    requires transitive io.jbinder;
    requires static org.jspecify;

    exports io.jbinder.hidl;
}
