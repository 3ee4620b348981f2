package io.jbinder.kernel;

import io.jbinder.sys.Mutex;
import io.jbinder.transport.TimeLimit;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** A device's {@link IoctlThread}s. They start on demand, and end when idle. */
final class IoctlThreads {
    /** Further callers wait their turn. */
    static final int MAX_CALLS = 256;
    /** Timed-out calls beyond this many count against {@link #MAX_CALLS} until they end. */
    static final int MAX_ABANDONED = 768;

    private final KernelTransport transport;
    private final Mutex idleLock = new Mutex();
    /** With room for all, so that a thread can come back while the heap is full. */
    private final ArrayDeque<IoctlThread> idle = new ArrayDeque<>(MAX_CALLS + MAX_ABANDONED + 8);

    private final Permits calls = new Permits(MAX_CALLS);
    private final Permits abandoned = new Permits(MAX_ABANDONED);
    private final Mutex commandsLock = new Mutex();

    IoctlThreads(KernelTransport transport) {
        this.transport = transport;
    }

    /** Returns null if the limit passed first. */
    @Nullable
    IoctlThread acquire(@Nullable TimeLimit limit) {
        if (!calls.acquire(limit)) return null;
        try {
            return take();
        } catch (RuntimeException | Error noThread) {
            calls.release();
            throw noThread;
        }
    }

    void release(IoctlThread thread) {
        if (!thread.binderThread.isAbandoned()) {
            makeIdle(thread, calls);
            return;
        }
        // A stuck service must not use up the permits of calls to healthy ones.
        Permits permit = abandoned.tryAcquire() ? abandoned : calls;
        if (permit == abandoned) calls.release();
        thread.returnAfterCleanups(permit);
    }

    /** Needs no permit, since closing a parcel must not wait for calls; the lock keeps it to one extra thread. */
    IoctlThread beginCommands() {
        Mutex locked = commandsLock.lock();
        try {
            return take();
        } catch (RuntimeException | Error noThread) {
            locked.close();
            throw noThread;
        }
    }

    void endCommands(IoctlThread thread) {
        try (var _ = commandsLock) {
            makeIdle(thread, null);
        }
    }

    private IoctlThread take() {
        IoctlThread thread;
        try (var _ = idleLock.lock()) {
            thread = idle.poll();
        }
        return thread != null ? thread : IoctlThread.start(transport, this);
    }

    void makeIdle(IoctlThread thread, @Nullable Permits permit) {
        try {
            thread.binderThread.finish(false);
        } finally {
            try (var _ = idleLock.lock()) {
                idle.push(thread);
            }
            if (permit != null) permit.release();
            if (transport.isClosed()) thread.wake();
            else transport.housekeeper.wakeAndStart();
        }
    }

    /** False if the thread is in use. */
    boolean retire(IoctlThread thread) {
        try (var _ = idleLock.lock()) {
            return idle.removeLastOccurrence(thread);
        }
    }

    /** Lets each idle thread see whether it is time to end. Returns whether there was one. */
    boolean wakeIdle() {
        try (var _ = idleLock.lock()) {
            for (IoctlThread thread : idle) thread.wake();
            return !idle.isEmpty();
        }
    }
}
