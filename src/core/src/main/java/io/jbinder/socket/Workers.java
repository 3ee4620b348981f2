package io.jbinder.socket;

import io.jbinder.sys.Support;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The threads that all sessions of the JVM share. No task waits for another's thread, so blocked handlers stop nothing
 * else. None is virtual, since a handler that blocks in native code would keep its carrier from the rest.
 */
final class Workers {
    private static final int IDLE_SECONDS = 2;
    private static final int CROWD = 128;
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private static final ThreadPoolExecutor POOL = new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            task -> Support.daemon("jbinder-socket", task));
    private static final ScheduledThreadPoolExecutor TIMER =
            new ScheduledThreadPoolExecutor(1, task -> Support.daemon("jbinder-socket-timer", task));

    private Workers() {}

    /** Starts the timer's thread, which {@link #run} falls back on when no more threads can be had. */
    static void start() {
        TIMER.setRemoveOnCancelPolicy(true);
        TIMER.prestartCoreThread();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The task reports its own failures.
    static void run(Runnable task) {
        try {
            POOL.execute(task);
        } catch (OutOfMemoryError noThread) {
            after(RETRY_NANOS, () -> run(task));
        }
    }

    /** The task must not wait. */
    static Future<?> after(long nanos, Runnable task) {
        return TIMER.schedule(task, nanos, TimeUnit.NANOSECONDS);
    }

    /** Whether there are so many threads that none should wait for a call that may not come. */
    static boolean isCrowded() {
        return POOL.getPoolSize() > CROWD;
    }
}
