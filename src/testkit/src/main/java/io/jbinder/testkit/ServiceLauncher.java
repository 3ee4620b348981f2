package io.jbinder.testkit;

import io.jbinder.IBinder;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Starts services in JVMs of their own, which have the test's class path and print to its standard error. Ask {@link
 * BinderExtension} for one as a parameter. Its services are killed when the test, or the class for {@code @BeforeAll} and
 * constructors, ends.
 *
 * <pre>{@code
 * ServiceProcess service = launcher.start(Greeter.class);
 * IGreeter greeter = service.proxy(IGreeter.class);
 * service.kill();
 * assertThrows(DeadObjectException.class, () -> greeter.greet("Ada"));
 * }</pre>
 */
public final class ServiceLauncher {
    private static final AtomicInteger unnamed = new AtomicInteger();

    private final Connector connector;
    private final List<ServiceProcess> services = new CopyOnWriteArrayList<>();
    /** Also those that are not ready yet, for which a test that has timed out may still be waiting. */
    private final List<ChildJvm> jvms = new CopyOnWriteArrayList<>();

    private volatile boolean closed;

    ServiceLauncher(Connector connector) {
        this.connector = connector;
    }

    /** Starts a {@link #service} with the default options. */
    public ServiceProcess start(Class<?> type) {
        return service(type).start();
    }

    /**
     * Options for starting a service.
     *
     * @param type a subclass of {@link io.jbinder.Binder}, {@code android.os.Binder} or {@code android.app.Service}, with a
     *     constructor that takes nothing. A {@code Service} gets {@code onCreate}, and {@code onBind} with an empty intent,
     *     but no {@code Context}.
     */
    public Builder service(Class<?> type) {
        if (!IBinder.class.isAssignableFrom(type) && !AndroidServices.isOne(type)) {
            throw new IllegalArgumentException(type.getName() + " is neither a Binder nor an android.app.Service");
        }
        if (Modifier.isAbstract(type.getModifiers())
                || Arrays.stream(type.getDeclaredConstructors()).allMatch(made -> made.getParameterCount() > 0)) {
            throw new IllegalArgumentException("Another JVM cannot make a " + type.getName()
                    + ". It needs a constructor that takes nothing, and must be neither abstract nor an inner class.");
        }
        return new Builder(type);
    }

    /**
     * Kills the device's manager and starts a new one. When this returns, that one knows this launcher's services again,
     * except those that are frozen. Over sockets there is no manager, so nothing happens.
     */
    public void restartManager() {
        connector.restartManager(services.stream()
                .filter(ServiceProcess::isServing)
                .map(ServiceProcess::name)
                .toList());
    }

    ChildJvm launch(String name, ProcessBuilder command) {
        ChildJvm jvm = ChildJvm.start(name, command);
        jvms.add(jvm);
        if (closed) {
            jvm.kill();
            throw new IllegalStateException("This launcher's test has ended");
        }
        return jvm;
    }

    void close() {
        closed = true;
        jvms.forEach(ChildJvm::kill);
        services.forEach(ServiceProcess::kill);
        connector.close();
    }

    /** The options of one service. */
    public final class Builder {
        private final Class<?> type;
        private final List<String> options = new ArrayList<>();
        private @Nullable String name;
        private int uid = Jvm.uid();

        private Builder(Class<?> type) {
            this.type = type;
        }

        /** Its name in the device's manager. By default, its class's name and a number. */
        public Builder name(String name) {
            this.name = Objects.requireNonNull(name, "name");
            return this;
        }

        /**
         * Its uid and gid, which need not belong to an account. It keeps root's access to files, so that it can read the
         * class path.
         *
         * @throws IllegalStateException if the test is neither root nor that user
         */
        public Builder uid(int uid) {
            if (uid < 0) throw new IllegalArgumentException("A uid is not negative: " + uid);
            if (Jvm.uid() != 0 && uid != Jvm.uid()) {
                throw new IllegalStateException(
                        "Only root can start a service as uid " + uid + ", and this test has uid " + Jvm.uid());
            }
            this.uid = uid;
            return this;
        }

        /** Adds options for its JVM, such as {@code -Dname=value} or {@code -Xmx64m}. */
        public Builder jvmOptions(String... options) {
            this.options.addAll(List.of(options));
            return this;
        }

        /**
         * Returns when the service takes calls.
         *
         * @throws io.jbinder.BinderException with the end of its output, if it does not get that far
         */
        public ServiceProcess start() {
            String known =
                    name != null ? name : type.getSimpleName().replaceAll("\\W", "_") + "-" + unnamed.incrementAndGet();
            ProcessBuilder command = new ProcessBuilder(command(known));
            connector.describe(command.environment());
            ServiceProcess service = new ServiceProcess(ServiceLauncher.this, connector, command, known, uid);
            services.add(service);
            return service;
        }

        private List<String> command(String known) {
            List<String> command = new ArrayList<>();
            if (uid != Jvm.uid()) {
                // Without the secure bit, access(2) would ignore the capability, and the JVM would not find its files.
                command.addAll(List.of("setpriv", "--reuid=" + uid, "--regid=" + uid, "--clear-groups"));
                command.addAll(List.of(
                        "--securebits=+no_setuid_fixup", "--inh-caps=+dac_override", "--ambient-caps=+dac_override"));
            }
            command.addAll(Jvm.command(Jvm.classPathWith(type)));
            command.addAll(List.of(
                    "-ea", "--add-opens=java.base/java.io=ALL-UNNAMED", "-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"));
            if (!IBinder.class.isAssignableFrom(type)) command.add(AndroidServices.agent());
            command.addAll(options);
            command.addAll(List.of(ServiceEntry.class.getName(), type.getName(), known));
            return command;
        }
    }
}
