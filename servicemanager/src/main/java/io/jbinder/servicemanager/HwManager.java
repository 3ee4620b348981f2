package io.jbinder.servicemanager;

import io.jbinder.hidl.HwProcessState;
import io.jbinder.hidl.IHwBinder;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The manager of a hwbinder device. It has a pool of threads, since {@code add} waits for its caller's object. */
final class HwManager implements Manager {
    private final HwProcessState process;
    private final HwRegistry registry;
    private final HwProtocol protocol;
    private final Ticker ticker = new Ticker(ServiceManagerDaemon.TICK);

    private HwManager(@Nullable Path device, Policy policy, Log log) {
        registry = new HwRegistry(policy, log, this::strongCount, this::startTicks);
        protocol = new HwProtocol(registry);
        // Clients get an object of its own, because some would read the one on handle 0 as null.
        registry.addManager(new HwProtocol(registry));
        process = HwProcessState.open(device != null ? device : HwProcessState.defaultDevice(), HwRegistry.THREADS);
    }

    /** Unlike a constructor, this does not make the verifier load HIDL's classes into every daemon. */
    static Manager open(@Nullable Path device, Policy policy, Log log) {
        return new HwManager(device, policy, log);
    }

    @Override
    public Path device() {
        return process.device();
    }

    @Override
    public String readiness() {
        return "hwservicemanager ready on " + device();
    }

    @Override
    public void becomeContextManager() {
        process.becomeContextManager(protocol);
        process.startThreadPool();
    }

    @Override
    public void setPolicy(Policy policy) {
        synchronized (registry) {
            registry.access.setPolicy(policy);
        }
    }

    @Override
    public void serve() {
        process.joinThreadPool();
    }

    @Override
    public void close() {
        synchronized (registry) {
            ticker.stop();
        }
        process.close();
    }

    private void startTicks() {
        ticker.start(registry, registry.lazy::tick);
    }

    private int strongCount(IHwBinder binder) {
        return process.getStrongRefCount(binder);
    }
}
