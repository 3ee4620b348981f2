package io.jbinder.servicemanager;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The daemon's references to other processes' binders, with one death link for each however many names and callbacks
 * use it. A proxy is released with its last user, since an idle daemon may never collect garbage and the binder's owner
 * would wait for good. Callers hold the daemon's lock.
 *
 * @param <B> {@code IBinder} or {@code IHwBinder}
 */
final class BinderRefs<B> {
    /** The methods that both kinds of binder have, though in no common type. */
    interface Proxies<B> {
        /** Returns what undoes the link, or null if the binder is dead. */
        @Nullable
        Runnable linkToDeath(B binder, Runnable recipient);

        void releaseProxy(B binder);
    }

    private final Object lock;
    private final Proxies<B> proxies;
    private final Map<B, Ref> refs = new HashMap<>();

    BinderRefs(Object lock, Proxies<B> proxies) {
        this.lock = lock;
        this.proxies = proxies;
    }

    /** Keeps a binder for the length of a request, which needs no death link. */
    void acquire(B binder, Object user) {
        refs.computeIfAbsent(binder, _ -> new Ref()).users.put(user, () -> {});
    }

    /** Keeps a binder unless it is dead. {@code onDeath} runs under the lock, and must release it. */
    boolean acquireAndLink(B binder, Object user, Runnable onDeath) {
        Ref ref = refs.computeIfAbsent(binder, _ -> new Ref());
        ref.users.put(user, onDeath);
        if (ref.unlink == null) ref.unlink = proxies.linkToDeath(binder, ref::binderDied);
        boolean alive = ref.unlink != null && !ref.dead;
        if (!alive) release(binder, user);
        return alive;
    }

    void release(B binder, Object user) {
        Ref ref = refs.get(binder);
        if (ref == null || ref.users.remove(user) == null || !ref.users.isEmpty()) return;
        refs.remove(binder);
        if (ref.unlink != null) ref.unlink.run();
        proxies.releaseProxy(binder);
    }

    private final class Ref {
        /** Each user, with what it does when the binder dies. */
        final Map<Object, Runnable> users = HashMap.newHashMap(1);

        @Nullable
        Runnable unlink;

        boolean dead;

        void binderDied() {
            synchronized (lock) {
                dead = true;
                List.copyOf(users.values()).forEach(Runnable::run);
            }
        }
    }
}
