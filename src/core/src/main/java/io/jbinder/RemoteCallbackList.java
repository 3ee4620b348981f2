package io.jbinder;

import io.jbinder.sys.Mutex;
import io.jbinder.sys.RateLimit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The callbacks that clients have registered with a service. A callback is known by its binder, and leaves the list
 * when its process dies, which is noticed only if the service runs a thread pool or polls.
 *
 * <p>Any thread may use the list, also from inside a callback. Unlike on Android, threads may broadcast at the same
 * time, each to the callbacks that were registered when it began.
 *
 * @param <E> the callback interface
 */
public class RemoteCallbackList<E extends IInterface> {
    private final RateLimit warnings = new RateLimit();
    private final Mutex lock = new Mutex();
    private final Map<IBinder, Registration> registrations = new LinkedHashMap<>();

    @SuppressWarnings("ThreadLocalUsage") // A broadcast belongs to one list and one thread.
    private final ThreadLocal<@Nullable List<Registration>> broadcast = new ThreadLocal<>();

    /** Kept between changes, so that a loop over the indices does not copy the list each time. */
    private @Nullable List<Registration> inOrder;

    private boolean killed;

    /** One remote call, for {@link #broadcast}. */
    @FunctionalInterface
    public interface Call<E> {
        void to(E callback) throws RemoteException;
    }

    public RemoteCallbackList() {}

    public boolean register(E callback) {
        return register(callback, null);
    }

    /**
     * Adds a callback, or replaces the one with the same binder.
     *
     * @return false if its process is known to be dead, or the list was killed
     */
    public boolean register(E callback, @Nullable Object cookie) {
        Registration added = new Registration(callback, cookie);
        // Linking under the lock makes a death notice wait until there is something to remove.
        try (var _ = lock.lockWithStackCheck()) {
            if (killed) return false;
            try {
                added.binder.linkToDeath(added, 0);
            } catch (RemoteException dead) {
                return false;
            }
            Registration replaced = registrations.put(added.binder, added);
            inOrder = null;
            if (replaced != null) replaced.unlink();
            return true;
        }
    }

    /** Returns whether the callback was registered. */
    public boolean unregister(E callback) {
        IBinder binder = callback.asBinder();
        try (var _ = lock.lockWithStackCheck()) {
            Registration removed = registrations.remove(binder);
            inOrder = null;
            if (removed != null) removed.unlink();
            return removed != null;
        }
    }

    /** Unregisters every callback and refuses new ones. */
    public void kill() {
        try (var _ = lock.lockWithStackCheck()) {
            killed = true;
            registrations.values().forEach(Registration::unlink);
            registrations.clear();
            inOrder = null;
        }
    }

    /** Called after a callback was removed because its process died. */
    public void onCallbackDied(E callback) {}

    /** Calls {@link #onCallbackDied(IInterface)} unless overridden. */
    public void onCallbackDied(E callback, @Nullable Object cookie) {
        onCallbackDied(callback);
    }

    public int getRegisteredCallbackCount() {
        try (var _ = lock.lockWithStackCheck()) {
            return registrations.size();
        }
    }

    /** In the order of registration. A callback can leave at any time, so to reach all of them use a broadcast. */
    public E getRegisteredCallbackItem(int index) {
        return registered(index).callback;
    }

    /** The cookie of {@link #getRegisteredCallbackItem}. */
    public @Nullable Object getRegisteredCallbackCookie(int index) {
        return registered(index).cookie;
    }

    /**
     * Makes a call to every callback, in the order of registration. A call that fails does not stop the others, and is
     * logged unless the callback's process has died. Declare callbacks {@code oneway}, or a client can block this.
     *
     * @return how many calls succeeded
     */
    public int broadcast(Call<? super E> call) {
        int succeeded = 0;
        for (Registration registration : snapshot()) {
            try {
                call.to(registration.callback);
                succeeded++;
            } catch (DeadObjectException dead) {
                // Its death notice removes it.
            } catch (RemoteException | RuntimeException e) {
                warnings.warn("A broadcast to " + registration.binder + " failed", e);
            }
        }
        return succeeded;
    }

    /**
     * Starts a broadcast on this thread, which must end with {@link #finishBroadcast}.
     *
     * @return the number of items for {@link #getBroadcastItem}
     */
    public int beginBroadcast() {
        if (broadcast.get() != null) throw new IllegalStateException("This thread has already begun a broadcast");
        List<Registration> items = snapshot();
        broadcast.set(items);
        return items.size();
    }

    public E getBroadcastItem(int index) {
        return currentBroadcast().get(index).callback;
    }

    public @Nullable Object getBroadcastCookie(int index) {
        return currentBroadcast().get(index).cookie;
    }

    public void finishBroadcast() {
        currentBroadcast();
        broadcast.remove();
    }

    private Registration registered(int index) {
        return snapshot().get(index);
    }

    private List<Registration> currentBroadcast() {
        List<Registration> items = broadcast.get();
        if (items == null) throw new IllegalStateException("This thread has not begun a broadcast");
        return items;
    }

    private List<Registration> snapshot() {
        try (var _ = lock.lockWithStackCheck()) {
            if (inOrder == null) inOrder = List.copyOf(registrations.values());
            return inOrder;
        }
    }

    private final class Registration implements IBinder.DeathRecipient {
        final E callback;
        final IBinder binder;
        final @Nullable Object cookie;

        Registration(E callback, @Nullable Object cookie) {
            this.callback = callback;
            this.binder = callback.asBinder();
            this.cookie = cookie;
        }

        void unlink() {
            binder.unlinkToDeath(this, 0);
        }

        @Override
        public void binderDied() {
            try (var _ = lock.lockWithStackCheck()) {
                if (!registrations.remove(binder, this)) return;
                inOrder = null;
            }
            onCallbackDied(callback, cookie);
        }
    }
}
