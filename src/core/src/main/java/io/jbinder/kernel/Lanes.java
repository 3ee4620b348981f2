package io.jbinder.kernel;

import io.jbinder.sys.Mutex;
import io.jbinder.transport.TimeLimit;
import java.util.ArrayDeque;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A device's {@link Lane}s. They start on demand, and end when idle. */
final class Lanes {
    /** Further callers wait their turn. */
    static final int MAX_CALLS = 256;
    /** Timed-out calls beyond this many count against {@link #MAX_CALLS} until they end. */
    static final int MAX_ABANDONED = 768;

    private final KernelTransport transport;
    private final Mutex idleLock = new Mutex();
    /** With room for all, so that a lane can come back while the heap is full. */
    private final ArrayDeque<Lane> idle = new ArrayDeque<>(MAX_CALLS + MAX_ABANDONED + 8);

    private final Semaphore calls = new Semaphore(MAX_CALLS, true);
    private final Semaphore abandoned = new Semaphore(MAX_ABANDONED);
    private final Mutex errands = new Mutex();

    Lanes(KernelTransport transport) {
        this.transport = transport;
    }

    /** Returns null if the limit passed first. */
    @Nullable
    Lane borrow(@Nullable TimeLimit limit) {
        if (limit == null) calls.acquireUninterruptibly();
        else if (!acquireBefore(limit)) return null;
        try {
            return take();
        } catch (RuntimeException | Error noThread) {
            calls.release();
            throw noThread;
        }
    }

    private boolean acquireBefore(TimeLimit limit) {
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    return calls.tryAcquire(limit.remainingNanos(), TimeUnit.NANOSECONDS);
                } catch (InterruptedException later) {
                    interrupted = true;
                }
            }
        } finally {
            if (interrupted) Thread.currentThread().interrupt();
        }
    }

    void giveBack(Lane lane) {
        if (!lane.conversation.isHandedOver()) {
            rest(lane, calls);
            return;
        }
        // A stuck service must not use up the turns of calls to healthy ones.
        Semaphore held = abandoned.tryAcquire() ? abandoned : calls;
        if (held == abandoned) calls.release();
        lane.returnAlone(held);
    }

    /** Needs no turn, since closing a parcel must not wait for calls; the lock keeps it to one extra lane. */
    Lane beginErrand() {
        Mutex held = errands.lock();
        try {
            return take();
        } catch (RuntimeException | Error noThread) {
            held.close();
            throw noThread;
        }
    }

    void endErrand(Lane lane) {
        try (var _ = errands) {
            rest(lane, null);
        }
    }

    private Lane take() {
        Lane lane;
        try (var _ = idleLock.lock()) {
            lane = idle.poll();
        }
        return lane != null ? lane : Lane.start(transport, this);
    }

    void rest(Lane lane, @Nullable Semaphore turn) {
        try {
            lane.conversation.finish(false);
        } finally {
            try (var _ = idleLock.lock()) {
                idle.push(lane);
            }
            if (turn != null) turn.release();
            if (transport.isClosed()) lane.wake();
            else transport.housekeeper.ringAndStart();
        }
    }

    /** False if the lane is in use. */
    boolean retire(Lane lane) {
        try (var _ = idleLock.lock()) {
            return idle.removeLastOccurrence(lane);
        }
    }

    /** Lets each idle lane see whether it is time to end. Returns whether there was one. */
    boolean wakeIdle() {
        try (var _ = idleLock.lock()) {
            for (Lane lane : idle) lane.wake();
            return !idle.isEmpty();
        }
    }
}
