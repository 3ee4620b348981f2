package io.jbinder.servicemanager;

import io.jbinder.IBinder;
import io.jbinder.servicemanager.LazyClients.Usage;

/** What a process registered under a name. */
record Service(String name, IBinder binder, int uid, int pid, boolean allowIsolated, int priority, Usage usage)
        implements LazyClients.Registration<String, IBinder> {
    private static final int FLAG_IS_LAZY_SERVICE = 1 << 30;

    Service(String name, IBinder binder, int uid, int pid, boolean allowIsolated, int priority) {
        this(name, binder, uid, pid, allowIsolated, priority, new Usage());
    }

    /** As on Android, client callbacks stay with the name when it is added again. */
    @Override
    public String topic() {
        return name;
    }

    boolean isLazy() {
        return (priority & FLAG_IS_LAZY_SERVICE) != 0;
    }

    boolean isVisibleTo(int caller) {
        return allowIsolated || !Access.isIsolated(caller);
    }
}
