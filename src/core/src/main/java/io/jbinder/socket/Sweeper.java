package io.jbinder.socket;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** One timer for all busy connections of the JVM, whose calls would pay for one each. It runs only while needed. */
final class Sweeper {
    private static final long PERIOD_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private static final Queue<Chore> CHORES = new ConcurrentLinkedQueue<>();
    private static final AtomicBoolean RUNNING = new AtomicBoolean();

    interface Chore {
        /** Must not wait. Returns whether it is done; if not, or if it throws, it is in the next sweep too. */
        boolean sweep();
    }

    private Sweeper() {}

    static void add(Chore chore) {
        CHORES.add(chore);
        start();
    }

    private static void start() {
        if (CHORES.isEmpty() || !RUNNING.compareAndSet(false, true)) return;
        try {
            Workers.background(Sweeper::run);
        } catch (RuntimeException | Error noThread) {
            RUNNING.set(false);
            throw noThread;
        }
    }

    private static void run() {
        try {
            Waits.park(PERIOD_NANOS);
            CHORES.removeIf(Chore::sweep);
        } finally {
            RUNNING.set(false);
            start();
        }
    }
}
