package io.jbinder.transport;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The moment after which a thread waits for no peer. Another thread can bring it forward, and then unparks this one. So a
 * wait asks for the time that is left right before it parks, and again afterwards.
 */
public final class TimeLimit {
    private static final long FOR_EVER_NANOS = Long.MAX_VALUE / 4;

    /** The one that was in force before. */
    public final @Nullable TimeLimit outer;

    private final long endNanos;
    private volatile boolean cancelled;

    /** It ends no later than {@code outer}. */
    public TimeLimit(long nanos, @Nullable TimeLimit outer) {
        this.outer = outer;
        endNanos = System.nanoTime() + (outer == null ? nanos : Math.min(nanos, outer.remainingNanos()));
    }

    /** A limit within the one that this thread is under. */
    public static TimeLimit after(Duration timeout) {
        long nanos = Math.clamp(TimeUnit.NANOSECONDS.convert(timeout), 0, FOR_EVER_NANOS);
        return new TimeLimit(nanos, CallContext.current().caller().limit);
    }

    public long remainingNanos() {
        return isCancelled() ? 0 : endNanos - System.nanoTime();
    }

    public void cancel(Thread waiter) {
        cancelled = true;
        LockSupport.unpark(waiter);
    }

    public boolean isCancelled() {
        for (TimeLimit limit = this; limit != null; limit = limit.outer) {
            if (limit.cancelled) return true;
        }
        return false;
    }
}
