package io.jbinder.servicemanager;

import io.jbinder.BinderException;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import io.jbinder.sys.Libc;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A running service manager: the context manager of one binder device.
 *
 * {@snippet :
 * try (ServiceManagerDaemon daemon = ServiceManagerDaemon.builder().device(device).start()) {
 *     // other processes can now add and find services
 * }
 * }
 *
 * <p>One JVM can run a daemon on each of several devices. The driver does not let a process call the manager that runs
 * in it, so the clients of a device need another JVM than its daemon.
 */
public final class ServiceManagerDaemon implements AutoCloseable {
    static final Duration TICK = Duration.ofSeconds(5);

    private static final int TAKEOVER_TRIES = 25;
    private static final long TAKEOVER_PAUSE_NANOS = 20_000_000;

    final Manager manager;

    private final WireFormat format;
    private final @Nullable Path policyFile;
    private final Object reloading = new Object();

    private ServiceManagerDaemon(Manager manager, WireFormat format, @Nullable Path policyFile) {
        this.manager = manager;
        this.format = format;
        this.policyFile = policyFile;
    }

    /** Starts the settings of a daemon. */
    public static Builder builder() {
        return new Builder();
    }

    /**
     * Runs a daemon as {@link Builder#run()} does. The arguments are {@code [--device PATH] [--android RELEASE]
     * [--policy FILE]}. The exit status is 2 for wrong arguments and 1 if the daemon cannot start.
     */
    public static void main(String[] args) {
        System.exit(Foreground.run(args));
    }

    /** The device that this daemon manages. */
    public Path device() {
        return manager.device();
    }

    /** The release and partition that this daemon speaks. */
    public WireFormat format() {
        return format;
    }

    /**
     * Reads the policy file again, and forgets the group memberships that it knew. Registered services stay. Without a
     * policy file this does nothing.
     *
     * @throws PolicyException if the file cannot be used; the old rules then stay
     */
    public void reloadPolicy() {
        if (policyFile == null) {
            return;
        }
        synchronized (reloading) {
            manager.setPolicy(PolicyReader.read(policyFile));
        }
    }

    /** Stops serving and gives the device up; its registrations are gone. Closing again does nothing. */
    @Override
    public void close() {
        manager.close();
    }

    /** The driver frees the place of a manager that has just exited only a moment later. */
    private void takeOver() {
        for (int tries = 1; ; tries++) {
            try {
                manager.becomeContextManager();
                return;
            } catch (BinderException e) {
                if (e.reason() != BinderException.Reason.MANAGER_RUNNING || tries == TAKEOVER_TRIES) {
                    throw e;
                }
                LockSupport.parkNanos(TAKEOVER_PAUSE_NANOS);
            }
        }
    }

    /** The settings of a daemon. */
    public static final class Builder {
        private @Nullable Path device;
        private @Nullable WireFormat format;
        private @Nullable Path policy;
        private @Nullable Consumer<String> log;

        private boolean hwbinder;

        private Builder() {}

        /**
         * Makes it a hwservicemanager, for HIDL services. The default device is then {@code JBINDER_HW_DEVICE} or {@code
         * /dev/hwbinder}, and the format means nothing, since HIDL is the same in every release.
         */
        public Builder hwbinder() {
            hwbinder = true;
            return this;
        }

        /** The binder device; by default {@link ProcessState#defaultDevice()}. */
        public Builder device(Path device) {
            this.device = Objects.requireNonNull(device, "device");
            return this;
        }

        /** The release and partition to speak; by default {@code JBINDER_ANDROID}, or else Android 14. */
        public Builder format(WireFormat format) {
            this.format = Objects.requireNonNull(format, "format");
            return this;
        }

        /** The policy file. Without one, only root and this process's user may add names, and everyone may find and list. */
        public Builder policy(Path file) {
            policy = Objects.requireNonNull(file, "file");
            return this;
        }

        /**
         * Where log lines go, on the serving thread; text from peers is already escaped. By default {@link #start()}
         * logs to {@link System.Logger} and {@link #run()} to standard error.
         */
        public Builder log(Consumer<String> log) {
            this.log = Objects.requireNonNull(log, "log");
            return this;
        }

        /**
         * Reads the policy file, if there is one, without touching a device.
         *
         * @throws PolicyException if the file cannot be used
         */
        public void checkPolicy() {
            readPolicy();
        }

        /**
         * Starts a daemon on a daemon thread of its own. Clients are served from the moment this returns.
         *
         * @throws BinderException if the device cannot be used or already has a manager
         * @throws PolicyException if the policy file cannot be used
         */
        public ServiceManagerDaemon start() {
            ServiceManagerDaemon daemon = open(log != null ? log : Builder::logToSystem);
            Thread.ofPlatform()
                    .daemon()
                    .name("servicemanager " + daemon.device())
                    .start(daemon.manager::serve);
            return daemon;
        }

        /**
         * Runs a daemon as the job of this process, and returns after SIGTERM or SIGINT. It reads the policy again on
         * SIGHUP. When it is ready it says so on standard output, and to systemd if {@code NOTIFY_SOCKET} is set.
         *
         * @throws BinderException if the device cannot be used or already has a manager
         * @throws PolicyException if the policy file cannot be used
         */
        public void run() {
            Consumer<String> sink = log != null ? log : System.err::println;
            try (ServiceManagerDaemon daemon = open(sink)) {
                Foreground.serve(daemon, policy, sink);
            }
        }

        private Policy readPolicy() {
            return policy == null ? Policy.byDefault(Libc.geteuid()) : PolicyReader.read(policy);
        }

        private ServiceManagerDaemon open(Consumer<String> sink) {
            Policy rules = readPolicy();
            Log rateLimited = new Log(sink, System::nanoTime);
            WireFormat spoken = hwbinder ? WireFormat.DEFAULT : format != null ? format : formatFromEnvironment();
            Manager manager = hwbinder
                    ? HwManager.open(device, rules, rateLimited)
                    : new BinderManager(
                            device != null ? device : ProcessState.defaultDevice(), spoken, rules, rateLimited);
            try {
                ServiceManagerDaemon daemon = new ServiceManagerDaemon(manager, spoken, policy);
                daemon.takeOver();
                return daemon;
            } catch (RuntimeException e) {
                manager.close();
                throw e;
            }
        }

        /** The clients that share this environment will not probe, so we must speak what they expect. */
        private static WireFormat formatFromEnvironment() {
            String named = System.getenv("JBINDER_ANDROID");
            try {
                return named == null || named.isBlank() ? WireFormat.DEFAULT : WireFormat.parse(named);
            } catch (IllegalArgumentException e) {
                throw new BinderException(BinderException.Reason.OTHER, "JBINDER_ANDROID: " + e.getMessage(), e);
            }
        }

        private static void logToSystem(String line) {
            System.getLogger("io.jbinder.servicemanager").log(Level.WARNING, line);
        }
    }
}
