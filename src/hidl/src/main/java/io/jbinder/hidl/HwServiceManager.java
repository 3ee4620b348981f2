package io.jbinder.hidl;

import static io.jbinder.hidl.Call.NO_ARGUMENTS;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.RemoteException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The client of a device's hwservicemanager, in its versions 1.0 to 1.2. A service has an interface, such as {@code
 * android.hardware.light@2.0::ILight}, and an instance, usually {@code default}.
 *
 * <p>The manager gives no reasons: what it refuses is null, false or empty. Each method throws {@link
 * DeadObjectException} if no manager runs, and {@link BinderException} if the manager is too old for it.
 */
public final class HwServiceManager {
    private static final int GET = 1;
    private static final int ADD = 2;
    private static final int GET_TRANSPORT = 3;
    private static final int LIST = 4;
    private static final int LIST_BY_INTERFACE = 5;
    private static final int REGISTER_FOR_NOTIFICATIONS = 6;
    private static final int DEBUG_DUMP = 7;
    private static final int UNREGISTER_FOR_NOTIFICATIONS = 9;
    private static final int REGISTER_CLIENT_CALLBACK = 10;
    private static final int UNREGISTER_CLIENT_CALLBACK = 11;
    private static final int LIST_MANIFEST = 13;
    private static final int TRY_UNREGISTER = 14;

    private static final int DUMP_ROW = 64;
    private static final long FIRST_PAUSE_NANOS = 5_000_000;
    private static final long LONGEST_PAUSE_NANOS = 200_000_000;

    /** How the device's manifest says that a service is reached. */
    public enum Transport {
        /** It is not declared. */
        EMPTY,
        HWBINDER,
        /** A library that the client loads, which jbinder cannot. */
        PASSTHROUGH
    }

    /** Hears of registrations, on a thread of the pool. The manager does not report removals. */
    public interface Notification {
        void onRegistration(String interfaceName, String instance, boolean preexisting);
    }

    /** Hears, on a thread of the pool, when a service gets its first client or has lost its last. */
    public interface ClientCallback {
        void onClients(IHwBinder service, boolean hasClients);
    }

    /**
     * One entry of the manager's table.
     *
     * @param interfaceName one of the service's interfaces
     * @param instance the name that it was added under
     * @param pid the process that added it, or -1
     */
    public record Entry(String interfaceName, String instance, int pid) {}

    private final HwProcessState process;
    /** The object that the manager knows for each listener, until that is unregistered. */
    private final Map<Notification, HwBinder> notifications = new ConcurrentHashMap<>();

    private final Map<ClientCallback, HwBinder> clientCallbacks = new ConcurrentHashMap<>();

    HwServiceManager(HwProcessState process) {
        this.process = process;
    }

    /** Null if there is no such service now. */
    public @Nullable IHwBinder getService(String interfaceName, String instance) throws RemoteException {
        return this.<@Nullable IHwBinder>call(GET, names(interfaceName, instance), HwParcel::readStrongBinder);
    }

    /**
     * Waits for a service, and for the manager too. It asks again and again, so it needs no thread pool.
     *
     * @return null if the time ran out
     */
    public @Nullable IHwBinder waitForService(String interfaceName, String instance, Duration timeout)
            throws RemoteException, InterruptedException {
        long start = System.nanoTime();
        long patience = TimeUnit.NANOSECONDS.convert(timeout);
        for (long pause = FIRST_PAUSE_NANOS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_NANOS)) {
            long waited = System.nanoTime() - start;
            try {
                IHwBinder found = getService(interfaceName, instance);
                if (found != null || waited >= patience) return found;
            } catch (DeadObjectException noManager) {
                if (waited >= patience || process.kernel.isClosed()) throw noManager;
            }
            TimeUnit.NANOSECONDS.sleep(Math.min(pause, patience - waited));
        }
    }

    /**
     * Registers a service under each interface of its chain, until its process dies.
     *
     * @throws SecurityException if the manager refuses
     */
    public void addService(String instance, IHwBinder service) throws RemoteException {
        // Every version has this method. The manager calls back for the chain, on this thread.
        if (!call(ADD, with(request -> request.writeString(instance), service), HwParcel::readBool)) {
            throw new SecurityException("The hwservicemanager of " + process.device() + " refused to add the instance '"
                    + instance + "'. Its log says why.");
        }
    }

    /** What is declared for a service, whether or not it runs. */
    public Transport getTransport(String interfaceName, String instance) throws RemoteException {
        int number = call(GET_TRANSPORT, names(interfaceName, instance), HwParcel::readInt8);
        return number == 1 ? Transport.HWBINDER : number == 2 ? Transport.PASSTHROUGH : Transport.EMPTY;
    }

    /** Each running service as {@code INTERFACE/INSTANCE}, once for each of its interfaces. */
    public List<String> list() throws RemoteException {
        return call(LIST, NO_ARGUMENTS, HwParcel::readStringVector);
    }

    /** The running instances of an interface. */
    public List<String> listByInterface(String interfaceName) throws RemoteException {
        return call(LIST_BY_INTERFACE, request -> request.writeString(interfaceName), HwParcel::readStringVector);
    }

    /** The declared instances of an interface. It needs version 1.2. */
    public List<String> listManifestByInterface(String interfaceName) throws RemoteException {
        return call(LIST_MANIFEST, request -> request.writeString(interfaceName), HwParcel::readStringVector);
    }

    /** The manager's table, with the process behind each entry. */
    public List<Entry> debugDump() throws RemoteException {
        return call(DEBUG_DUMP, NO_ARGUMENTS, reply -> {
            HwBlob rows = reply.readVector(DUMP_ROW);
            List<Entry> entries = new ArrayList<>();
            for (int at = 0; at < rows.size(); at += DUMP_ROW) {
                String interfaceName = reply.readEmbeddedString(rows, at);
                entries.add(new Entry(interfaceName, reply.readEmbeddedString(rows, at + 16), rows.getInt32(at + 32)));
                reply.readEmbeddedVector(rows, at + 40, Integer.BYTES);
            }
            return entries;
        });
    }

    /** Reports the instances that run now, and each that is added later. An empty instance stands for all. */
    public boolean registerForNotifications(String interfaceName, String instance, Notification listener)
            throws RemoteException {
        HwBinder callback = notifications.computeIfAbsent(listener, ManagerCallbacks::ofNotification);
        return call(REGISTER_FOR_NOTIFICATIONS, with(names(interfaceName, instance), callback), HwParcel::readBool);
    }

    /** Ends all of a listener's registrations, and returns whether it had one. It needs version 1.1. */
    public boolean unregisterForNotifications(Notification listener) throws RemoteException {
        HwBinder callback = notifications.remove(listener);
        return callback != null
                && call(UNREGISTER_FOR_NOTIFICATIONS, with(names("", ""), callback), HwParcel::readBool);
    }

    /** Watches the clients of a service that this process added. It needs version 1.2. */
    public boolean registerClientCallback(
            String interfaceName, String instance, HwBinder service, ClientCallback listener) throws RemoteException {
        HwBinder callback = clientCallbacks.computeIfAbsent(listener, ManagerCallbacks::ofClientCallback);
        Consumer<HwParcel> arguments = with(with(names(interfaceName, instance), service), callback);
        return call(REGISTER_CLIENT_CALLBACK, arguments, HwParcel::readBool);
    }

    /** Ends all of a listener's registrations, and returns whether it had one. It needs version 1.2. */
    public boolean unregisterClientCallback(ClientCallback listener) throws RemoteException {
        HwBinder callback = clientCallbacks.remove(listener);
        return callback != null
                && call(UNREGISTER_CLIENT_CALLBACK, with(with(NO_ARGUMENTS, null), callback), HwParcel::readBool);
    }

    /** Removes a service that this process added, unless it has clients. It needs version 1.2. */
    public boolean tryUnregister(String interfaceName, String instance, HwBinder service) throws RemoteException {
        return call(TRY_UNREGISTER, with(names(interfaceName, instance), service), HwParcel::readBool);
    }

    private static Consumer<HwParcel> names(String interfaceName, String instance) {
        return request -> {
            request.writeString(interfaceName);
            request.writeString(instance);
        };
    }

    private static Consumer<HwParcel> with(Consumer<HwParcel> before, @Nullable IHwBinder binder) {
        return before.andThen(request -> request.writeStrongBinder(binder));
    }

    private <T extends @Nullable Object> T call(int code, Consumer<HwParcel> arguments, Function<HwParcel, T> result)
            throws RemoteException {
        String version = code < UNREGISTER_FOR_NOTIFICATIONS ? "1.0" : code < REGISTER_CLIENT_CALLBACK ? "1.1" : "1.2";
        String token = "android.hidl.manager@" + version + "::IServiceManager";
        try {
            return Call.to(process.getContextObject(), token, code, arguments, result);
        } catch (BinderStatusException refusal) {
            if (refusal.status() != BinderStatusException.UNKNOWN_TRANSACTION) throw refusal;
            throw new BinderException(
                    Reason.UNSUPPORTED, "The manager of " + process.device() + " is no " + token, refusal);
        }
    }
}
