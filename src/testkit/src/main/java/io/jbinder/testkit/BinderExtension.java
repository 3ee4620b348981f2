package io.jbinder.testkit;

import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives a test class a device of its own with a running servicemanager, and cleans up afterwards.
 *
 * <p>Name it in {@code @ExtendWith}, or put {@code @RegisterExtension} on a static field; {@code @Nested} classes share
 * the device. On an instance field, each test gets a device of its own.
 *
 * <p>Each parameter of type {@link ProcessState} is a separate binder process on that device, so two of them talk
 * through the driver. It has the manager's release set, so Android's framework classes may call through it. It is closed when the test, or the class for {@code @BeforeAll} and constructors, ends.
 *
 * <p>A parameter of type {@link ServiceLauncher} starts services in JVMs of their own, which end at the same point. They
 * are reached {@linkplain #overSocket over sockets} if the system property {@code jbinder.testkit.transport} is {@code
 * socket}.
 *
 * <p>The device is a free one of the pool {@code /dev/jbinder-test0} and up, if there is a pool. Otherwise it is added to
 * the binderfs that {@link io.jbinder.BinderFs#find()} finds; without one, a binderfs is mounted at {@code /dev/binderfs}
 * and stays. Where that is not possible the tests fail with the cause; they are never skipped.
 */
public final class BinderExtension
        implements BeforeAllCallback, BeforeEachCallback, AfterEachCallback, AfterAllCallback, ParameterResolver {
    private static final String TRANSPORT = "jbinder.testkit.transport";

    private final WireFormat format;
    private final boolean sockets;

    /** The classes and tests under way, each with what closes its processes. The device lives while there is one. */
    private final Map<String, List<Runnable>> scopes = new HashMap<>();

    /** Not a monitor, which would pin a virtual thread to its carrier while it waits for the driver or the manager. */
    private final ReentrantLock lock = new ReentrantLock();

    private @Nullable TestDevice device;

    /** With a manager that speaks Android 14. */
    public BinderExtension() {
        this(WireFormat.DEFAULT);
    }

    /** With a manager that speaks the given release. */
    public BinderExtension(WireFormat format) {
        this(format, socketsByDefault());
    }

    private BinderExtension(WireFormat format, boolean sockets) {
        this.format = Objects.requireNonNull(format, "format");
        this.sockets = sockets;
    }

    private static boolean socketsByDefault() {
        String transport = System.getProperty(TRANSPORT, "driver");
        return switch (transport) {
            case "driver" -> false;
            case "socket" -> true;
            default -> throw new IllegalArgumentException(TRANSPORT + " is driver or socket, not '" + transport + "'");
        };
    }

    /**
     * A new extension of the same release, whose {@link ServiceLauncher}s reach their services over Unix sockets. It needs
     * no driver until a test asks for the device or a {@link ProcessState}.
     */
    public BinderExtension overSocket() {
        return new BinderExtension(format, true);
    }

    /** The device. Hand it to a child process as {@code JBINDER_DEVICE}, with the release as {@code JBINDER_ANDROID}. */
    public Path device() {
        return locked(() -> running().path());
    }

    /** Opens the device as a further binder process, which is closed with the device at the latest. */
    public ProcessState open() {
        return locked(() -> running().open(format));
    }

    private <T> T locked(Supplier<T> step) {
        lock.lock();
        try {
            return step.get();
        } finally {
            lock.unlock();
        }
    }

    private TestDevice running() {
        if (scopes.isEmpty()) {
            throw new IllegalStateException("There is a device only while tests run, @BeforeAll and @AfterAll included."
                    + " Is @RegisterExtension on the field, and is it static?");
        }
        if (device == null) device = TestDevice.create(format.toString());
        return device;
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        enter(context);
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        enter(context);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        leave(context);
    }

    @Override
    public void afterAll(ExtensionContext context) {
        leave(context);
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        Class<?> type = parameter.getParameter().getType();
        return type == ProcessState.class || type == ServiceLauncher.class;
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        return locked(() -> {
            List<Runnable> scope = enter(context);
            if (parameter.getParameter().getType() == ProcessState.class) {
                ProcessState process = open();
                scope.add(process::close);
                return process;
            }
            ServiceLauncher launcher =
                    new ServiceLauncher(sockets ? new SocketConnector(format) : new DriverConnector(running(), open()));
            // Before the others, which would wait for handlers that are stuck in a call to its services.
            scope.addFirst(launcher::close);
            return launcher;
        });
    }

    private List<Runnable> enter(ExtensionContext context) {
        return locked(() -> {
            if (device == null && !sockets) device = TestDevice.create(format.toString());
            return scopes.computeIfAbsent(context.getUniqueId(), _ -> new ArrayList<>());
        });
    }

    private void leave(ExtensionContext context) {
        List<Runnable> ended;
        TestDevice unused = null;
        lock.lock();
        try {
            ended = scopes.remove(context.getUniqueId());
            if (scopes.isEmpty()) {
                unused = device;
                device = null;
            }
        } finally {
            lock.unlock();
        }
        // Not under the lock: closing waits for handlers, which may be calling device().
        try {
            if (ended != null) ended.forEach(Runnable::run);
        } finally {
            if (unused != null) unused.close();
        }
    }
}
