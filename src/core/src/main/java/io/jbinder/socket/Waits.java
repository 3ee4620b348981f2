package io.jbinder.socket;

import io.jbinder.sys.Support;
import io.jbinder.transport.TimeLimit;
import java.net.SocketTimeoutException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Waiting. As with the driver, an interrupt ends no call, and stays set. */
final class Waits {
    static final long FOR_EVER = Long.MAX_VALUE / 4;

    private Waits() {}

    /** The time that is left, which is more than none. */
    static long remaining(@Nullable TimeLimit limit) throws SocketTimeoutException {
        long nanos = limit == null ? FOR_EVER : limit.remainingNanos();
        if (nanos <= 0) throw new SocketTimeoutException("the peer did not answer in time");
        return nanos;
    }

    /** May return early. */
    static void park(long nanos) {
        boolean interrupted = Thread.interrupted();
        if (nanos > 0) Support.park(Waits.class, nanos >= FOR_EVER ? 0 : nanos);
        if (interrupted) Thread.currentThread().interrupt();
    }

    /** Rounds up. */
    static int millis(long nanos) {
        return Math.clamp(TimeUnit.NANOSECONDS.toMillis(nanos + 999_999), 0, Integer.MAX_VALUE);
    }
}
