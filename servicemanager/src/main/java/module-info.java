/** A binder service manager. Needs {@code --enable-native-access} for {@code io.jbinder}. */
module io.jbinder.servicemanager {
    requires transitive io.jbinder;
    requires static org.jspecify;
    requires com.fasterxml.jackson.core; // PolicyText
    requires io.jbinder.hidl;
    requires jdk.unsupported; // Signals

    exports io.jbinder.servicemanager;
}
