package io.jbinder.servicemanager;

import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import java.nio.file.Path;

/** The manager of an ordinary binder device. */
final class BinderManager implements Manager {
    private final ProcessState process;
    private final Registry registry;
    private final Protocol protocol;
    private final Ticker ticker = new Ticker(ServiceManagerDaemon.TICK);

    BinderManager(Path device, WireFormat format, Policy policy, Log log) {
        registry = new Registry(format, policy, log, this::strongCount, this::startTicks);
        protocol = registry.createProtocol();
        process = ProcessState.builder().device(device).format(format).open();
    }

    @Override
    public Path device() {
        return process.device();
    }

    @Override
    public String readiness() {
        return "servicemanager ready on " + device() + " (Android " + process.format() + ")";
    }

    @Override
    public void becomeContextManager() {
        process.becomeContextManager(protocol);
    }

    @Override
    public void setPolicy(Policy policy) {
        synchronized (registry) {
            registry.setPolicy(policy);
        }
    }

    /** One thread keeps requests and deaths in their order. */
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
        ticker.start(registry, registry::tick);
    }

    private int strongCount(IBinder binder) {
        return process.getStrongRefCount(binder);
    }
}
