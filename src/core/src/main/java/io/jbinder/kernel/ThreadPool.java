package io.jbinder.kernel;

import io.jbinder.BinderException;
import io.jbinder.RemoteException;
import io.jbinder.driver.Device;
import io.jbinder.driver.DeviceIoctls;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Support;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/**
 * The looper threads, which wait for requests. The driver asks for one more whenever none is
 * idle, up to the maximum. In place of a pool, one thread may poll.
 */
public final class ThreadPool {
    private static final long PAUSE_AFTER_FAILURE_NANOS = 100_000_000;
    private static final long LONGEST_RETRY_NANOS = 2_000_000_000;
    private static final long JOIN_NANOS = 200_000_000;
    private static final int TURNS = 16;

    /** The pool's threads that are in a handler, counted only while tracing. */
    final AtomicInteger busy = new AtomicInteger();

    private final KernelTransport transport;
    private final int maxThreads;
    private final Mutex lock = new Mutex();
    private final List<Thread> threads = new CopyOnWriteArrayList<>();
    private final AtomicInteger loopers = new AtomicInteger();
    private volatile boolean started;
    private volatile boolean spawnPending;
    private boolean polling;
    // The housekeeper's.
    private long nextRetry = System.nanoTime();
    private long retryPause = PAUSE_AFTER_FAILURE_NANOS;

    ThreadPool(KernelTransport transport, int maxThreads) {
        this.transport = transport;
        this.maxThreads = maxThreads;
    }

    /** After a failure it can be called again. */
    public void start() {
        try (var _ = lock.lockWithStackCheck()) {
            requireThreadsAllowed();
            if (started) return;
            // It makes up for threads that cannot start, and by then could not start itself.
            transport.housekeeper.start();
            // The driver's maximum counts only the threads that it asks for.
            transport.control(_ -> DeviceIoctls.setMaxThreads(transport.device, maxThreads - 1));
            startThread(false);
            started = true;
        }
    }

    /** Only a looper can tell whether calls are queued. */
    void startUnlessServed() {
        try (var _ = lock.lock()) {
            if (!polling && threads() == 0 && !transport.isClosed()) start();
        }
    }

    /** Serves on the calling thread until the device is closed. */
    public void join() {
        try (var _ = lock.lockWithStackCheck()) {
            if (transport.isClosed()) return;
            requireThreadsAllowed();
        }
        transport.threadState().loop(false);
    }

    private void requireThreadsAllowed() {
        transport.requireOpen();
        if (polling) throw new IllegalStateException("A process that polls cannot also have a thread pool");
    }

    /** Makes the calling thread the only one that serves, and returns the descriptor to poll. */
    public int startPolling() {
        if (Thread.currentThread().isVirtual()) throw new IllegalStateException("Only a platform thread can poll");
        try (var _ = lock.lockWithStackCheck()) {
            transport.requireOpen();
            if (polling || started || threads() > 0) throw new IllegalStateException("This process is served already");
            transport.threadState().requireIdle();
            int fd = transport.control(_ -> transport.device.preparePolling());
            if (fd < 0) {
                throw new BinderException(
                        BinderException.Reason.OTHER, "Cannot poll " + transport.path + ": " + Errno.describe(-fd));
            }
            polling = true;
            transport.threadState().startPolling();
            return fd;
        }
    }

    /** The threads in a loop, joined ones included. */
    public int threads() {
        return loopers.get();
    }

    boolean canGrow() {
        return started && threads.size() < maxThreads;
    }

    /** Answers BR_SPAWN_LOOPER. */
    void spawn() {
        try {
            startThread(true);
        } catch (OutOfMemoryError noThread) {
            // The driver asks for no further thread until this one sends BC_REGISTER_LOOPER.
            spawnPending = true;
            transport.housekeeper.wake();
            Support.warn("The binder thread pool cannot grow now, and will try again", noThread);
        }
    }

    private void startThread(boolean requested) {
        Thread thread = Support.daemon("jbinder-pool-" + (threads.size() + 1), () -> run(requested));
        threads.add(thread);
        try {
            thread.start();
        } catch (RuntimeException | Error noThread) {
            threads.remove(thread);
            throw noThread;
        }
    }

    private void run(boolean requested) {
        while (!transport.isClosed()) {
            try {
                transport.threadState().loop(requested);
            } catch (OutOfMemoryError beforeItServed) {
                pause();
            }
        }
    }

    /**
     * Returns false while a BR_SPAWN_LOOPER is still unanswered. The JVM prints a warning at each failure, so tries
     * grow rarer.
     */
    boolean retrySpawn() {
        if (!spawnPending) return true;
        if (System.nanoTime() - nextRetry < 0) return false;
        try {
            spawnPending = false;
            startThread(true);
            retryPause = PAUSE_AFTER_FAILURE_NANOS;
            return true;
        } catch (OutOfMemoryError noThread) {
            spawnPending = true;
            nextRetry = System.nanoTime() + retryPause;
            retryPause = Math.min(2 * retryPause, LONGEST_RETRY_NANOS);
            return false;
        }
    }

    void serve(BinderThread looper, boolean requested) {
        Device device = transport.device;
        boolean ours = threads.contains(Thread.currentThread());
        looper.commands.out.enterLooper(requested);
        loopers.incrementAndGet();
        transport.drain.busy.incrementAndGet();
        device.enter();
        try {
            try {
                while (!device.isClosing() && !transport.drain.hasBegun()) serveSome(looper, ours, false);
                looper.flushCommands();
            } finally {
                transport.drain.busy.decrementAndGet();
            }
            while (!device.isClosing()) serveSome(looper, ours, true);
        } finally {
            device.leave();
            loopers.decrementAndGet();
        }
    }

    /** A loop that never returns stays in the interpreter for its first 60,000 turns, so the work is done here. */
    private void serveSome(BinderThread looper, boolean ours, boolean draining) {
        for (int turn = 0; turn < TURNS && !transport.isClosed(); turn++) {
            if (!draining && transport.drain.hasBegun()) return;
            serveOnce(looper, draining);
            // An interrupt that one handler left set must not reach the next.
            if (ours && Thread.currentThread().isInterrupted()) Thread.interrupted();
        }
    }

    private void serveOnce(BinderThread looper, boolean draining) {
        try {
            if (draining) transport.drain.serve(looper);
            else looper.getAndExecuteCommands(Ioctl.READ);
        } catch (RemoteException | RuntimeException | Error failure) {
            if (transport.isClosed()) return;
            Support.warn("A binder thread starts over", failure);
            // BINDER_THREAD_EXIT fails the calls that this thread has not replied to.
            while (!exitThread(looper)) pause();
            looper.commands.out.enterLooper(false);
            pause();
        }
    }

    /** The driver never replaces a thread that ends, so this one waits out a full heap. */
    private boolean exitThread(BinderThread looper) {
        try {
            looper.markBroken();
            looper.finish(true);
            return true;
        } catch (OutOfMemoryError heapIsFull) {
            return transport.isClosed();
        }
    }

    static void pause() {
        LockSupport.parkNanos(PAUSE_AFTER_FAILURE_NANOS);
    }

    /** Waits briefly: a thread that is in a handler ends only when that returns. */
    void awaitEnd() {
        long end = System.nanoTime() + JOIN_NANOS;
        try {
            for (Thread thread : threads) {
                long millis = (end - System.nanoTime()) / 1_000_000;
                if (thread != Thread.currentThread() && millis > 0) thread.join(millis);
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
