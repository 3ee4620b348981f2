package io.jbinder.hidl;

import io.jbinder.CallObserver;
import io.jbinder.WireFormat;
import io.jbinder.kernel.KernelTransport;
import io.jbinder.sys.Support;
import io.jbinder.transport.RemoteObject;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One open hwbinder device: what {@link io.jbinder.ProcessState} is for an ordinary one. It stays open until it is
 * closed, and any thread may use it. Set-up failures are {@link io.jbinder.BinderException}s.
 *
 * <p>Calls out, and callbacks made during them, need nothing more. Other incoming calls, death notices and the release
 * of exported objects need {@link #startThreadPool} or {@link #joinThreadPool}.
 */
public final class HwProcessState implements AutoCloseable {
    private static final int DEFAULT_THREADS = 16;

    final KernelTransport kernel;

    private final Path device;
    private final HwServiceManager serviceManager = new HwServiceManager(this);

    private HwProcessState(Path device, int maxThreads, @Nullable CallObserver observer) {
        if (maxThreads < 1) throw new IllegalArgumentException("A pool needs a thread, not " + maxThreads);
        this.device = device;
        kernel = new KernelTransport(new Owner(), device, KernelTransport.DEFAULT_MAPPING_SIZE, maxThreads, observer);
    }

    /** Opens a device, with a pool of up to 16 threads. */
    public static HwProcessState open(Path device) {
        return open(device, DEFAULT_THREADS);
    }

    /** Opens a device, with a pool of up to {@code maxThreads}. */
    public static HwProcessState open(Path device, int maxThreads) {
        return new HwProcessState(device, maxThreads, null);
    }

    /** The same, with an observer of all calls in both directions. */
    public static HwProcessState open(Path device, int maxThreads, CallObserver observer) {
        return new HwProcessState(device, maxThreads, Objects.requireNonNull(observer));
    }

    /** {@code JBINDER_HW_DEVICE}; else {@code /dev/hwbinder}, unless only {@code /dev/binderfs/hwbinder} exists. */
    public static Path defaultDevice() {
        String named = System.getenv("JBINDER_HW_DEVICE");
        if (named != null && !named.isEmpty()) return Path.of(named);
        Path mounted = Path.of("/dev/binderfs/hwbinder");
        Path usual = Path.of("/dev/hwbinder");
        return Files.exists(usual) || !Files.exists(mounted) ? usual : mounted;
    }

    /** The path that was opened. */
    public Path device() {
        return device;
    }

    /** The client for this device's hwservicemanager. */
    public HwServiceManager serviceManager() {
        return serviceManager;
    }

    /** Handle 0, which reaches whichever manager is running; or the manager itself, if that is ours. */
    public IHwBinder getContextObject() {
        return Objects.requireNonNull(HwProxy.binderOf(kernel.contextObject()));
    }

    /** Makes {@code manager} the object behind handle 0 of this device, until this is closed. */
    public void becomeContextManager(HwBinder manager) {
        kernel.becomeContextManager(manager.node);
    }

    /** How many processes hold a remote object strongly, this one included. Only the context manager may ask. */
    public int getStrongRefCount(IHwBinder remote) {
        kernel.requireOpen();
        if (remote instanceof HwProxy proxy && proxy.remote.transport() == kernel) {
            return kernel.strongCount(proxy.remote);
        }
        throw new IllegalArgumentException(remote + " is no proxy of " + this);
    }

    /** Starts serving on daemon threads, and adds more as calls come. A second call does nothing. */
    public void startThreadPool() {
        kernel.pool.start();
    }

    /** Serves on the calling thread too, until this is closed. */
    public void joinThreadPool() {
        kernel.pool.join();
    }

    /** Closes the device, which peers see as this process's death. A second close does nothing. */
    @Override
    public void close() {
        kernel.close();
    }

    /** Finishes the calls under way and closes, as {@link io.jbinder.ProcessState#shutdown} does. */
    public boolean shutdown(Duration timeout) {
        boolean finished = kernel.finishCalls(timeout);
        close();
        return finished;
    }

    public boolean isClosed() {
        return kernel.isClosed();
    }

    @Override
    public String toString() {
        return "HwProcessState(" + device + ")";
    }

    private final class Owner implements KernelTransport.Owner {
        @Override
        public AutoCloseable processState() {
            return HwProcessState.this;
        }

        /** HIDL's encoding is the same in every release, so nothing looks at this. */
        @Override
        public WireFormat format(boolean mayAsk) {
            return WireFormat.DEFAULT;
        }

        @Override
        public void reportSpam(RemoteObject target) {
            Support.log().log(System.Logger.Level.WARNING, "Our one-way calls are filling the mapping of " + target);
        }
    }
}
