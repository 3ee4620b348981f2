package io.jbinder;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How long a thread that waits for a service puts up with a silent manager. Each request has its own time past the end
 * of the wait: on a slow host, finding out the release can take longer than that although the manager answers well.
 */
final class ManagerPatience implements AutoCloseable {
    private static final long GRACE_NANOS = 5_000_000_000L;
    private static final ThreadLocal<@Nullable ManagerPatience> CURRENT = new ThreadLocal<>();

    private final @Nullable ManagerPatience outer = CURRENT.get();
    private final long endNanos;

    /** Holds on this thread until it is closed. */
    ManagerPatience(long waitNanos) {
        endNanos = System.nanoTime() + waitNanos;
        CURRENT.set(this);
    }

    /** The deadline for one request; null outside a wait. */
    static @Nullable Deadline forRequest() {
        ManagerPatience current = CURRENT.get();
        if (current == null) return null;
        return Deadline.after(Duration.ofNanos(Math.max(0, current.endNanos - System.nanoTime()) + GRACE_NANOS));
    }

    @Override
    public void close() {
        CURRENT.set(outer);
    }
}
