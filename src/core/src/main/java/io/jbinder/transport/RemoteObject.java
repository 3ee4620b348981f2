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
    private static final AtomicReferenceFieldUpdater<RemoteObject, @Nullable Proxy> PROXY =
            AtomicReferenceFieldUpdater.newUpdater(RemoteObject.class, Proxy.class, "proxy");

    private volatile @Nullable Proxy proxy;

    /** What the public API shows for a remote object: a {@code BinderProxy}, or HIDL's. */
    public interface Proxy {}

    /** Hears of an object's freezing. Two that are equal are the same registration. */
    public interface FreezeWatcher {
        void changed(boolean frozen);
    }

    /** The proxy that users see, which lives just as long as this; null until one is set. */
    public final @Nullable Proxy proxy() {
        return proxy;
    }

    public final void setProxyIfAbsent(Proxy first) {
        PROXY.compareAndSet(this, null, first);
    }

    public abstract Transport transport();

    /** What the transport calls it, for traces. */
    public abstract int number();

    /** Whether this is handle 0, which reaches whichever context manager is running and outlives each of them. */
    public abstract boolean isContextManager();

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
    public abstract void retainOrThrow();

    /** Ends the links, and lets go of the object once the last count is dropped. */
    public abstract void release();
}
