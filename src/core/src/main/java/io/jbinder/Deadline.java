package io.jbinder;

import io.jbinder.transport.CallContext;
import io.jbinder.transport.Caller;
import io.jbinder.transport.TimeLimit;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * Limits how long this thread waits for binder calls, through any proxy or generated interface.
 *
 * {@snippet :
 * try (var _ = Deadline.after(Duration.ofSeconds(2))) {
 *     register.set(42); // throws TransactionTimeoutException if the service is stuck
 * }
 * }
 *
 * <p>The driver cannot cancel a call. The service still runs it, and a background thread waits for the reply and
 * discards it. For the same reason the call travels on another OS thread than the caller's: one made from inside
 * {@link Binder#onTransact} starts a new chain, so it cannot call back into a waiting process that has no free thread.
 */
public final class Deadline implements AutoCloseable {
    private static final long FOR_EVER_NANOS = Long.MAX_VALUE / 4;

    private final CallContext context = CallContext.current();
    private final TimeLimit limit;

    private Deadline(Duration timeout) {
        long nanos = Math.clamp(TimeUnit.NANOSECONDS.convert(timeout), 0, FOR_EVER_NANOS);
        limit = new TimeLimit(nanos, context.caller().limit);
    }

    /** Starts a deadline on this thread. An enclosing one that ends sooner still holds. */
    public static Deadline after(Duration timeout) {
        Deadline deadline = new Deadline(timeout);
        deadline.context.caller().limit = deadline.limit;
        return deadline;
    }

    /** Ends this deadline, and any that were started within it. Call it on the thread that started it. */
    @Override
    public void close() {
        if (CallContext.current() != context) {
            throw new IllegalStateException("A Deadline must be closed by the thread that started it");
        }
        Caller caller = context.caller();
        for (TimeLimit open = caller.limit; open != null; open = open.outer) {
            if (open == limit) caller.limit = limit.outer;
        }
    }
}
