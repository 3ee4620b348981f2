/** Real binder devices for tests. A module that uses {@code BinderContainer} also requires {@code testcontainers}. */
@SuppressWarnings("requires-automatic")
module io.jbinder.testkit {
    requires transitive io.jbinder;
    requires transitive io.jbinder.hidl;
    requires transitive org.junit.jupiter.api;
    requires io.jbinder.servicemanager;
    requires static io.jbinder.android;
    requires static org.jspecify;
    requires static testcontainers;
    requires static com.github.dockerjava.api;

    exports io.jbinder.testkit;
}
