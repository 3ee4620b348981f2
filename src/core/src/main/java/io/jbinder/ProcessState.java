package io.jbinder;

import io.jbinder.kernel.HostErrors;
import io.jbinder.kernel.KernelTransport;
import io.jbinder.kernel.Processes;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.StackGuard;
import io.jbinder.sys.Support;
import io.jbinder.transport.RemoteObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One open binder device. To the driver each is a process of its own, so a JVM may open several, or one twice. It stays
 * open until it is closed or the JVM ends. Any thread may use it. Set-up failures are {@link BinderException}s.
 *
 * <p>Calls out, and callbacks made during them, need nothing more. Other incoming calls, death notices and the release
 * of exported objects need {@link #startThreadPool}, {@link #joinThreadPool} or {@link #setupPolling}.
 */
public final class ProcessState extends BinderDevice {
    private static final Mutex SELF_LOCK = new Mutex();
    private static @Nullable ProcessState self;

    final KernelTransport kernel;

    private final Path device;
    private final @Nullable Consumer<IBinder> spamListener;

    private ProcessState(Builder options, Path device, @Nullable WireFormat configuredFormat) {
        super(configuredFormat);
        this.device = device;
        spamListener = options.spamListener;
        kernel = new KernelTransport(new Owner(), device, options.mappingSize, options.maxThreads, options.observer);
    }

    /** Opens a device with the default options. */
    public static ProcessState open(Path device) {
        return builder().device(device).open();
    }

    /** Options for opening a device. */
    public static Builder builder() {
        return new Builder();
    }

    /** A shared instance on the {@link #defaultDevice}, opened on first use, and again if it was closed. */
    public static ProcessState self() {
        try (var _ = SELF_LOCK.lockWithStackCheck()) {
            if (self == null || self.isClosed()) self = builder().open();
            return self;
        }
    }

    /** {@code JBINDER_DEVICE}; else {@code /dev/binder}, unless only {@code /dev/binderfs/binder} exists. */
    public static Path defaultDevice() {
        String named = System.getenv("JBINDER_DEVICE");
        if (named != null && !named.isEmpty()) return Path.of(named);
        Path usual = Path.of("/dev/binder");
        Path mounted = Path.of("/dev/binderfs/binder");
        return !Files.exists(usual) && Files.exists(mounted) ? mounted : usual;
    }

    /** The path that was opened. */
    public Path device() {
        return device;
    }

    @Override
    public String name() {
        return device.toString();
    }

    @Override
    protected RemoteObject managerHandle() {
        return kernel.managerHandle();
    }

    /** Handle 0, which reaches whichever manager is running; or the manager itself, if that is ours. */
    @Override
    public IBinder getContextObject() {
        return ParcelBinders.binderOf(kernel.contextObject());
    }

    /** Makes {@code manager} the object behind handle 0 of this device, until this is closed. */
    public void becomeContextManager(Binder manager) {
        manager.parcelled = true;
        kernel.becomeContextManager(manager.node);
        adoptFormat(WireFormat.DEFAULT);
    }

    /**
     * How many processes hold a remote object strongly, this one included; a buffer in flight counts too. Only the
     * context manager may ask.
     */
    public int getStrongRefCount(IBinder remote) {
        kernel.requireOpen();
        if (!(remote instanceof BinderProxy proxy) || proxy.transport != kernel) {
            throw new IllegalArgumentException(remote + " is no proxy of " + this);
        }
        return kernel.strongCount(proxy.remote);
    }

    /** Starts serving on daemon threads, and adds more as calls come, up to the maximum. A second call does nothing. */
    @Override
    public void startThreadPool() {
        kernel.pool.start();
    }

    /** Serves on the calling thread too, until this is closed. */
    @Override
    public void joinThreadPool() {
        kernel.pool.join();
    }

    /**
     * Makes the calling platform thread the only one that serves, from an event loop of its own.
     *
     * @return a descriptor that this same thread may poll for input, and must not close
     */
    public int setupPolling() {
        return kernel.pool.startPolling();
    }

    /**
     * Waits at most {@code timeout} for work, and handles up to one call or notice. Pass zero when your own poll has
     * reported input.
     *
     * @return false if there was nothing to do
     * @throws DeadObjectException once this is closed
     */
    public boolean handlePolledCommands(Duration timeout) throws RemoteException {
        StackGuard.beforeAcquire();
        return kernel.threadState().poll(millis(timeout));
    }

    /**
     * Has the driver refuse two-way calls to a process and queue one-way calls, on all of its devices. This does not stop
     * its threads; that is the cgroup freezer's part.
     *
     * @param pid a pid of the host's pid namespace, since the driver knows no other
     * @param timeout how long to wait for the calls that it is handling
     * @throws BinderException if this process is in another pid namespace, where the pid could mean another process
     */
    public void freeze(int pid, Duration timeout) {
        Processes.setFrozen(kernel, pid, true, millis(timeout));
    }

    /** Undoes {@link #freeze}. */
    public void unfreeze(int pid) {
        Processes.setFrozen(kernel, pid, false, 0);
    }

    /** The calling thread's state for this device. */
    public IPCThreadState threadState() {
        return IPCThreadState.of(kernel.threadState());
    }

    /** What this process holds right now. */
    public Stats stats() {
        return new Stats(
                kernel.liveProxies(), kernel.exportedObjects(), kernel.outstandingBuffers(), kernel.pool.threads());
    }

    /**
     * Closes the device, which peers see as this process's death. Calls in flight and later ones throw {@link
     * DeadObjectException}. Handlers that are running are not waited for. A second close does nothing.
     */
    @Override
    public void close() {
        kernel.close();
        serviceManager().closeSessions();
    }

    /**
     * Refuses new two-way calls, whose callers get {@link DeadObjectException}, lets the running calls and the queued
     * one-way calls finish, and closes. It may be called from a shutdown hook. A process that polls calls it on the polling
     * thread, or keeps calling {@link #handlePolledCommands} meanwhile.
     *
     * <p>The driver cannot refuse a one-way call, so those that keep coming are served until the time is up.
     *
     * @return false if the time was up, so that incoming calls may have been cut off
     * @throws IllegalStateException on a thread that serves this device, which would wait for itself
     */
    @Override
    public boolean shutdown(Duration timeout) {
        boolean finished = kernel.finishCalls(timeout);
        close();
        return finished;
    }

    /** Whether {@link #close} was called. */
    @Override
    public boolean isClosed() {
        return kernel.isClosed();
    }

    private static int millis(Duration timeout) {
        return Math.clamp(TimeUnit.MILLISECONDS.convert(timeout), 0, Integer.MAX_VALUE);
    }

    @Override
    public String toString() {
        return "ProcessState(" + device + ")";
    }

    private final class Owner implements KernelTransport.Owner {
        @Override
        public AutoCloseable processState() {
            return ProcessState.this;
        }

        @Override
        public WireFormat format(boolean mayAsk) {
            return mayAsk ? ProcessState.this.format() : knownFormat();
        }

        @Override
        public void reportSpam(RemoteObject target) {
            if (spamListener != null) {
                spamListener.accept(BinderProxy.of(target));
            } else {
                Support.log().log(
                        System.Logger.Level.WARNING, "Our one-way calls are filling the mapping of " + target);
            }
        }
    }

    /** Counts for finding leaks. */
    public static final class Stats {
        private final int liveProxies;
        private final int exportedObjects;
        private final int outstandingBuffers;
        private final int poolThreads;

        private Stats(int liveProxies, int exportedObjects, int outstandingBuffers, int poolThreads) {
            this.liveProxies = liveProxies;
            this.exportedObjects = exportedObjects;
            this.outstandingBuffers = outstandingBuffers;
            this.poolThreads = poolThreads;
        }

        /** Proxies that are neither released nor collected, apart from the manager's. */
        public int liveProxies() {
            return liveProxies;
        }

        /** Local objects that peers hold. */
        public int exportedObjects() {
            return exportedObjects;
        }

        /** Requests that are being handled, and replies that are not closed. */
        public int outstandingBuffers() {
            return outstandingBuffers;
        }

        /** Threads that serve, joined ones included. */
        public int poolThreads() {
            return poolThreads;
        }

        @Override
        public String toString() {
            return liveProxies + " proxies, " + exportedObjects + " exported objects, " + outstandingBuffers
                    + " buffers, " + poolThreads + " pool threads";
        }
    }

    /** Options for opening a device. */
    public static final class Builder {
        private static final int LEAST_MAPPING_SIZE = 4096;

        private @Nullable Path device;
        private @Nullable WireFormat format;
        private @Nullable Consumer<IBinder> spamListener;
        private @Nullable CallObserver observer;
        private int maxThreads = 16;
        private int mappingSize = KernelTransport.DEFAULT_MAPPING_SIZE;

        private Builder() {}

        /** By default {@link ProcessState#defaultDevice}. */
        public Builder device(Path device) {
            this.device = Objects.requireNonNull(device);
            return this;
        }

        /** Sets the format, so that it is not detected. By default {@code JBINDER_ANDROID} does, if it is set. */
        public Builder format(WireFormat format) {
            this.format = Objects.requireNonNull(format);
            return this;
        }

        /** The most threads that {@link ProcessState#startThreadPool} runs; 16 by default. */
        public Builder maxThreads(int maxThreads) {
            if (maxThreads < 1) throw new IllegalArgumentException("A pool needs a thread, not " + maxThreads);
            this.maxThreads = maxThreads;
            return this;
        }

        /** The room for incoming requests and replies: 4 KiB to 4 MiB, and by default 1016 KiB as on Android. */
        public Builder mappingSize(int bytes) {
            if (bytes < LEAST_MAPPING_SIZE || bytes > KernelTransport.MAX_MAPPING_SIZE) {
                throw new IllegalArgumentException("A mapping has 4 KiB to 4 MiB, not " + bytes + " bytes");
            }
            mappingSize = bytes;
            return this;
        }

        /**
         * Hears, on the calling thread, of each object whose process our one-way calls are about to fill. By default
         * that is logged. With a listener, {@link #open} fails on a kernel that cannot tell.
         */
        public Builder onewaySpamListener(Consumer<IBinder> listener) {
            spamListener = Objects.requireNonNull(listener);
            return this;
        }

        /** Sees all calls in both directions, those to the service manager too. */
        public Builder observer(CallObserver observer) {
            this.observer = Objects.requireNonNull(observer);
            return this;
        }

        /** Opens the device. */
        public ProcessState open() {
            Path path = device != null ? device : defaultDevice();
            ProcessState process = new ProcessState(this, path, orFromEnvironment(format));
            if (!process.kernel.enableSpamReports() && spamListener != null) {
                process.close();
                throw HostErrors.unsupported("one-way spam reports", "5.13");
            }
            return process;
        }
    }
}
