package io.jbinder.testkit;

import io.jbinder.BinderException.Reason;
import io.jbinder.IBinder;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A service in a JVM of its own, from {@link ServiceLauncher}. Change its state from one thread at a time. */
public final class ServiceProcess {
    private final ServiceLauncher launcher;
    private final Connector connector;
    private final ProcessBuilder command;
    private final String name;
    private final int uid;
    private volatile Run run;
    private volatile @Nullable Suspension suspension;

    private record Run(ChildJvm jvm, IBinder binder) {}

    ServiceProcess(ServiceLauncher launcher, Connector connector, ProcessBuilder command, String name, int uid) {
        this.launcher = launcher;
        this.connector = connector;
        this.command = command;
        this.name = name;
        this.uid = uid;
        run = start();
    }

    private Run start() {
        ChildJvm jvm = launcher.launch(name, command);
        return new Run(jvm, connector.connect(jvm.awaitReport(Reason.OTHER), uid));
    }

    /** Its name in the device's manager, and before each line of its output. */
    public String name() {
        return name;
    }

    /** The pid of its latest JVM. */
    public long pid() {
        return run.jvm().handle().pid();
    }

    /** Whether its latest JVM still exists. A frozen one does. */
    public boolean isAlive() {
        return run.jvm().handle().isAlive();
    }

    /** A proxy of the service in its latest JVM. It dies with that JVM, so ask again after a {@link #restart}. */
    public IBinder binder() {
        return run.binder();
    }

    /**
     * The {@link #binder} as an AIDL interface.
     *
     * @param type a generated interface for either API, or {@code android.os.IBinder} itself
     */
    public <T> T proxy(Class<T> type) {
        if (type.getName().equals("android.os.IBinder")) return type.cast(AndroidServices.toAndroid(binder(), type));
        Method asInterface = Arrays.stream(type.getDeclaredClasses())
                .filter(nested -> nested.getSimpleName().equals("Stub"))
                .flatMap(stub -> Arrays.stream(stub.getMethods()))
                .filter(method -> method.getName().equals("asInterface") && method.getParameterCount() == 1)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        type.getName() + " is no AIDL interface: it has no Stub.asInterface"));
        Class<?> parameter = asInterface.getParameterTypes()[0];
        try {
            Object proxy = asInterface.invoke(null, parameter == IBinder.class ? binder() : proxy(parameter));
            return type.cast(Objects.requireNonNull(proxy));
        } catch (ReflectiveOperationException failure) {
            throw new IllegalStateException("Cannot call " + asInterface, failure);
        }
    }

    /** Sends SIGKILL, and returns when the process is gone. Death recipients run soon after, on another thread. */
    public void kill() {
        run.jvm().kill();
        resume();
    }

    /** Kills it if it still runs, and returns when a new JVM serves under the same name. */
    public void restart() {
        kill();
        run = start();
    }

    /**
     * Stops all of its threads, as Android does with a cached app. One-way calls are queued. On the driver, a two-way call
     * fails with {@link io.jbinder.FrozenObjectException}; over a socket it waits.
     *
     * @throws io.jbinder.BinderException on the driver, if a call to it is still under way after 10 seconds, or if {@link
     *     io.jbinder.ProcessState#freeze} is not possible here
     */
    public void freeze() {
        if (!isAlive()) throw new IllegalStateException(name + " has ended, so it cannot be frozen");
        if (suspension != null) return;
        connector.setFrozen(pid(), true);
        suspension = new Suspension(run.jvm().handle());
    }

    /** Undoes {@link #freeze}, if it is frozen. */
    public void unfreeze() {
        if (resume() && isAlive()) connector.setFrozen(pid(), false);
    }

    private boolean resume() {
        Suspension ended = suspension;
        suspension = null;
        if (ended != null) ended.end();
        return ended != null;
    }

    boolean isServing() {
        return isAlive() && suspension == null;
    }

    @Override
    public String toString() {
        return name + " (pid " + pid() + ")";
    }
}
