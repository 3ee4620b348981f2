package io.jbinder.kernel;

import io.jbinder.driver.CommandWriter;
import io.jbinder.driver.Transaction;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Support;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Does what no caller is around to do: it sends BC_RELEASE for collected proxies and BC_FREE_BUFFER for closed replies,
 * ends idle ioctl threads, and retries what another thread could not finish.
 *
 * <p>Freeing a reply together with the next call saves an ioctl. To be harmless, that is done only for a reply without
 * objects that lies in the mapping's first 4 KiB, and this thread frees it if no call comes within 50 ms. The thread
 * sleeps while there is nothing to do.
 */
final class Housekeeper implements Runnable {
    static final int DEFERRED_BYTES = 4096;
    static final long DELAY_MILLIS = 50;

    private static final int SLOTS = 64;
    /** Gives each slot a cache line. */
    private static final int SPACING = 8;

    private static final int BATCH = 256;

    final ReferenceQueue<Object> collected = new ReferenceQueue<>();

    private final KernelTransport transport;
    private final long deferralEnd;
    private final AtomicLongArray deferred = new AtomicLongArray(SLOTS * SPACING);
    private final AtomicLong slotsGiven = new AtomicLong();
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    /** Wakes the thread through its queue; null while a round is due. It is made ahead, so waking takes no memory. */
    private final AtomicReference<@Nullable Reference<?>> wakeup = new AtomicReference<>(newWakeup());

    private final Mutex lock = new Mutex();
    private volatile @Nullable Thread thread;
    /** Taken from the queue, and not yet passed on. */
    private @Nullable Reference<?> pending;

    Housekeeper(KernelTransport transport, int mappingSize) {
        this.transport = transport;
        deferralEnd = transport.device.mapping().base() + Math.min(DEFERRED_BYTES, mappingSize / 64);
    }

    private Reference<?> newWakeup() {
        return new WeakReference<>(null, collected);
    }

    int nextSlot() {
        return ((int) slotsGiven.getAndIncrement() & (SLOTS - 1)) * SPACING;
    }

    boolean mayDefer(long buffer, int size, int flags) {
        return buffer + size < deferralEnd && (flags & Transaction.CLEAR_BUF) == 0;
    }

    /** Returns false if the caller must free the buffer itself. */
    boolean defer(int slot, long buffer) {
        if (!tryStart() || !deferred.compareAndSet(slot, 0, buffer)) return false;
        wake();
        return true;
    }

    void claimDeferred(int slot, CommandWriter out) {
        if (deferred.get(slot) == 0) return;
        long buffer = deferred.getAndSet(slot, 0);
        if (buffer != 0) out.freeBuffer(buffer);
    }

    /** Runs a task in the next round, which waits for this thread if it cannot start now. */
    void later(Runnable task) {
        tasks.add(task);
        wakeAndStart();
    }

    void wakeAndStart() {
        wake();
        tryStart();
    }

    /** Asks for a round. */
    void wake() {
        if (wakeup.get() == null) return;
        Reference<?> ready = wakeup.getAndSet(null);
        if (ready != null) ready.enqueue();
    }

    /** What is queued meanwhile stays so. */
    boolean tryStart() {
        try {
            start();
            return true;
        } catch (OutOfMemoryError noThread) {
            return false;
        }
    }

    void start() {
        if (thread != null) return;
        try (var _ = lock.lock()) {
            if (thread != null || transport.isClosed()) return;
            Thread starting = Support.daemon("jbinder-housekeeper", this);
            starting.start();
            thread = starting;
        }
    }

    void stop() {
        try (var _ = lock.lock()) {
            Thread running = thread;
            if (running != null) running.interrupt();
        }
    }

    @Override
    public void run() {
        while (!transport.isClosed()) {
            try {
                boolean retrying = pending != null;
                if (!retrying) pending = collected.remove();
                if (retrying || !(pending instanceof HandleTable.Entry)) Thread.sleep(DELAY_MILLIS);
                if (pending instanceof HandleTable.Entry) transport.send(this::releaseCollected);
                else makeRound();
            } catch (InterruptedException | OutOfMemoryError closeOrFullHeap) {
                // What is pending stays so, and is tried again.
            } catch (RuntimeException | Error failure) {
                pending = null;
                Support.warn("Could not release binder references", failure);
            }
        }
    }

    private void releaseCollected(CommandWriter out) {
        for (int count = 1; pending instanceof HandleTable.Entry entry; count++) {
            transport.handles.releaseCollected(entry, out);
            pending = count < BATCH ? collected.poll() : null;
        }
    }

    private void makeRound() {
        wakeup.compareAndSet(null, newWakeup());
        transport.send(this::freeDeferred);
        for (int left = tasks.size(); left > 0; left--) tasks.remove().run();
        if (!transport.pool.retrySpawn()) wake();
        if (transport.ioctlThreads.wakeIdle()) wake();
        pending = null;
    }

    private void freeDeferred(CommandWriter out) {
        int end = (int) Math.min(SLOTS, slotsGiven.get());
        for (int slot = 0; slot < end; slot++) claimDeferred(slot * SPACING, out);
    }
}
