package io.jbinder.transport;

import io.jbinder.RemoteException;
import io.jbinder.memory.Entry;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * An object of a peer. A transport has one of these for each, which it holds weakly unless it is linked. Any thread may
 * use it. Its {@code toString} names it in errors.
 */
public abstract class RemoteObject implements Entry {
    private static final AtomicReferenceFieldUpdater<RemoteObject, @Nullable Object> FACE =
            AtomicReferenceFieldUpdater.newUpdater(RemoteObject.class, Object.class, "face");

    private volatile @Nullable Object face;

    /** Hears of an object's freezing. Two that are equal are the same registration. */
    public interface FreezeWatcher {
        void changed(boolean frozen);
    }

    /** The proxy that users see, which lives just as long as this; null until one is attached. */
    public final @Nullable Object face() {
        return face;
    }

    /** Does nothing if there is a face already. */
    public final void attach(Object proxy) {
        FACE.compareAndSet(this, null, proxy);
    }

    public abstract Transport transport();

    /** What the transport calls it, for traces. */
    public abstract int number();

    /** Whether it stands for a post, and so for one object after another, as the service manager's handle does. */
    public abstract boolean isPost();

    /**
     * Makes a call, within the thread's {@link TimeLimit}, and serves on this thread what the peer calls meanwhile.
     *
     * @param request not a received payload
     * @param reply null just for a one-way call; else blank, or {@code request} itself
     * @return false if the object does not know {@code code}
     */
    public abstract boolean transact(int code, Payload request, @Nullable Payload reply, int flags)
            throws RemoteException;

    public abstract boolean isAlive();

    /** Runs {@code notice} once, under no lock, when the object dies. Notices and watchers throw nothing. */
    public abstract void link(Runnable notice) throws RemoteException;

    /** Removes one link that equals {@code notice}. */
    public abstract boolean unlink(Runnable notice);

    public abstract void watchFreezing(FreezeWatcher watcher) throws RemoteException;

    public abstract boolean unwatchFreezing(FreezeWatcher watcher);

    /** Takes a first count for the caller, or throws {@link IllegalStateException} after {@link #release}. */
    public abstract void hold();

    /** Ends the links, and lets go of the object once the last count is dropped. */
    public abstract void release();
}
