package io.jbinder.sys;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Lets a burst of warnings through, and then one a second. Any thread may use it. */
public final class RateLimit {
    private static final int BURST = 30;
    private static final long INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** When all that have passed would have done so at the steady rate. */
    private final AtomicLong paidUntil = new AtomicLong(System.nanoTime());

    private final AtomicLong leftOut = new AtomicLong();

    /** Logs as {@link Support#warn} does, unless that is too often. The next warning then tells how many were left out. */
    public void warn(String message, @Nullable Throwable cause) {
        if (!allows()) {
            leftOut.incrementAndGet();
            return;
        }
        long earlier = leftOut.getAndSet(0);
        Support.warn(earlier == 0 ? message : message + " (" + earlier + " more such warnings were left out)", cause);
    }

    public boolean allows() {
        while (true) {
            long seen = paidUntil.get();
            long now = System.nanoTime();
            long ahead = Math.max(0, seen - now);
            if (ahead >= BURST * INTERVAL_NANOS) return false;
            if (paidUntil.compareAndSet(seen, now + ahead + INTERVAL_NANOS)) return true;
        }
    }
}
