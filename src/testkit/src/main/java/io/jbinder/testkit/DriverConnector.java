package io.jbinder.testkit;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Reaches services through a device and its manager. */
final class DriverConnector implements Connector {
    private static final Duration CALLS_UNDER_WAY = Duration.ofSeconds(10);

    private final TestDevice device;
    private final ProcessState client;

    DriverConnector(TestDevice device, ProcessState client) {
        this.device = device;
        this.client = client;
        // For callbacks and death notices.
        client.startThreadPool();
    }

    @Override
    public void describe(Map<String, String> environment) {
        environment.put("JBINDER_DEVICE", device.path().toString());
        environment.put("JBINDER_ANDROID", client.format().toString());
    }

    @Override
    public IBinder connect(String name, int uid) {
        return await(name);
    }

    private IBinder await(String name) {
        IBinder service = client.serviceManager().waitForService(name, ChildJvm.PATIENCE);
        if (service == null) throw new BinderException(Reason.OTHER, "The test's manager does not know " + name);
        return service;
    }

    @Override
    public void setFrozen(long pid, boolean frozen) {
        if (frozen) client.freeze((int) pid, CALLS_UNDER_WAY);
        else client.unfreeze((int) pid);
    }

    @Override
    public void restartManager(List<String> names) {
        device.restartManager();
        names.forEach(this::await);
    }

    @Override
    public void close() {
        client.close();
    }
}
