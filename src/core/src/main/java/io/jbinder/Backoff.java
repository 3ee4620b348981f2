package io.jbinder;

/** Pauses between tries, which double up to a limit. One thread at a time uses it. */
final class Backoff {
    private static final long FIRST_NANOS = 5_000_000;

    private final long longestNanos;
    private long nanos = FIRST_NANOS;

    Backoff(long longestNanos) {
        this.longestNanos = longestNanos;
    }

    long next() {
        long pause = nanos;
        nanos = Math.min(2 * pause, longestNanos);
        return pause;
    }

    void reset() {
        nanos = FIRST_NANOS;
    }
}
