package io.jbinder.sys;

import java.util.concurrent.locks.ReentrantLock;

/**
 * The library's only kind of lock. Before JDK 24 a virtual thread that waits inside a monitor keeps its carrier, and
 * almost anything here may come to wait for a lane.
 */
public final class Mutex implements AutoCloseable {
    private final ReentrantLock lock = new ReentrantLock();

    /** Takes the lock, for a {@code try} statement to give back. */
    public Mutex hold() {
        lock.lock();
        return this;
    }

    /** Like {@link #hold}, where user code enters: an overflow of the stack must not leave the lock held. */
    public Mutex enter() {
        Headroom.toGiveBack();
        return hold();
    }

    @Override
    public void close() {
        lock.unlock();
    }
}
