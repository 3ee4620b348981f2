package io.jbinder.socket;

import io.jbinder.sys.Mutex;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/** A condition variable that waits as {@link Waits} does. Its callers hold the lock, just once. */
final class Waiters {
    private final Mutex lock;
    private final Set<Thread> threads = new HashSet<>();

    Waiters(Mutex lock) {
        this.lock = lock;
    }

    /** May return early. */
    void await(long nanos) {
        threads.add(Thread.currentThread());
        lock.close();
        try {
            Waits.park(nanos);
        } finally {
            lock.lock();
            threads.remove(Thread.currentThread());
        }
    }

    void wakeAll() {
        if (!threads.isEmpty()) threads.forEach(LockSupport::unpark);
    }
}
