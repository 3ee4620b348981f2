package io.jbinder.socket;

import io.jbinder.sys.Support;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The threads that all sessions of the JVM share. */
final class Workers {
    private static final int MAX_PLATFORM_THREADS = 128;
    private static final int IDLE_SECONDS = 2;

    private static final ThreadFactory VIRTUAL = Thread.ofVirtual()
            .name("jbinder-socket-task")
            .inheritInheritableThreadLocals(false)
            .factory();
    private static final ThreadPoolExecutor PLATFORM = new ThreadPoolExecutor(
            0,
            MAX_PLATFORM_THREADS,
            IDLE_SECONDS,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            task -> Support.daemon("jbinder-socket", task),
            (task, _) -> background(task));

    private Workers() {}

    /** Runs user code at once: on a platform thread, which answers soonest, or on a virtual one if all are busy. */
    static void serve(Runnable task) {
        try {
            PLATFORM.execute(task);
        } catch (OutOfMemoryError noThread) {
            background(task);
        }
    }

    /** Runs something that mostly waits. */
    static Thread background(Runnable task) {
        Thread thread = VIRTUAL.newThread(task);
        thread.start();
        return thread;
    }
}
