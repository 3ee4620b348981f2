package io.jbinder;

import io.jbinder.transport.CallContext;
import io.jbinder.transport.Caller;
import io.jbinder.transport.TimeLimit;
import java.time.Duration;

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
    private final Thread thread = Thread.currentThread();
    private final CallContext context = CallContext.current();
    private final TimeLimit limit;

    private Deadline(Duration timeout) {
        limit = TimeLimit.after(timeout);
    }

    /** Starts a deadline on this thread. An enclosing one that ends sooner still holds. */
    public static Deadline after(Duration timeout) {
        Deadline deadline = new Deadline(timeout);
        deadline.context.caller().limit = deadline.limit;
        return deadline;
    }

    /**
     * Makes this deadline pass now, and those within it. Any thread may call it, at any time. The call that is waiting
     * throws {@link TransactionTimeoutException}, and so does each further one until the deadline is closed.
     */
    public void cancel() {
        limit.cancel(thread);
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
