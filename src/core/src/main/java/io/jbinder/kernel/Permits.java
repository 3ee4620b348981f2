package io.jbinder.kernel;

import io.jbinder.sys.Support;
import io.jbinder.transport.TimeLimit;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A fair semaphore whose waiters leave when their limit is cancelled. The JDK's lets them go only for an interrupt. */
final class Permits {
    private final Semaphore free;
    private final Queue<Thread> waiting = new ConcurrentLinkedQueue<>();

    Permits(int count) {
        free = new Semaphore(count);
    }

    boolean tryAcquire() {
        return waiting.isEmpty() && free.tryAcquire();
    }

    /** Returns false if the limit passed first. An interrupt stays set but ends nothing. */
    boolean acquire(@Nullable TimeLimit limit) {
        if (tryAcquire()) return true;
        Thread thread = Thread.currentThread();
        boolean interrupted = false;
        waiting.add(thread);
        try {
            while (waiting.peek() != thread || !free.tryAcquire()) {
                long left = limit == null ? 0 : limit.remainingNanos();
                if (limit != null && left <= 0) return false;
                Support.park(this, left);
                interrupted |= Thread.interrupted();
            }
            return true;
        } finally {
            waiting.remove(thread);
            LockSupport.unpark(waiting.peek());
            if (interrupted) thread.interrupt();
        }
    }

    void release() {
        free.release();
        LockSupport.unpark(waiting.peek());
    }
}
