package io.jbinder;

import io.jbinder.BinderException.Reason;
import io.jbinder.sys.Mutex;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The client of a device's service manager, from {@link BinderDevice#serviceManager()}. It finds out which Android
 * release the manager speaks, and does so again when another manager takes over. It is safe for any thread.
 *
 * <p>A method throws {@link BinderException} if there is no manager and it does not wait for one
 * ({@link Reason#NO_MANAGER NO_MANAGER}), if its release cannot be told ({@link Reason#UNKNOWN_MANAGER UNKNOWN_MANAGER}) or lacks the method
 * ({@link Reason#UNSUPPORTED UNSUPPORTED}), and {@link SecurityException} if the manager refuses the caller.
 *
 * <p>A lookup of a service behind an accessor connects to its socket, and returns a proxy on that session. The session
 * ends when the process is closed.
 */
public final class ServiceManager {
    /** A service that a bug report dumps first. */
    public static final int DUMP_FLAG_PRIORITY_CRITICAL = 1;
    /** A service that a bug report dumps early. */
    public static final int DUMP_FLAG_PRIORITY_HIGH = 2;
    /** A service that a bug report dumps with the rest. */
    public static final int DUMP_FLAG_PRIORITY_NORMAL = 4;
    /** The priority of a service that states none. */
    public static final int DUMP_FLAG_PRIORITY_DEFAULT = 8;
    /** The mask of all four priorities. */
    public static final int DUMP_FLAG_PRIORITY_ALL = 15;
    /** A service that can dump protocol buffers. */
    public static final int DUMP_FLAG_PROTO = 16;

    private static final int MAX_NAME_LENGTH = 127;
    private static final long GET_SERVICE_NANOS = 5_000_000_000L;
    private static final long FIRST_PAUSE_NANOS = 2_000_000;
    private static final long LONGEST_PAUSE_NANOS = 100_000_000;
    private static final long START_AGAIN_NANOS = 1_000_000_000;

    /** Hears of a service each time it is added. */
    @FunctionalInterface
    public interface ServiceCallback {
        /** Called on a binder thread. */
        void onRegistration(String name, IBinder service);
    }

    /** A request that is made again to each new manager until it is closed. */
    public interface Registration extends AutoCloseable {
        /** Ends the request. Closing again does nothing. */
        @Override
        void close();
    }

    /**
     * A registered name.
     *
     * @param name the service's name
     * @param debugPid the process that added it, in the manager's pid namespace
     */
    public record ServiceDebugInfo(String name, int debugPid) {}

    private final BinderDevice process;
    final ManagerLink link;
    private final Mutex lock = new Mutex();
    private @Nullable ManagerRenewals renewals;
    private volatile @Nullable Accessors accessors;

    ServiceManager(BinderDevice process) {
        this.process = process;
        link = new ManagerLink(process);
    }

    /** Adds a service with the default priority that isolated processes cannot find. */
    public void addService(String name, IBinder service) {
        addService(name, service, false, DUMP_FLAG_PRIORITY_DEFAULT);
    }

    /**
     * Adds a service, or replaces the one of that name. It stays until its process or the manager dies.
     *
     * @param name 1 to 127 characters, and from Android 11 on only {@code A-Z a-z 0-9 _ - . /}
     * @param allowIsolated whether Android's isolated processes may find it
     * @param dumpPriority {@code DUMP_FLAG_} bits; a service without a priority is never listed
     * @throws IllegalArgumentException if the name is not valid
     * @throws IllegalStateException if the manager is at a limit
     */
    public void addService(String name, IBinder service, boolean allowIsolated, int dumpPriority) {
        checkArguments(name, service);
        link.run(calls -> {
            calls.add(name, service, allowIsolated, dumpPriority, false);
        });
    }

    /** Adds a service as {@link #addService(String, IBinder)} does, and again whenever the manager restarts. */
    public Registration keepService(String name, IBinder service) {
        return keepService(name, service, false, DUMP_FLAG_PRIORITY_DEFAULT);
    }

    /**
     * Adds a service now, and again whenever the manager restarts, as whatever release. That needs a thread pool or
     * polling, as the service itself does. If there is no manager yet, it returns at once and waits for one in the
     * background. A manager that refuses it later is asked again, and a warning is logged.
     *
     * @return closing it stops the renewals; the present manager keeps the name, as it has no way to remove one
     * @see #addService(String, IBinder, boolean, int)
     */
    public Registration keepService(String name, IBinder service, boolean allowIsolated, int dumpPriority) {
        checkArguments(name, service);
        return renewals().keep(name, () -> addService(name, service, allowIsolated, dumpPriority), () -> {});
    }

    /** Returns the service at once, or null if it is absent or, as on Android, hidden from this uid. */
    public @Nullable IBinder checkService(String name) {
        return link.lookUp(Objects.requireNonNull(name, "name"), false);
    }

    /** Like {@link #checkService}, but tries for 5 seconds, and has Android start the service if it is lazy. */
    public @Nullable IBinder getService(String name) {
        return await(name, GET_SERVICE_NANOS, false);
    }

    /**
     * Waits for a service, and for a manager if there is none yet. It needs no thread pool.
     *
     * @param timeout zero asks once
     * @return null if the service is still absent at the end
     * @throws SecurityException at once if this uid may not find the name (Android 11 and later)
     * @throws BinderException if there is still no manager at the end, if the manager is stuck, or if the thread is
     *     interrupted, whose interrupt status stays set
     */
    public @Nullable IBinder waitForService(String name, Duration timeout) {
        long nanos = Math.clamp(TimeUnit.NANOSECONDS.convert(timeout), 0, Long.MAX_VALUE / 4);
        try (var _ = new ManagerPatience(nanos)) {
            return await(name, nanos, true);
        }
    }

    /**
     * Follows a service through its restarts and the manager's, neither of which need be up yet. It returns at once.
     * Without a thread pool or polling, a death is noticed only by the first {@link Reconnecting#get} after a failed call.
     */
    public <T> Reconnecting<T> follow(String name, Function<IBinder, @Nullable T> asInterface) {
        checkArguments(name, asInterface);
        return Reconnecting.start("the service " + name, new Lookup(name), asInterface);
    }

    /** Returns the names of all services that have a dump priority, sorted. */
    public List<String> listServices() {
        return listServices(DUMP_FLAG_PRIORITY_ALL);
    }

    /**
     * Returns, sorted, the names of the services that have one of these {@code DUMP_FLAG_} bits. Android 8 has no
     * priorities and lists all. Up to Android 10 a refusal looks like an empty list.
     */
    public List<String> listServices(int dumpPriority) {
        return link.list(dumpPriority);
    }

    /**
     * Calls back when a service of this name is added, and at once if there is one. The request is kept as with
     * {@link #keepService}. It takes Android 11 or later, and a thread pool or polling.
     */
    public Registration registerForNotifications(String name, ServiceCallback callback) {
        checkArguments(name, callback);
        Listener listener = new Listener(callback);
        Runnable register = () -> link.run(calls -> {
            if (listener.registered) {
                calls.unwatch(name, listener); // Android's manager would call a doubled callback twice.
            }
            calls.watch(name, listener);
            listener.registered = true;
        });
        Runnable withdraw = () -> {
            listener.closed = true;
            link.run(calls -> calls.unwatch(name, listener));
        };
        return renewals().keep("the callback for " + name, register, withdraw);
    }

    /** Whether the name is declared in Android's VINTF manifest or our manager's policy. False up to Android 10. */
    public boolean isDeclared(String name) {
        Objects.requireNonNull(name, "name");
        return link.call(calls -> calls.isDeclared(name));
    }

    /** Returns each {@code INSTANCE} for which {@code iface/INSTANCE} is declared. It takes Android 12 or later. */
    public List<String> getDeclaredInstances(String iface) {
        Objects.requireNonNull(iface, "iface");
        return link.call(calls -> calls.declaredInstances(iface));
    }

    /** Returns every service with the pid that added it. It takes Android 12 or later. */
    public List<ServiceDebugInfo> getServiceDebugInfo() {
        return link.call(ManagerCalls::debugInfo);
    }

    ManagerRenewals renewals() {
        try (var _ = lock.lockWithStackCheck()) {
            if (renewals == null) {
                renewals = new ManagerRenewals(process);
            }
            return renewals;
        }
    }

    Accessors accessors() {
        try (var _ = lock.lockWithStackCheck()) {
            Accessors known = accessors;
            if (known == null) {
                known = new Accessors(process);
                accessors = known;
            }
            return known;
        }
    }

    void closeSessions() {
        Accessors known = accessors;
        if (known != null) {
            known.close();
        }
    }

    static void checkArguments(String name, Object value) {
        Objects.requireNonNull(value);
        if (name.isEmpty() || name.length() > MAX_NAME_LENGTH) {
            throw new IllegalArgumentException(
                    "A service name has 1 to " + MAX_NAME_LENGTH + " characters, and this one has " + name.length());
        }
    }

    /** Polls, since notifications need a thread pool, Android 11, and a manager that stays. */
    private @Nullable IBinder await(String name, long timeoutNanos, boolean reportRefusal) {
        Objects.requireNonNull(name, "name");
        long begin = System.nanoTime();
        long startAt = 0;
        boolean askWhy = reportRefusal;
        for (long pause = FIRST_PAUSE_NANOS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_NANOS)) {
            long elapsed = System.nanoTime() - begin;
            boolean last = elapsed >= timeoutNanos;
            try {
                // Android starts a thread and writes a log line for each request to start the service.
                boolean start = elapsed >= startAt;
                IBinder service = link.lookUp(name, start);
                if (service != null) {
                    return service;
                }
                startAt = start ? elapsed + START_AGAIN_NANOS : startAt;
                if (askWhy) {
                    // A lookup hides a refusal; this method checks the same permission and throws.
                    isDeclared(name);
                    askWhy = false;
                }
            } catch (BinderException e) {
                if (last || e.reason() != Reason.NO_MANAGER) {
                    throw e;
                }
                askWhy = reportRefusal;
            }
            if (last) {
                return null;
            }
            sleep(Math.min(pause, timeoutNanos - elapsed), name);
        }
    }

    private static void sleep(long nanos, String name) {
        try {
            TimeUnit.NANOSECONDS.sleep(nanos);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new BinderException(Reason.OTHER, "Interrupted while waiting for the service " + name, e);
        }
    }

    private final class Lookup implements Reconnecting.Source {
        private final String name;

        Lookup(String name) {
            this.name = name;
        }

        @Override
        public Reconnecting.@Nullable Found find() {
            IBinder service = waitForService(name, Duration.ZERO);
            if (service == null) {
                return null;
            }
            // A manager may still list a service that has died.
            if (service.pingBinder()) {
                return new Reconnecting.Found(service, service::releaseProxy);
            }
            if (service.isBinderAlive()) {
                service.releaseProxy();
            }
            return null;
        }

        @Override
        public boolean isClosed() {
            return process.isClosed();
        }
    }

    private static final class Listener extends Binder {
        private static final String DESCRIPTOR = "android.os.IServiceCallback";

        private final ServiceCallback callback;
        volatile boolean registered;
        volatile boolean closed;

        Listener(ServiceCallback callback) {
            super(DESCRIPTOR);
            this.callback = callback;
        }

        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
            if (code != FIRST_CALL_TRANSACTION) {
                return super.onTransact(code, data, reply, flags);
            }
            data.enforceInterface(DESCRIPTOR);
            String name = data.readString();
            IBinder service = data.readStrongBinder();
            if (name != null && service != null && !closed) {
                callback.onRegistration(name, service);
            } else if (service != null) {
                service.releaseProxy();
            }
            return true;
        }
    }
}
