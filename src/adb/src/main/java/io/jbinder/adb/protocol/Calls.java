package io.jbinder.adb.protocol;

import io.jbinder.BinderStatusException;
import java.net.ProtocolException;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The calls of this side that the peer has not answered, and the threads that wait for them. */
final class Calls {
    /** Two-way calls that are not nested, each of which takes a thread of the peer's; and as many others. */
    private static final int MAX_CALLS = 64;

    private static final long SLICE_MILLIS = 20;

    static final class Pending {
        final Frame call;
        final @Nullable Semaphore permit;
        /** Null once the caller has given up. */
        @Nullable
        Thread caller = Thread.currentThread();
        /** The reply, or a nested call. The peer's thread waits after either, so there is never a second. */
        @Nullable
        Frame mail;

        Pending(Frame call, @Nullable Semaphore permit) {
            this.call = call;
            this.permit = permit;
        }
    }

    private final Endpoint endpoint;
    private final Semaphore twoWay = new Semaphore(MAX_CALLS);
    private final Semaphore oneWay = new Semaphore(MAX_CALLS);
    private final Map<Integer, Pending> open = new HashMap<>();
    private int abandoned;
    private int lastId;

    Calls(Endpoint endpoint) {
        this.endpoint = endpoint;
    }

    /** Waits for the call's turn, and numbers it. */
    Pending begin(Frame call, @Nullable Limit limit) throws CallFailure {
        Semaphore permit = call.parent != 0 ? null : call.isTwoWay() ? twoWay : oneWay;
        boolean interrupted = false;
        try {
            while (true) {
                endpoint.requireOpen();
                if (limit != null && limit.remainingNanos() <= 0) {
                    throw new CallFailure(
                            BinderStatusException.TIMED_OUT, "The deadline passed before the call could be sent");
                }
                if (permit == null || permit.tryAcquire()) return add(new Pending(call, permit));
                if (call.isTwoWay() && isClogged()) {
                    throw new CallFailure(
                            BinderStatusException.WOULD_BLOCK, MAX_CALLS + " calls have timed out and still run");
                }
                try {
                    if (permit.tryAcquire(SLICE_MILLIS, TimeUnit.MILLISECONDS)) return add(new Pending(call, permit));
                } catch (InterruptedException e) {
                    interrupted = true;
                }
            }
        } finally {
            if (interrupted) Thread.currentThread().interrupt();
        }
    }

    private synchronized boolean isClogged() {
        return abandoned >= MAX_CALLS;
    }

    private synchronized Pending add(Pending pending) {
        do {
            lastId = lastId % Integer.MAX_VALUE + 1;
        } while (open.containsKey(lastId));
        pending.call.id = lastId;
        open.put(lastId, pending);
        return pending;
    }

    synchronized void remove(Pending pending) {
        if (open.remove(pending.call.id) == null) return;
        if (pending.caller == null && pending.call.isTwoWay()) abandoned--;
        if (pending.permit != null) pending.permit.release();
    }

    /** Returns false if the caller has given up, so that the frame is not taken. */
    boolean deliver(int id, Frame frame) throws ProtocolException {
        Thread caller;
        synchronized (this) {
            Pending pending = open.get(id);
            if (pending == null || !pending.call.written || pending.mail != null) {
                throw new ProtocolException("the number of a call that does not wait for it");
            }
            if (frame.kind == Frame.REPLY) remove(pending);
            caller = pending.caller;
            if (caller == null) return false;
            pending.mail = frame;
        }
        LockSupport.unpark(caller);
        return true;
    }

    /** Returns the reply or a nested call. As on the driver, an interrupt ends no call, and stays set. */
    Frame await(Pending pending, @Nullable Limit limit) throws CallFailure {
        boolean interrupted = false;
        try {
            while (true) {
                long left = limit == null ? Long.MAX_VALUE : limit.remainingNanos();
                boolean givesUp = left <= 0 || endpoint.hasEnded();
                Frame mail = take(pending, givesUp);
                if (mail != null && (mail.kind == Frame.REPLY || !givesUp)) return mail;
                if (mail != null) endpoint.answerElsewhere(mail);
                if (givesUp) {
                    endpoint.requireOpen();
                    throw new CallFailure(
                            BinderStatusException.TIMED_OUT,
                            "No answer came before the deadline. The call may still run.");
                }
                interrupted |= Thread.interrupted();
                if (limit == null) LockSupport.park(this);
                else LockSupport.parkNanos(this, left);
            }
        } finally {
            if (interrupted) Thread.currentThread().interrupt();
        }
    }

    private synchronized @Nullable Frame take(Pending pending, boolean givesUp) {
        Frame mail = pending.mail;
        pending.mail = null;
        if (givesUp && (mail == null || mail.kind != Frame.REPLY)) {
            pending.caller = null;
            if (pending.call.isTwoWay()) abandoned++;
        }
        return mail;
    }

    synchronized void wakeAll() {
        for (Pending pending : open.values()) LockSupport.unpark(pending.caller);
    }
}
