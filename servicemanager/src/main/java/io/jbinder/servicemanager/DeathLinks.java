package io.jbinder.servicemanager;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One death link for each binder that the daemon keeps, however many names and callbacks use it. A request releases the
 * proxies that it has read, so the link alone keeps a proxy: an idle daemon may never collect garbage, and the binder's
 * owner would wait for good. Callers hold the daemon's lock.
 *
 * @param <B> {@code IBinder} or {@code IHwBinder}
 */
final class DeathLinks<B> {
    interface Linker<B> {
        /** Returns what undoes the link, or null if the binder is dead. */
        @Nullable
        Runnable linkToDeath(B binder, Runnable recipient);
    }

    /** {@code users} has what each does when the binder dies. */
    private record Link(Runnable unlink, Map<Object, Runnable> users) {}

    private final Object lock;
    private final Linker<B> linker;
    private final Map<B, Link> links = new HashMap<>();

    DeathLinks(Object lock, Linker<B> linker) {
        this.lock = lock;
        this.linker = linker;
    }

    /** Returns false if the binder is dead. {@code onDeath} runs under the lock, and must {@link #unlink}. */
    boolean link(B binder, Object user, Runnable onDeath) {
        Link link = links.get(binder);
        if (link == null) {
            Map<Object, Runnable> users = HashMap.newHashMap(1);
            Runnable unlink = linker.linkToDeath(binder, () -> died(users));
            if (unlink == null) return false;
            link = new Link(unlink, users);
            links.put(binder, link);
        }
        link.users().put(user, onDeath);
        return true;
    }

    void unlink(B binder, Object user) {
        Link link = links.get(binder);
        if (link != null && link.users().remove(user) != null && link.users().isEmpty()) {
            links.remove(binder);
            link.unlink().run();
        }
    }

    private void died(Map<Object, Runnable> users) {
        synchronized (lock) {
            List.copyOf(users.values()).forEach(Runnable::run);
        }
    }
}
