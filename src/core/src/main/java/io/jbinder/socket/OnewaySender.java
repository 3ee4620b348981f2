package io.jbinder.socket;

import io.jbinder.OnewaySpaceFullException;
import io.jbinder.RemoteException;
import io.jbinder.socket.state.Backlog;
import io.jbinder.socket.state.Budget;
import io.jbinder.socket.state.SendQueue;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Sends a session's one-way calls, and queues those that no connection can take at once.
 *
 * <p>A client's own thread waits until its call is in the socket. A handler must not, since the peer may be waiting for
 * it in turn, and no thread of a server may wait for one client. Their calls return once they are queued.
 */
final class OnewaySender {
    private static final int BATCH_BYTES = 64 * 1024;

    private final Session session;
    private final SendQueue<Call> queue;
    private final Waiters needRoom;

    static final class Call extends SendQueue.Call {
        final long queuedAt = System.nanoTime();

        private final SocketProxy proxy;
        private final int code;
        private final int flags;
        private final OutgoingParcel parcel;
        private final @Nullable Thread waiter;
        private volatile boolean written;

        private Call(SocketProxy proxy, int code, int flags, OutgoingParcel parcel, @Nullable Thread waiter) {
            super(proxy.node, parcel.size(), parcel.descriptors());
            this.proxy = proxy;
            this.code = code;
            this.flags = flags;
            this.parcel = parcel;
            this.waiter = waiter;
        }

        private void put(Slot slot) {
            parcel.putCall(slot.connection, proxy, code, flags);
            if (waiter != null) slot.unwritten.add(this);
        }

        void markWritten() {
            written = true;
            wakeSender();
        }

        void wakeSender() {
            if (waiter != Thread.currentThread()) LockSupport.unpark(waiter);
        }

        /** Lets go of what a queued call holds. */
        private void close() {
            parcel.close();
            proxy.drop();
        }
    }

    OnewaySender(Session session) {
        this.session = session;
        queue = new SendQueue<>(session.account);
        needRoom = new Waiters(session.lock);
    }

    void send(
            SocketProxy target,
            int code,
            int flags,
            OutgoingParcel parcel,
            @Nullable TimeLimit limit,
            boolean inHandler)
            throws RemoteException, IOException {
        session.host.admission().admit(session, limit);
        Thread waiter = session.isServer || inHandler ? null : Thread.currentThread();
        Call call;
        Slot slot;
        try (var _ = session.lock.lock()) {
            do {
                session.pool.requireUsable();
                slot = queue.hasCallsTo(target.node) ? null : session.pool.findForOneway(target.node.backlog());
            } while (slot == null && waiter == null && !hasRoom(limit));
            call = new Call(target, code, flags, slot == null ? parcel.detach(flags) : parcel, waiter);
            if (slot != null) {
                session.counts.putDecStrongs(slot.connection.output);
                call.put(slot);
                slot.hold();
            } else {
                target.retain();
                queue.add(call);
                session.pool.assign();
            }
        }
        if (slot != null) write(slot);
        if (waiter != null && !call.written) awaitWritten(call, limit);
    }

    /** A peer that is only a moment behind sets the sender's pace. One that is further behind holds up nobody. */
    private boolean hasRoom(@Nullable TimeLimit limit) throws RemoteException, SocketTimeoutException {
        Call oldest = queue.isFull() ? queue.oldest() : null;
        if (oldest == null) return true;
        long patience = Budget.PATIENCE_NANOS - (System.nanoTime() - oldest.queuedAt);
        if (patience <= 0) {
            throw new OnewaySpaceFullException("The peer of " + session + " is " + queue.size()
                    + " one-way calls behind, so this one was not sent");
        }
        needRoom.await(Math.min(patience, Waits.remaining(limit)));
        return false;
    }

    private void write(Slot slot) throws IOException {
        try {
            slot.connection.output.push();
        } catch (IOException | RuntimeException | Error failure) {
            session.fail(failure);
            throw failure;
        } finally {
            session.pool.release(slot);
        }
    }

    private void awaitWritten(Call call, @Nullable TimeLimit limit) throws RemoteException, SocketTimeoutException {
        try {
            while (!call.written) {
                long nanos;
                try (var _ = session.lock.lock()) {
                    if (call.written) return;
                    if (session.lifecycle.hasEnded()) throw session.lifecycle.dead();
                    nanos = call.isQueued() ? session.pool.patience(limit) : Waits.remaining(limit);
                }
                Waits.park(Math.min(nanos, Budget.PATIENCE_NANOS));
            }
        } catch (RemoteException | SocketTimeoutException | RuntimeException | Error failure) {
            withdraw(call);
            throw failure;
        }
    }

    private void withdraw(Call call) {
        try (var _ = session.lock.lock()) {
            if (!call.isQueued()) return;
            queue.remove(call);
        }
        call.close();
    }

    /** The caller holds the lock, as for all methods but {@link #discard}. */
    @Nullable
    Call peek(@Nullable Backlog backlog) {
        return queue.peek(backlog);
    }

    /** Moves some calls into the output of a connection that the caller holds. */
    void fill(Slot slot) {
        OutputBuffer out = slot.connection.output;
        while (out.size() < BATCH_BYTES && out.descriptors() == 0) {
            Call call = queue.peek(slot.connection.backlog);
            if (call == null) break;
            call.put(slot);
            queue.remove(call);
            call.close();
        }
        needRoom.wakeAll();
    }

    int queuedCalls() {
        return queue.size();
    }

    void wakeAll() {
        needRoom.wakeAll();
    }

    void discard() {
        List<Call> unsent;
        try (var _ = session.lock.lock()) {
            unsent = queue.clear();
            needRoom.wakeAll();
        }
        for (Call call : unsent) {
            call.close();
            call.wakeSender();
        }
    }
}
