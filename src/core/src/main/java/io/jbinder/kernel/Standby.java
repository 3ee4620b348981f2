package io.jbinder.kernel;

import io.jbinder.sys.Mutex;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a pool's spare threads out of the driver while one thread answers quick calls back to back on one processor.
 *
 * <p>There a reply wakes the caller, who takes the processor before the thread is back in the driver. The next call then
 * wakes a spare, and both have to run: 2.6 context switches a call, where 2 will do. A spare is of use there only once
 * a handler blocks, so one of them watches, and all return within two ticks of the calls slowing down.
 */
final class Standby {
    static final long TICK_NANOS = 2_000_000;
    /** Reports in a tick, below which the spares are needed. */
    private static final int LEAST_REPORTS = 2;
    /** Bounds what handlers that block now and then can lose. */
    private static final int BACK_OFF_TICKS = 25;

    private final ThreadPool pool;
    private final long tickNanos;
    private final Mutex lock = new Mutex();
    private volatile int reports;
    private volatile long lastReport;
    private volatile long notBefore;
    private volatile @Nullable Thread onDuty;
    /** Set while a thread watches, and counted down when it stops. */
    private volatile @Nullable CountDownLatch watch;

    Standby(ThreadPool pool, long tickNanos) {
        this.pool = pool;
        this.tickNanos = tickNanos;
        notBefore = System.nanoTime();
        lastReport = notBefore - tickNanos;
    }

    /** Called by a thread that has answered some two-way calls. Returns whether it should {@link #standBy}. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // A lost report only brings the spares back early.
    boolean report() {
        long now = System.nanoTime();
        boolean quick = now - lastReport < tickNanos / LEAST_REPORTS && now - notBefore >= 0;
        lastReport = now;
        reports++;
        Thread other = onDuty;
        if (other == Thread.currentThread()) return false;
        if (quick && other != null) return true;
        onDuty = Thread.currentThread();
        return false;
    }

    boolean isOn() {
        return watch != null;
    }

    /** Returns once this thread may be needed. */
    void standBy() {
        CountDownLatch current;
        boolean watches;
        try (var _ = lock.lock()) {
            current = watch;
            watches = current == null;
            if (current == null) current = new CountDownLatch(1);
            watch = current;
        }
        try {
            if (watches) watchReports(current);
            else current.await();
        } catch (InterruptedException earlyReturn) {
            // Only the pool's own threads stand by, and they keep no interrupt.
        }
    }

    private void watchReports(CountDownLatch current) {
        try {
            // The driver would take the spares' absence for a need of more.
            pool.allowGrowth(false);
            int before;
            do {
                before = reports;
                LockSupport.parkNanos(this, tickNanos);
            } while (reports - before >= LEAST_REPORTS);
            notBefore = System.nanoTime() + BACK_OFF_TICKS * tickNanos;
            onDuty = null;
        } finally {
            try {
                pool.allowGrowth(true);
            } finally {
                watch = null;
                current.countDown();
            }
        }
    }
}
