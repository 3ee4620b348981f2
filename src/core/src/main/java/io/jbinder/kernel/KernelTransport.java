package io.jbinder.kernel;

import io.jbinder.CallObserver;
import io.jbinder.WireFormat;
import io.jbinder.driver.CommandStream;
import io.jbinder.driver.CommandWriter;
import io.jbinder.driver.Device;
import io.jbinder.driver.DeviceIoctls;
import io.jbinder.driver.Mapping;
import io.jbinder.memory.Entry;
import io.jbinder.memory.Region;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Host;
import io.jbinder.sys.StackGuard;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.RemoteObject;
import io.jbinder.transport.TimeLimit;
import io.jbinder.transport.Transport;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** One open binder device, with its tables and threads. To the driver it is a process of its own. */
public final class KernelTransport implements Transport {
    public static final int DEFAULT_MAPPING_SIZE = (1 << 20) - 8192;
    public static final int MAX_MAPPING_SIZE = Mapping.MAX_SIZE;

    /** What the layer above does for a device. */
    public interface Owner {
        /** The object of the public API, whose {@code toString} names the device in errors. */
        AutoCloseable processState();

        /** With {@code mayAsk} false it makes no call. */
        WireFormat format(boolean mayAsk);

        /** Our one-way calls are about to fill the process of {@code target}. */
        void reportSpam(RemoteObject target);
    }

    public final ThreadPool pool;

    final Path path;
    final Owner owner;
    final Device device;
    final boolean isRustDriver = Host.hasRustDriver();
    final Region region = new Region("ProcessState");
    final Housekeeper housekeeper;
    final HandleTable handles;
    final NodeTable nodes = new NodeTable();
    /** By cookie. This is what keeps a linked proxy from being collected. */
    final Map<Long, ProxyLinks> links = new ConcurrentHashMap<>();

    final IoctlThreads ioctlThreads;
    final Drain drain = new Drain();

    private final @Nullable CallObserver observer;

    /** Opens and maps the device. */
    public KernelTransport(Owner owner, Path path, int mappingSize, int maxThreads, @Nullable CallObserver observer) {
        StackGuard.beforeAcquire();
        this.owner = owner;
        this.path = path;
        this.observer = observer;
        device = Devices.open(path, mappingSize);
        housekeeper = new Housekeeper(this, mappingSize);
        handles = new HandleTable(this);
        pool = new ThreadPool(this, maxThreads);
        ioctlThreads = new IoctlThreads(this);
    }

    @Override
    public WireFormat format() {
        return owner.format(true);
    }

    @Override
    public WireFormat knownFormat() {
        return owner.format(false);
    }

    @Override
    public ObjectLayout layout() {
        return FlatLayout.INSTANCE;
    }

    @Override
    public String name() {
        return path.toString();
    }

    @Override
    public AutoCloseable owner() {
        return owner.processState();
    }

    @Override
    public @Nullable CallObserver observer() {
        return observer;
    }

    /** The calling thread's state for this device. */
    public ThreadState threadState() {
        return ThreadState.of(this);
    }

    /** Handle 0, which reaches whichever manager is running. */
    public RemoteObject managerHandle() {
        return handles.context();
    }

    /** Handle 0; or the manager itself, if that is ours. */
    public Entry contextObject() {
        LocalObject own = nodes.contextManager();
        return own != null ? own : handles.context();
    }

    public void becomeContextManager(LocalObject manager) {
        requireOpen();
        nodes.retain(manager);
        int result = -Errno.ENOMEM;
        try {
            result =
                    control(_ -> DeviceIoctls.becomeContextManager(device, manager.id, manager.wantsSecurityContext()));
        } finally {
            if (result < 0) nodes.release(manager.id);
        }
        if (result < 0) throw HostErrors.cannotManage(path, -result);
        nodes.setContextManager(manager);
        OwnManagers.add(device);
    }

    /** {@code remote} is of this device. */
    public int strongCount(RemoteObject remote) {
        remote.retainOrThrow();
        try {
            int count = control(_ -> DeviceIoctls.strongCount(device, remote.number()));
            if (count == -Errno.EPERM) throw new IllegalStateException("Only the context manager may ask for counts");
            if (count < 0) throw HostErrors.unsupported("reference counts for the manager", "4.20");
            return count;
        } finally {
            remote.drop();
        }
    }

    /** Returns false if the kernel cannot report it. */
    public boolean enableSpamReports() {
        return control(_ -> DeviceIoctls.enableSpamReports(device)) >= 0;
    }

    public int liveProxies() {
        return handles.size();
    }

    public int exportedObjects() {
        return nodes.size();
    }

    public int outstandingBuffers() {
        return device.mapping().outstandingBuffers();
    }

    public boolean isClosed() {
        return device.isClosing();
    }

    /** For the entries of the API that are no calls. */
    public void requireOpen() {
        StackGuard.beforeAcquire();
        if (isClosed()) throw new IllegalStateException(this + " is closed");
    }

    /** Refuses new calls, and returns whether the others have finished in time. The caller then closes this. */
    public boolean finishCalls(Duration timeout) {
        StackGuard.beforeAcquire();
        if (isClosed()) return drain.isDone() || !drain.hasBegun();
        TimeLimit limit = TimeLimit.after(timeout);
        ThreadState state = threadState();
        state.requireIdle();
        pool.startUnlessServed();
        drain.begin();
        if (!state.drainIfPolling(limit)) drain.await(device, limit);
        return drain.isDone();
    }

    public void close() {
        StackGuard.beforeRelease();
        // First, or a handler that fails on its revoked request would send that exception to its caller.
        device.beginClose();
        region.revoke();
        if (!device.close()) return;
        OwnManagers.remove(device);
        housekeeper.stop();
        ioctlThreads.wakeIdle();
        nodes.clear();
        links.clear();
        pool.awaitEnd();
    }

    /** Runs an operation that does not wait for a peer, from any thread. Returns its result. */
    int control(ToIntFunction<CommandStream> operation) {
        if (isClosed()) return Device.CLOSED;
        ThreadState state = threadState();
        BinderThread thread = state.beginCommands();
        try {
            return thread.control(operation);
        } finally {
            state.endCommands(thread);
        }
    }

    /** Sends commands at once, from any thread. Returns 0 or a negative errno. */
    int send(Consumer<CommandWriter> commands) {
        if (isClosed()) return Device.CLOSED;
        ThreadState state = threadState();
        BinderThread thread = state.beginCommands();
        try {
            commands.accept(thread.commands.out);
            return thread.flushCommands();
        } finally {
            state.endCommands(thread);
        }
    }

    /**
     * Sends a BC_FREE_BUFFER or BC_RELEASE, which nobody would try a second time. So it allocates nothing on a thread
     * that has called before, and leaves the job to the housekeeper if a thread cannot reach the driver.
     */
    void release(Resource kind, long which) {
        if (isClosed()) return;
        ThreadState state;
        BinderThread thread;
        try {
            state = threadState();
            thread = state.beginCommands();
        } catch (OutOfMemoryError noThreadOrMemory) {
            housekeeper.later(() -> release(kind, which));
            return;
        }
        try {
            if (kind == Resource.BUFFER) thread.commands.out.freeBuffer(which);
            else thread.commands.out.release((int) which);
            thread.flushCommands();
        } finally {
            state.endCommands(thread);
        }
    }

    enum Resource {
        BUFFER,
        HANDLE
    }

    @Override
    public String toString() {
        return owner.processState().toString();
    }
}
