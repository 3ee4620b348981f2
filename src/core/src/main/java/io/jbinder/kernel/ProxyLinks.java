package io.jbinder.kernel;

import io.jbinder.DeadObjectException;
import io.jbinder.RemoteException;
import io.jbinder.driver.CommandWriter;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Mutex;
import io.jbinder.transport.RemoteObject.FreezeWatcher;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One proxy's death recipients and freeze watchers. The driver gets one BC_REQUEST_*_NOTIFICATION of each kind, under a
 * cookie that is never reused, so a late BR_DEAD_BINDER finds nothing. No callback runs under the lock.
 *
 * <p>A cookie changes only once the driver has been told, so a step that failed can be taken again.
 */
final class ProxyLinks {
    private static final AtomicLong COOKIES = new AtomicLong();

    private final KernelProxy proxy;
    private final KernelTransport transport;
    private final int number;
    private final Mutex lock = new Mutex();
    private final List<Runnable> notices = new ArrayList<>();
    private final List<FreezeWatcher> watchers = new ArrayList<>();
    private long deathCookie;
    private long freezeCookie;
    private @Nullable Boolean frozenState;

    ProxyLinks(KernelProxy proxy) {
        this.proxy = proxy;
        transport = proxy.transport;
        number = proxy.handle.number;
    }

    void link(Runnable notice) throws RemoteException {
        try (var _ = lock.lock()) {
            requireUsable();
            if (deathCookie == 0) {
                long cookie = COOKIES.incrementAndGet();
                register(cookie, out -> {
                    // A link needs a count. Handle 0 has one only while linked, since it would stick to a dead manager.
                    if (number == 0) out.acquire(0);
                    out.requestDeathNotification(number, cookie);
                });
                deathCookie = cookie;
                // With no manager the driver ignores the request, and no notice would ever come.
                if (number == 0 && !proxy.ping()) {
                    clearDeath();
                    throw CallFailures.dead(proxy);
                }
            }
            notices.add(notice);
        }
    }

    boolean unlink(Runnable notice) {
        try (var _ = lock.lock()) {
            if (!notices.remove(notice)) return false;
            if (notices.isEmpty()) clearDeath();
            return true;
        }
    }

    void died(long cookie) {
        Runnable[] due;
        try (var _ = lock.lock()) {
            if (cookie != deathCookie) return;
            proxy.markDead();
            due = notices.toArray(new Runnable[0]);
            clear();
        }
        for (Runnable notice : due) notice.run();
    }

    void watchFreezing(FreezeWatcher watcher) throws RemoteException {
        Boolean known;
        try (var _ = lock.lock()) {
            requireUsable();
            if (number == 0) throw new UnsupportedOperationException("The service manager's freezing is not reported");
            if (freezeCookie == 0) {
                long cookie = COOKIES.incrementAndGet();
                if (register(cookie, out -> out.requestFreezeNotification(number, cookie)) == -Errno.EINVAL) {
                    transport.links.remove(cookie);
                    if (!proxy.ping() && !proxy.isAlive()) throw CallFailures.dead(proxy);
                    throw HostErrors.unsupported("freeze notices", "6.12");
                }
                freezeCookie = cookie;
            }
            watchers.add(watcher);
            known = frozenState;
        }
        // The driver told the state when the first watcher came.
        if (known != null) watcher.changed(known);
    }

    boolean unwatchFreezing(FreezeWatcher watcher) {
        try (var _ = lock.lock()) {
            if (!watchers.remove(watcher)) return false;
            if (watchers.isEmpty()) clearFreeze();
            return true;
        }
    }

    void frozenStateChanged(long cookie, boolean frozen) {
        FreezeWatcher[] due;
        try (var _ = lock.lock()) {
            if (cookie != freezeCookie || (frozenState != null && frozenState == frozen)) return;
            due = watchers.toArray(new FreezeWatcher[0]);
            frozenState = frozen;
        }
        for (FreezeWatcher watcher : due) watcher.changed(frozen);
    }

    private void clear() {
        if (freezeCookie != 0) clearFreeze();
        clearDeath();
        notices.clear();
        watchers.clear();
    }

    private void requireUsable() throws DeadObjectException {
        if (!proxy.isAlive() || (number == 0 && !proxy.ping())) throw CallFailures.dead(proxy);
    }

    /** Returns 0 or a negative errno. */
    private int register(long cookie, Consumer<CommandWriter> request) {
        Long key = cookie;
        transport.links.put(key, this);
        try {
            return transport.send(request);
        } catch (RuntimeException | Error unsent) {
            transport.links.remove(key);
            throw unsent;
        }
    }

    private void clearDeath() {
        Long cookie = deathCookie;
        transport.send(out -> {
            out.clearDeathNotification(number, cookie);
            if (number == 0) out.release(0);
        });
        deathCookie = 0;
        transport.links.remove(cookie);
    }

    private void clearFreeze() {
        Long cookie = freezeCookie;
        transport.send(out -> out.clearFreezeNotification(number, cookie));
        freezeCookie = 0;
        frozenState = null;
        transport.links.remove(cookie);
    }
}
