package io.jbinder.sys;

import java.util.concurrent.locks.ReentrantLock;

/**
 * The library's only kind of lock. Before JDK 24 a virtual thread that waits inside a monitor keeps its carrier, and
 * almost anything here may come to wait for an ioctl thread.
 */
public final class Mutex implements AutoCloseable {
    private static final int MOST_NAPS = 1000;

    private final ReentrantLock lock = new ReentrantLock();

    /** Takes the lock, for a {@code try} statement to release. */
    public Mutex lock() {
        if (!lock.tryLock()) await();
        return this;
    }

    private void await() {
        try {
            lock.lock();
        } catch (StackOverflowError tooDeepToPark) {
            // See Support.park. The holder may need this carrier, so the wait must end.
            for (int naps = 0; !lock.isHeldByCurrentThread() && !lock.tryLock(); naps++) {
                if (naps == MOST_NAPS) throw tooDeepToPark;
                Libc.nap();
            }
        }
    }

    /** Like {@link #lock}, where user code calls the library: an overflow of the stack must not leave the lock held. */
    public Mutex lockWithStackCheck() {
        StackGuard.beforeRelease();
        return lock();
    }

    @Override
    public void close() {
        lock.unlock();
    }
}
