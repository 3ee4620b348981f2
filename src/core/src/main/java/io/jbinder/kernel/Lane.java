package io.jbinder.kernel;

import io.jbinder.driver.Channel;
import io.jbinder.sys.Support;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.TimeLimit;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * An OS thread that makes ioctls for a caller who cannot: the driver ties a call to one OS thread, which a virtual
 * thread does not keep, and which a caller with a deadline must be able to leave behind. Callbacks still run on the
 * caller's thread.
 */
final class Lane implements Runnable {
    private static final long IDLE_NANOS = 1_000_000_000;

    final Conversation conversation;
    private final Lanes pool;
    private final Thread thread;
    /** What a caller who timed out has left to do, after the operation that it gave up on. */
    private final Queue<Runnable> remainders = new ConcurrentLinkedQueue<>();
    /** The turn of such a caller, which goes back after the remainders. */
    private volatile @Nullable Semaphore turn;

    // One operation at a time, in fields: handing it over takes no memory. Writing the first publishes the rest.
    private volatile @Nullable ToIntFunction<Channel> operation;
    private @Nullable Thread caller;
    private int result;
    private @Nullable Throwable failure;

    private Lane(KernelTransport transport, Lanes pool) {
        this.pool = pool;
        conversation = new Conversation(transport, CallContext.current(), this);
        thread = Support.daemon("jbinder-lane", this);
    }

    static Lane start(KernelTransport transport, Lanes pool) {
        Lane lane = new Lane(transport, pool);
        lane.thread.start();
        return lane;
    }

    boolean isCurrent() {
        return Thread.currentThread() == thread;
    }

    void post(Runnable remainder) {
        remainders.add(remainder);
        wake();
    }

    /** Has the lane go back to its pool and release {@code held} once its remainders are done. */
    void returnAlone(Semaphore held) {
        turn = held;
        wake();
    }

    void wake() {
        LockSupport.unpark(thread);
    }

    /** Returns false if the limit passed. An interrupt stays set but ends nothing, as on a platform thread. */
    boolean run(ToIntFunction<Channel> next, @Nullable TimeLimit limit) {
        caller = Thread.currentThread();
        operation = next;
        wake();
        boolean interrupted = false;
        try {
            while (operation != null) {
                long left = limit == null ? 0 : limit.remainingNanos();
                if (limit != null && left <= 0) return false;
                Support.park(this, left);
                interrupted |= Thread.interrupted();
            }
            return true;
        } finally {
            if (interrupted) Thread.currentThread().interrupt();
        }
    }

    /** The result of the operation that was run last, or what it threw. */
    int result() {
        Throwable thrown = failure;
        if (thrown instanceof Error error) throw error;
        if (thrown != null) throw new IllegalStateException("A binder ioctl failed", thrown);
        return result;
    }

    @Override
    public void run() {
        long idleSince = System.nanoTime();
        while (true) {
            boolean worked = false;
            while (work()) worked = true;
            long now = System.nanoTime();
            if (worked) idleSince = now;
            boolean done = conversation.transport.isClosed() || now - idleSince >= IDLE_NANOS;
            if (done && pool.retire(this)) break;
            // A timer here would be set and cancelled for every call, so the housekeeper wakes a lane that is idle.
            LockSupport.park(this);
            Thread.interrupted();
        }
        conversation.finish(true);
    }

    /** Returns false if there was nothing to do. It looks in the opposite order to that in which callers post. */
    private boolean work() {
        Semaphore held = turn;
        boolean hasRemainder = !remainders.isEmpty();
        ToIntFunction<Channel> next = operation;
        if (next != null) {
            perform(next);
        } else if (hasRemainder) {
            remainders.remove().run();
        } else if (held != null) {
            turn = null;
            pool.rest(this, held);
        } else {
            return false;
        }
        return true;
    }

    private void perform(ToIntFunction<Channel> next) {
        try {
            failure = null;
            result = next.applyAsInt(conversation.channel);
        } catch (RuntimeException | Error thrown) {
            failure = thrown;
        }
        Thread waiting = caller;
        caller = null;
        operation = null;
        LockSupport.unpark(waiting);
    }
}
