package io.jbinder.transport;

import org.jspecify.annotations.Nullable;

/** The moment after which a thread waits for no peer. */
public final class TimeLimit {
    /** The one that was in force before. */
    public final @Nullable TimeLimit outer;

    private final long endNanos;

    /** It ends no later than {@code outer}. */
    public TimeLimit(long nanos, @Nullable TimeLimit outer) {
        this.outer = outer;
        endNanos = System.nanoTime() + (outer == null ? nanos : Math.min(nanos, outer.remainingNanos()));
    }

    public long remainingNanos() {
        return endNanos - System.nanoTime();
    }
}
