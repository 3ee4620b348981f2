package io.jbinder.kernel;

import io.jbinder.RemoteException;
import io.jbinder.driver.Device;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Support;
import io.jbinder.transport.TimeLimit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The loopers' last work before a shutdown. The driver does not say what it has queued, and a looper that is blocked in
 * it may just have been given a call. So the loopers read without blocking, one at a time, and all is done when one reads
 * nothing while no other has anything in hand.
 */
final class Drain {
    private static final long PAUSE_NANOS = 5_000_000;
    /** The driver accepts one-way calls until the close, which would lose some of a stream that has not ended. */
    private static final long QUIET_NANOS = 50_000_000;

    /** The loopers that may have a call, or have not yet sent the BC_FREE_BUFFER that lets the next one through. */
    final AtomicInteger busy = new AtomicInteger();

    private final Mutex reading = new Mutex();
    private volatile boolean begun;
    private volatile boolean done;
    private volatile long lastOneway;
    private volatile @Nullable Thread closer;

    void begin() {
        noteOneway();
        closer = Thread.currentThread();
        begun = true;
    }

    boolean hasBegun() {
        return begun;
    }

    boolean isDone() {
        return done;
    }

    void noteOneway() {
        lastOneway = System.nanoTime();
    }

    /** Handles what is there, or else pauses and returns false. The looper is in the device, and not {@link #busy}. */
    boolean serve(BinderThread looper) throws RemoteException {
        if (!read(looper)) {
            Support.park(this, PAUSE_NANOS);
            return false;
        }
        try {
            looper.getAndExecuteCommands(Ioctl.READ_IF_READY);
            looper.flushCommands();
            return true;
        } finally {
            busy.decrementAndGet();
        }
    }

    private boolean read(BinderThread looper) throws RemoteException {
        try (var _ = reading.lock()) {
            if (done) return false;
            boolean quiet = busy.get() == 0 && System.nanoTime() - lastOneway > QUIET_NANOS;
            boolean came = looper.readIfReady();
            if (came) busy.incrementAndGet();
            else done = quiet;
            // Each moment until the close is one in which a one-way call can be lost.
            if (done) LockSupport.unpark(closer);
            return came;
        }
    }

    /** For a thread that does not serve. */
    void await(Device device, TimeLimit limit) {
        boolean interrupted = false;
        device.wakeReaders();
        while (!done && !device.isClosing() && limit.remainingNanos() > 0) {
            interrupted |= Thread.interrupted();
            Support.park(this, PAUSE_NANOS);
            // A thread that was just entering the driver has missed the wake-up.
            if (busy.get() > 0) device.wakeReaders();
        }
        if (interrupted) Thread.currentThread().interrupt();
    }
}
