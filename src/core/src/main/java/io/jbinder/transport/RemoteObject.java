package io.jbinder.transport;

import io.jbinder.BinderException;
import io.jbinder.BinderStatusException;
import io.jbinder.RemoteException;
import io.jbinder.memory.Entry;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * An object of a peer. A transport has one of these for each, which it holds weakly unless it is linked, and replaces
 * once {@link #tryRetain} fails. Any thread may use it. Its {@code toString} names it in errors.
 */
public abstract class RemoteObject implements Entry {
    private static final AtomicReferenceFieldUpdater<RemoteObject, @Nullable Proxy> PROXY =
            AtomicReferenceFieldUpdater.newUpdater(RemoteObject.class, Proxy.class, "proxy");

    private final ProxyCount count;
    private volatile @Nullable Proxy proxy;

    /** What the public API shows for a remote object: a {@code BinderProxy}, or HIDL's. */
    public interface Proxy {
        /** The exception in the reply to a request that names its method, for observers. It leaves the reply unread. */
        default @Nullable Throwable exceptionIn(Payload reply) {
            return null;
        }
    }

    /** Hears of an object's freezing. Two that are equal are the same registration. */
    public interface FreezeWatcher {
        void changed(boolean frozen);
    }

    protected RemoteObject(ProxyCount count) {
        this.count = count;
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

    /** The API's way to {@link #transact}, which tells the observers, and names the method in a failure. */
    public final boolean call(int code, Payload request, @Nullable Payload reply, int flags) throws RemoteException {
        try {
            return ObservedCall.isWanted(transport())
                    ? transactObserved(code, request, reply, flags)
                    : transact(code, request, reply, flags);
        } catch (RemoteException failure) {
            throw named(failure, code, request);
        }
    }

    private boolean transactObserved(int code, Payload request, @Nullable Payload reply, int flags)
            throws RemoteException {
        ObservedCall call = new ObservedCall(
                transport(), this, request.descriptor(), request.method(), code, reply == null, request);
        Proxy reader = call.method() == null ? null : proxy;
        int replySize = 0;
        Throwable failure = null;
        call.start();
        try {
            if (!transact(code, request, reply, flags)) {
                failure = new BinderStatusException(BinderStatusException.UNKNOWN_TRANSACTION);
                return false;
            }
            if (reply == null) return true;
            replySize = reply.size();
            if (reader != null) failure = reader.exceptionIn(reply);
            return true;
        } catch (RemoteException | RuntimeException | Error thrown) {
            failure = thrown;
            throw thrown;
        } finally {
            call.end(replySize, failure);
        }
    }

    /** For a failure of the call with that request. A call without a token, such as a ping, has no name. */
    public static RemoteException named(RemoteException failure, int code, Payload request) {
        String descriptor = request.descriptor();
        if (descriptor == null) return failure;
        TimeLimit limit = CallContext.current().caller().limit;
        String name = ObservedCall.nameOf(descriptor, request.method(), code);
        return failure.inCall(limit != null && limit.isCancelled() ? name + ", whose deadline was cancelled" : name);
    }

    public abstract boolean isAlive();

    /** Runs {@code notice} once, under no lock, when the object dies. Notices and watchers throw nothing. */
    protected abstract void link(Runnable notice) throws RemoteException;

    /** Removes one link that equals {@code notice}, which then never runs. */
    protected abstract boolean unlink(Runnable notice);

    protected void watchFreezing(FreezeWatcher watcher) throws RemoteException {
        throw new BinderException(
                BinderException.Reason.UNSUPPORTED,
                "Only the driver reports freezing, and not " + transport().name());
    }

    /** Removes one watcher that equals {@code watcher}. */
    protected boolean unwatchFreezing(FreezeWatcher watcher) {
        return false;
    }

    /** The program has read this binder from a parcel. */
    public final void addUse() {
        count.addRead();
    }

    /** Undoes one {@link #addUse}. */
    public final void releaseUse() {
        if (!isContextManager()) count.removeRead();
    }

    /** Whether all uses and links have ended. */
    public final boolean isReleased() {
        return !count.isUsed();
    }

    public final void linkToDeath(Runnable notice) throws RemoteException {
        DeathLink link = new DeathLink(notice);
        if (!count.addLink()) throw released();
        try {
            link(link);
        } catch (RemoteException | RuntimeException | Error failure) {
            count.removeLink();
            throw failure;
        }
    }

    public final boolean unlinkToDeath(Runnable notice) {
        boolean linked = unlink(new DeathLink(notice));
        if (linked) count.removeLink();
        return linked;
    }

    public final void addFreezeWatcher(FreezeWatcher watcher) throws RemoteException {
        if (!count.addLink()) throw released();
        try {
            watchFreezing(watcher);
        } catch (RemoteException | RuntimeException | Error failure) {
            count.removeLink();
            throw failure;
        }
    }

    /** Removes all that equal {@code watcher}. */
    public final boolean removeFreezeWatcher(FreezeWatcher watcher) {
        boolean watched = false;
        while (unwatchFreezing(watcher)) {
            watched = true;
            count.removeLink();
        }
        return watched;
    }

    /** Takes a count for a call or a parcel of the program's. */
    public final void retainOrThrow() {
        if (isReleased() || !tryRetain()) throw released();
    }

    public final boolean tryRetain() {
        return count.tryRetain();
    }

    @Override
    public final void retain() {
        count.retain();
    }

    @Override
    public final void drop() {
        count.drop();
    }

    private IllegalStateException released() {
        return new IllegalStateException(this + " was released");
    }

    /** A link that has fired is a use no more. */
    private final class DeathLink implements Runnable {
        private final Runnable notice;

        DeathLink(Runnable notice) {
            this.notice = notice;
        }

        @Override
        public void run() {
            notice.run();
            count.removeLink();
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof DeathLink that && notice.equals(that.notice);
        }

        @Override
        public int hashCode() {
            return notice.hashCode();
        }
    }
}
