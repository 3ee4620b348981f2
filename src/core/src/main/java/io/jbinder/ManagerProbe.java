package io.jbinder;

import static io.jbinder.BinderStatusException.BAD_TYPE;
import static io.jbinder.BinderStatusException.UNKNOWN_TRANSACTION;

import io.jbinder.wire.ManagerDialect;
import io.jbinder.wire.ManagerDialect.Lookup;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds out which release the service manager speaks. No probe can change anything: none carries a binder, which
 * every method that writes needs, and the only name used is the empty one, which no service can have.
 */
final class ManagerProbe {
    private static final int OK = 0;
    private static final int LEGACY_FAILURE = -1;
    private static final int EX_SECURITY = -1;
    private static final int OBJECT_SIZE = 24;
    private static final int UNUSED_CODE = 1000;
    /** Later releases than we know may have appended methods. */
    private static final int HIGHEST_PROBED_CODE = 18;

    private final BinderDevice process;

    // What the last probe got.
    private int status;
    private int size;
    private int firstWord;

    private ManagerProbe(BinderDevice process) {
        this.process = process;
    }

    /** @throws BinderException if there is no manager, or none that we know */
    static WireFormat detect(BinderDevice process) {
        try {
            return new ManagerProbe(process).detect();
        } catch (RemoteException e) {
            throw ManagerErrors.of(process, e);
        }
    }

    /** Whether the manager still speaks this format. It takes one to three calls, far fewer than detection. */
    static boolean stillSpeaks(BinderDevice process, WireFormat format) {
        try {
            return new ManagerProbe(process).matches(format);
        } catch (RemoteException e) {
            throw ManagerErrors.of(process, e);
        }
    }

    /**
     * The shape of the lookup replies of a manager that has this format's codes, which is a matter apart from them. Null
     * if its codes are others, or no shape fits.
     */
    static @Nullable Lookup lookupShape(BinderDevice process, WireFormat format) {
        try {
            ManagerProbe probe = new ManagerProbe(process);
            if (ManagerCalls.dialectOf(format.release()).isLegacy() || !probe.hasCodesOf(format)) {
                return null;
            }
            for (Lookup shape : List.of(Lookup.BINDER, Lookup.UNION, Lookup.UNION_WITH_METADATA)) {
                if (probe.repliesIn(format, shape)) {
                    return shape;
                }
            }
            return null;
        } catch (RemoteException e) {
            throw ManagerErrors.of(process, e);
        }
    }

    private WireFormat detect() throws RemoteException {
        String descriptor = descriptor();
        if (status == LEGACY_FAILURE) {
            AndroidRelease release = legacyRelease();
            if (release == null) {
                throw unknown("it fails like the manager of Android 10 and older, but takes neither of its tokens");
            }
            return WireFormat.of(release);
        }
        if (!ManagerDialect.DESCRIPTOR.equals(descriptor)) {
            throw unknown("it does not call itself " + ManagerDialect.DESCRIPTOR
                    + " (for a hwbinder device, use HwProcessState or a HIDL service's full name)");
        }
        Partition partition = partition();
        return new WireFormat(aidlRelease(partition), partition);
    }

    private boolean matches(WireFormat format) throws RemoteException {
        ManagerDialect dialect = ManagerCalls.dialectOf(format.release());
        if (dialect.isLegacy()) {
            return legacyRelease() == format.release();
        }
        return hasCodesOf(format) && (dialect == ManagerDialect.V16 || confirms(format));
    }

    private boolean hasCodesOf(WireFormat format) throws RemoteException {
        ManagerDialect dialect = ManagerCalls.dialectOf(format.release());
        // Without arguments this fails to read them. An older manager knows no such code or has its last method there,
        // which takes none.
        send(dialect.tryUnregisterService, format);
        boolean failedOnArguments = status == OK
                ? firstWord < EX_SECURITY
                : status != UNKNOWN_TRANSACTION && status != BAD_TYPE && status != LEGACY_FAILURE;
        if (!failedOnArguments || dialect == ManagerDialect.V16) {
            return failedOnArguments;
        }
        return !knows(dialect.lastCode() + 1, format);
    }

    private @Nullable AndroidRelease legacyRelease() throws RemoteException {
        if (missesEmptyName(AndroidRelease.ANDROID_10)) {
            return AndroidRelease.ANDROID_10;
        }
        if (!missesEmptyName(AndroidRelease.ANDROID_9)) {
            return null;
        }
        // The first name of no priority: only a manager that has no priorities finds one.
        send(ManagerDialect.V9.list, WireFormat.of(AndroidRelease.ANDROID_9), 0, 0);
        return status == OK ? AndroidRelease.ANDROID_8 : AndroidRelease.ANDROID_9;
    }

    private boolean missesEmptyName(AndroidRelease release) throws RemoteException {
        send(ManagerDialect.V9.check, WireFormat.of(release), 0, 0); // A length and a terminator.
        return status == OK && size == Integer.BYTES && firstWord == 0;
    }

    private Partition partition() throws RemoteException {
        for (Partition partition : Partition.values()) {
            send(IBinder.FIRST_CALL_TRANSACTION, new WireFormat(AndroidRelease.ANDROID_14, partition));
            if (status != BAD_TYPE && !(status == OK && firstWord == EX_SECURITY)) {
                return partition;
            }
        }
        throw unknown("it takes no interface token of system, vendor, recovery or host");
    }

    private AndroidRelease aidlRelease(Partition partition) throws RemoteException {
        // Android's stub looks at the code first, so it tells of a method without a token, and without running it.
        WireFormat token = knows(UNUSED_CODE, null) ? new WireFormat(AndroidRelease.ANDROID_14, partition) : null;
        if (token != null && knows(UNUSED_CODE, token)) {
            throw unknown("it does not refuse unknown transaction codes");
        }
        int last = HIGHEST_PROBED_CODE;
        while (last > 0 && !knows(last, token)) {
            last--;
        }
        boolean versionedStability = hasVersionedStability();
        // 15 is missing: it is 14 on the wire.
        AndroidRelease[] candidates = {
            AndroidRelease.ANDROID_11,
            AndroidRelease.ANDROID_12,
            AndroidRelease.ANDROID_13,
            AndroidRelease.ANDROID_14,
            AndroidRelease.ANDROID_15_QPR1,
            AndroidRelease.ANDROID_15_QPR2,
            AndroidRelease.ANDROID_16
        };
        for (AndroidRelease release : candidates) {
            ManagerDialect dialect = ManagerCalls.dialectOf(release);
            boolean fits = dialect == ManagerDialect.V16 ? last >= dialect.lastCode() : last == dialect.lastCode();
            if (fits
                    && versionedStability == (dialect == ManagerDialect.V12)
                    && confirms(new WireFormat(release, partition))) {
                return release;
            }
        }
        throw unknown("no release has its methods (the highest transaction code is " + last + ")");
    }

    /**
     * From 15 QPR1 on the count of methods is not proof enough: a vendor may have appended as many to an older table,
     * and the two QPRs differ only in a lookup's reply.
     */
    private boolean confirms(WireFormat format) throws RemoteException {
        Lookup shape = ManagerCalls.dialectOf(format.release()).lookup;
        if (shape == Lookup.BINDER) {
            return true;
        }
        if (!repliesIn(format, shape)) {
            return false;
        }
        if (format.release() == AndroidRelease.ANDROID_16) {
            send(ManagerDialect.V16.list, format, 0);
            return status == OK && (firstWord == EX_SECURITY || (firstWord == 0 && size == 2 * Integer.BYTES));
        }
        return true;
    }

    private boolean repliesIn(WireFormat format, Lookup shape) throws RemoteException {
        try {
            new ManagerCalls(process, format, shape).lookUp("", false);
            return true;
        } catch (ManagerCalls.OddReply e) {
            return false;
        }
    }

    /** The reply to this is a binder, as a rule null, and its stability word. */
    private boolean hasVersionedStability() throws RemoteException {
        try (Parcel reply = exchange(IBinder.EXTENSION_TRANSACTION, null)) {
            if (size != OBJECT_SIZE + Integer.BYTES) {
                return false;
            }
            reply.setDataPosition(OBJECT_SIZE);
            return (reply.readInt() & 0xff) == 1;
        }
    }

    private @Nullable String descriptor() throws RemoteException {
        try (Parcel reply = exchange(IBinder.INTERFACE_TRANSACTION, null)) {
            return reply.readString();
        } catch (BadParcelableException e) {
            return null;
        }
    }

    private boolean knows(int code, @Nullable WireFormat token) throws RemoteException {
        send(code, token);
        return status != UNKNOWN_TRANSACTION;
    }

    private void send(int code, @Nullable WireFormat token, int... arguments) throws RemoteException {
        try (Parcel reply = exchange(code, token, arguments)) {
            firstWord = size < Integer.BYTES ? 0 : reply.readInt();
        } catch (BadParcelableException startsWithObject) {
            firstWord = Integer.MAX_VALUE;
        }
    }

    private Parcel exchange(int code, @Nullable WireFormat token, int... arguments) throws RemoteException {
        Parcel reply = Parcel.obtain();
        try (Parcel data = Parcel.obtain(token == null ? WireFormat.DEFAULT : token)) {
            if (token != null) {
                data.writeInterfaceToken(ManagerDialect.DESCRIPTOR);
            }
            for (int argument : arguments) {
                data.writeInt(argument);
            }
            status = ManagerCalls.send(process, code, data, reply) ? OK : UNKNOWN_TRANSACTION;
        } catch (BinderStatusException e) {
            status = e.status();
        } catch (RemoteException | RuntimeException e) {
            reply.close();
            throw e;
        }
        size = reply.dataSize();
        return reply;
    }

    private BinderException unknown(String evidence) {
        return ManagerErrors.unknown(process, evidence);
    }
}
