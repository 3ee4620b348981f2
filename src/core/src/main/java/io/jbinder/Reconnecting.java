package io.jbinder;

import io.jbinder.BinderException.Reason;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Support;
import io.jbinder.transport.TimeLimit;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A service that is found again after each restart, from {@link ServiceManager#follow} or {@link
 * RpcSession.Builder#follow}. It never repeats a call: one that meets a dead service throws as usual. Any thread may use it.
 *
 * {@snippet :
 * try (Reconnecting<IClock> clock = services.follow("clock", IClock.Stub::asInterface)) {
 *     clock.onConnect(fresh -> fresh.addListener(listener));
 *     clock.get(Duration.ofSeconds(5)).now();
 * }
 * }
 *
 * @param <T> the service's interface
 */
public final class Reconnecting<T> implements AutoCloseable {
    private static final long LONGEST_PAUSE_NANOS = 1_000_000_000;
    private static final long STABLE_NANOS = 100_000_000;

    /**
     * What a new instance of the service must be told.
     *
     * @param <T> the service's interface
     */
    @FunctionalInterface
    public interface Hook<T> {
        /** What it throws is logged, and it runs again only after the next restart. */
        void run(T service) throws RemoteException;
    }

    /** A way to the service. */
    interface Source {
        /** Null while the service is absent. */
        @Nullable
        Found find() throws RemoteException;

        default boolean isClosed() {
            return false;
        }
    }

    /** {@code release} lets go of the binder, or of its session. */
    record Found(IBinder binder, Runnable release) {}

    private final String name;
    private final Source source;
    private final Function<IBinder, @Nullable T> asInterface;
    private final Set<Thread> waiters = ConcurrentHashMap.newKeySet();

    /** Held while hooks run, so that each runs once for each instance. It is taken before the other lock. */
    private final Mutex hooksLock = new Mutex();

    private final List<Hook<? super T>> hooks = new ArrayList<>();

    /** Guards the changes of the fields below. */
    private final Mutex lock = new Mutex();

    private volatile @Nullable Instance current;
    private volatile boolean closed;
    private @Nullable Deadline search;

    // Only one thread searches at a time.
    private final Backoff backoff = new Backoff(LONGEST_PAUSE_NANOS);
    private volatile @Nullable Throwable lastFailure;
    private @Nullable String reported;

    private Reconnecting(String name, Source source, Function<IBinder, @Nullable T> asInterface) {
        this.name = name;
        this.source = source;
        this.asInterface = Objects.requireNonNull(asInterface);
    }

    static <T> Reconnecting<T> start(String name, Source source, Function<IBinder, @Nullable T> asInterface) {
        Reconnecting<T> started = new Reconnecting<>(name, source, asInterface);
        started.startSearch(0);
        return started;
    }

    /**
     * Returns the service once it is up and the hooks have run. Ask again for each use, and keep none.
     *
     * @param timeout zero does not wait; a {@link Deadline} ends the wait too
     * @throws DeadObjectException if the service is not up by then, or this is closed
     * @throws BinderException if the thread is interrupted while it waits; its interrupt status stays set
     */
    public T get(Duration timeout) throws DeadObjectException {
        Instance instance = usable();
        if (instance != null) return instance.service;
        TimeLimit limit = TimeLimit.after(timeout);
        Thread thread = Thread.currentThread();
        waiters.add(thread);
        try {
            while ((instance = usable()) == null) {
                if (isClosed()) throw new DeadObjectException(this + " is closed");
                long left = limit.remainingNanos();
                if (left <= 0) throw absent();
                if (thread.isInterrupted()) {
                    throw new BinderException(Reason.OTHER, "Interrupted while waiting for " + name);
                }
                Support.park(this, left);
            }
            return instance.service;
        } finally {
            waiters.remove(thread);
        }
    }

    private DeadObjectException absent() {
        Throwable cause = lastFailure;
        DeadObjectException absent =
                new DeadObjectException("Not connected to " + name + (cause == null ? "" : ": " + cause.getMessage()));
        absent.initCause(cause);
        return absent;
    }

    /** A process without a thread pool gets no death notice, and learns of a death only from a call. */
    private @Nullable Instance usable() {
        Instance instance = current;
        if (instance == null) return null;
        if (instance.found.binder.isBinderAlive()) return instance.isReady() ? instance : null;
        instance.binderDied();
        return null;
    }

    /** Runs a hook on this thread if the service is up, and on a background thread each time that it is found. */
    public void onConnect(Hook<? super T> hook) {
        Objects.requireNonNull(hook);
        try (var _ = hooksLock.lockWithStackCheck()) {
            hooks.add(hook);
            Instance instance = usable();
            if (instance != null) instance.runHooks();
        }
    }

    /** Stops following, and releases the proxy or closes the session. Closing again does nothing. */
    @Override
    public void close() {
        Instance last;
        try (var _ = lock.lockWithStackCheck()) {
            closed = true;
            if (search != null) search.cancel();
            last = current;
            current = null;
        }
        waiters.forEach(LockSupport::unpark);
        if (last != null) last.release();
    }

    private boolean isClosed() {
        return closed || source.isClosed();
    }

    private void startSearch(long pause) {
        Support.daemon("jbinder-follow", () -> search(pause)).start();
    }

    private void search(long firstPause) {
        try (Deadline untilClosed = Deadline.after(ChronoUnit.FOREVER.getDuration())) {
            try (var _ = lock.lock()) {
                search = untilClosed;
            }
            for (long pause = firstPause; !isClosed(); pause = backoff.next()) {
                if (pause > 0) Support.park(this, pause);
                if (isClosed()) return;
                // After the pause, since a device that is closing fails calls before it says that it is closed.
                report(lastFailure);
                if (connect()) return;
            }
        } finally {
            waiters.forEach(LockSupport::unpark);
        }
    }

    private boolean connect() {
        Instance instance;
        Found found = null;
        try {
            found = source.find();
            lastFailure = null;
            if (found == null) return false;
            instance = new Instance(found);
        } catch (RemoteException | RuntimeException | Error failure) {
            if (found != null) found.release.run();
            lastFailure = failure;
            return false;
        }
        try (var _ = hooksLock.lock()) {
            if (instance.adopt()) instance.runHooks();
        }
        return true;
    }

    /** That the other side is away is no news, and neither is the same refusal again. */
    private void report(@Nullable Throwable failure) {
        String previous = reported;
        reported = Objects.toString(failure, null);
        boolean away = failure instanceof DeadObjectException
                || (failure instanceof BinderException e
                        && (e.reason() == Reason.NO_MANAGER || e.reason() == Reason.NO_SERVER));
        if (failure == null || away || failure.toString().equals(previous)) return;
        Support.warn("Cannot reach " + name + ", and will keep trying", failure);
    }

    @Override
    public String toString() {
        return "Reconnecting(" + name + ")";
    }

    /** One life of the service. */
    private final class Instance implements IBinder.DeathRecipient {
        final Found found;
        final T service;
        private final long since = System.nanoTime();
        private final Thread finder = Thread.currentThread();
        private volatile boolean ready;
        private int hooksRun;

        Instance(Found found) {
            this.found = found;
            service = Objects.requireNonNull(asInterface.apply(found.binder), "asInterface returned null");
        }

        /** Returns false if it is too late. */
        boolean adopt() {
            boolean wanted;
            try (var _ = lock.lock()) {
                wanted = !closed;
                if (wanted) current = this;
            }
            try {
                if (!wanted) found.release.run();
                else found.binder.linkToDeath(this, 0);
            } catch (RemoteException | RuntimeException | Error gone) {
                binderDied();
                return false;
            }
            // A close that came in between has found no link to remove.
            if (closed) unlink();
            return current == this;
        }

        /** A hook may ask for the service too. */
        boolean isReady() {
            return ready || Thread.currentThread() == finder;
        }

        void runHooks() {
            while (hooksRun < hooks.size() && current == this) {
                try {
                    hooks.get(hooksRun++).run(service);
                } catch (Throwable failure) {
                    if (!closed && found.binder.isBinderAlive()) {
                        Support.warn("An onConnect hook threw", Reconnecting.this, failure);
                    }
                }
            }
            ready = true;
        }

        /** The proxy is left to the collector: whoever still has it must get DeadObjectException from it. */
        @Override
        public void binderDied() {
            try (var _ = lock.lockWithStackCheck()) {
                if (current != this) return;
                // A service that keeps crashing is not hurried.
                if (System.nanoTime() - since > STABLE_NANOS) backoff.reset();
                if (!isClosed()) startSearch(backoff.next());
                current = null;
            }
            unlink();
        }

        void release() {
            unlink();
            found.release.run();
        }

        private void unlink() {
            found.binder.unlinkToDeath(this, 0);
        }
    }
}
