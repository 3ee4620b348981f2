package io.jbinder;

import io.jbinder.kernel.Processes;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Support;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Transport;
import java.lang.System.Logger.Level;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A client for Android's {@code permission} service, {@code android.os.IPermissionController}.
 *
 * <p>Whoever holds that name decides. On a host with no Android, a servicemanager policy must keep others from adding
 * it.
 */
public final class PermissionController {
    private static final String NAME = "permission";
    private static final String DESCRIPTOR = "android.os.IPermissionController";

    private static final int CHECK_PERMISSION = 1;
    private static final int NOTE_OP = 2;
    private static final int GET_PACKAGES_FOR_UID = 3;
    private static final int IS_RUNTIME_PERMISSION = 4;
    private static final int GET_PACKAGE_UID = 5;

    private final IBinder service;
    /** Android 9 put noteOp in second place, and added getPackageUid. */
    private final boolean beforeAndroid9;

    private PermissionController(IBinder service, AndroidRelease release) {
        this.service = service;
        this.beforeAndroid9 = release == AndroidRelease.ANDROID_8;
    }

    /** The device's controller, or null if none is registered now. */
    public static @Nullable PermissionController find(ProcessState process) {
        IBinder service = process.serviceManager().checkService(NAME);
        return service == null
                ? null
                : new PermissionController(service, process.format().release());
    }

    /**
     * Whether the caller of the call in hand holds a permission, by the word of the controller on the device that the
     * call came through. False outside a call, with no controller, and when asking fails; root is no exception.
     *
     * <p>The controller gets the caller's uid. It gets the pid only where both are seen to be in the host's pid
     * namespace, and otherwise 0, as for a one-way call.
     */
    public static boolean checkCallingPermission(String permission) {
        return refusal(permission) == null;
    }

    /** Throws {@link SecurityException}, with the reason, where {@link #checkCallingPermission} is false. */
    public static void enforceCallingPermission(String permission) {
        String refusal = refusal(permission);
        if (refusal != null) {
            throw new SecurityException(
                    "Access denied for uid " + Binder.getCallingUid() + ", requires " + permission + ": " + refusal);
        }
    }

    /** Whether that process holds a permission. {@code pid} is one of the controller's pid namespace, or 0. */
    public boolean checkPermission(String permission, int pid, int uid) throws RemoteException {
        return call(CHECK_PERMISSION, Parcel::readBoolean, data -> {
            data.writeString(permission);
            data.writeInt(pid);
            data.writeInt(uid);
        });
    }

    /** Records that a package uses an app-op, and returns its mode: 0 is allowed. From Android 9. */
    public int noteOp(String op, int uid, String packageName) throws RemoteException {
        return call(NOTE_OP, Parcel::readInt, data -> {
            data.writeString(op);
            data.writeInt(uid);
            data.writeString(packageName);
        });
    }

    /** The packages that run under a uid; empty if there are none. */
    public List<String> getPackagesForUid(int uid) throws RemoteException {
        return call(GET_PACKAGES_FOR_UID, PermissionController::readNames, data -> data.writeInt(uid));
    }

    /** Whether the user grants the permission while an app runs. */
    public boolean isRuntimePermission(String permission) throws RemoteException {
        return call(IS_RUNTIME_PERMISSION, Parcel::readBoolean, data -> data.writeString(permission));
    }

    /** The uid of a package, or -1. From Android 9. */
    public int getPackageUid(String packageName, int flags) throws RemoteException {
        return call(GET_PACKAGE_UID, Parcel::readInt, data -> {
            data.writeString(packageName);
            data.writeInt(flags);
        });
    }

    private static @Nullable String refusal(String permission) {
        Objects.requireNonNull(permission);
        Transport from = CallContext.current().caller().transport();
        if (from == null) return "this thread is not handling a call from another process";
        if (!(from.owner() instanceof ProcessState process)) return "the call did not come through a binder device";
        int pid = Binder.getCallingPid();
        int uid = Binder.getCallingUid();
        try {
            PermissionController controller = find(process);
            if (controller == null) return "there is no '" + NAME + "' service to ask";
            if (pid != 0 && !controller.knowsPid(process, pid)) pid = 0;
            return controller.checkPermission(permission, pid, uid) ? null : "it is not granted";
        } catch (RemoteException | RuntimeException e) {
            Support.log().log(Level.WARNING, "Cannot ask for " + permission + ", so it is denied", e);
            return "the '" + NAME + "' service did not answer";
        }
    }

    /**
     * Whether a pid of ours means the same process to the controller. The pid that it gives for itself must be one that
     * the driver confirms. It grants itself everything, so no stranger may come with that number.
     */
    private boolean knowsPid(ProcessState process, int pid) throws RemoteException {
        if (service instanceof Binder) return true;
        int own = service.getDebugPid();
        return (own != pid || pid == Libc.getpid()) && Processes.usesBinder(process.kernel, own);
    }

    private static List<String> readNames(Parcel reply) {
        List<@Nullable String> names = reply.createStringArrayList();
        return names == null
                ? List.of()
                : names.stream().<String>map(String::valueOf).toList();
    }

    private <T> T call(int method, Function<Parcel, T> result, Consumer<Parcel> arguments) throws RemoteException {
        if (beforeAndroid9 && (method == NOTE_OP || method == GET_PACKAGE_UID)) {
            throw new UnsupportedOperationException("The permission controller has this method from Android 9");
        }
        int code = beforeAndroid9 && method > NOTE_OP ? method - 1 : method;
        try (Parcel data = Parcel.obtain(service);
                Parcel reply = Parcel.obtain()) {
            data.writeInterfaceToken(DESCRIPTOR);
            arguments.accept(data);
            if (!service.transact(code, data, reply, 0)) {
                throw new BinderStatusException(BinderStatusException.UNKNOWN_TRANSACTION);
            }
            reply.readException();
            return result.apply(reply);
        }
    }
}
