package io.jbinder.kernel;

import io.jbinder.driver.CommandStream;
import io.jbinder.sys.Support;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.TimeLimit;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * An OS thread that makes ioctls for a caller who cannot: the driver ties a call to one OS thread, which a virtual
 * thread does not keep, and which a caller with a deadline must be able to leave behind. Callbacks still run on the
 * caller's thread.
 */
final class IoctlThread implements Runnable {
    private static final long IDLE_NANOS = 1_000_000_000;

    final BinderThread binderThread;
    private final IoctlThreads pool;
    private final Thread osThread;
    /** What a caller who timed out has left to do, after the operation that it gave up on. */
    private final Queue<Runnable> cleanups = new ConcurrentLinkedQueue<>();
    /** The permit of such a caller, which is released after the cleanups. */
    private volatile @Nullable Permits permit;

    // One operation at a time, in fields: handing it over takes no memory. Writing the first publishes the rest.
    private volatile @Nullable ToIntFunction<CommandStream> operation;
    private @Nullable Thread caller;
    private int result;
    private @Nullable Throwable failure;

    private IoctlThread(KernelTransport transport, IoctlThreads pool) {
        this.pool = pool;
        binderThread = new BinderThread(transport, CallContext.current(), this);
        osThread = Support.daemon("jbinder-ioctl", this);
    }

    static IoctlThread start(KernelTransport transport, IoctlThreads pool) {
        IoctlThread started = new IoctlThread(transport, pool);
        started.osThread.start();
        return started;
    }

    boolean isCurrent() {
        return Thread.currentThread() == osThread;
    }

    void addCleanup(Runnable cleanup) {
        cleanups.add(cleanup);
        wake();
    }

    /** Has this thread go back to its pool and release the permit once its cleanups are done. */
    void returnAfterCleanups(Permits permit) {
        this.permit = permit;
        wake();
    }

    void wake() {
        LockSupport.unpark(osThread);
    }

    /** Returns false if the limit passed. An interrupt stays set but ends nothing, as on a platform thread. */
    boolean run(ToIntFunction<CommandStream> next, @Nullable TimeLimit limit) {
        caller = Thread.currentThread();
        operation = next;
        wake();
        boolean interrupted = false;
        try {
            while (operation != null) {
                long left = limit == null ? 0 : limit.remainingNanos();
                if (limit != null && left <= 0) return false;
                Support.park(this, left);
                interrupted |= Thread.interrupted();
            }
            return true;
        } finally {
            if (interrupted) Thread.currentThread().interrupt();
        }
    }

    /** The result of the operation that was run last, or what it threw. */
    int result() {
        Throwable thrown = failure;
        if (thrown instanceof Error error) throw error;
        if (thrown != null) throw new IllegalStateException("A binder ioctl failed", thrown);
        return result;
    }

    @Override
    public void run() {
        long idleSince = System.nanoTime();
        while (true) {
            boolean worked = false;
            while (work()) worked = true;
            long now = System.nanoTime();
            if (worked) idleSince = now;
            boolean done = binderThread.transport.isClosed() || now - idleSince >= IDLE_NANOS;
            if (done && pool.retire(this)) break;
            // A timer here would be set and cancelled for every call, so the housekeeper wakes idle threads.
            LockSupport.park(this);
            Thread.interrupted();
        }
        binderThread.finish(true);
    }

    /** Returns false if there was nothing to do. It looks in the opposite order to that in which callers write. */
    private boolean work() {
        Permits due = permit;
        boolean hasCleanup = !cleanups.isEmpty();
        ToIntFunction<CommandStream> next = operation;
        if (next != null) {
            perform(next);
        } else if (hasCleanup) {
            cleanups.remove().run();
        } else if (due != null) {
            permit = null;
            pool.makeIdle(this, due);
        } else {
            return false;
        }
        return true;
    }

    private void perform(ToIntFunction<CommandStream> next) {
        try {
            failure = null;
            result = next.applyAsInt(binderThread.commands);
        } catch (RuntimeException | Error thrown) {
            failure = thrown;
        }
        Thread waiting = caller;
        caller = null;
        operation = null;
        LockSupport.unpark(waiting);
    }
}
