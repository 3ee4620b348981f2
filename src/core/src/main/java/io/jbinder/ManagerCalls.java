package io.jbinder;

import io.jbinder.ServiceManager.ServiceDebugInfo;
import io.jbinder.wire.ManagerDialect;
import io.jbinder.wire.ManagerDialect.Lookup;
import io.jbinder.wire.StabilityWord;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The manager's methods in one format. Replies are read strictly, so that another dialect's never passes for ours. */
final class ManagerCalls {
    private static final int LEGACY_FAILURE = -1;
    private static final int LONGEST_LEGACY_LISTED_NAME = 109;
    private static final int PRESENT = 1;
    private static final int SERVICE_TAG = 0;
    private static final int ACCESSOR_TAG = 1;
    private static final int FLAG_IS_LAZY_SERVICE = 1 << 30;
    private static final String OTHER_LAYOUT = "its reply has another layout";

    /** The reply does not fit the dialect, perhaps because another manager has taken over. */
    static final class OddReply extends RemoteException {
        private static final long serialVersionUID = 1L;

        /** What it means if the dialect turns out to be right after all. */
        final @Nullable RuntimeException meaning;

        OddReply(String evidence, @Nullable RuntimeException meaning) {
            super(evidence);
            this.meaning = meaning;
        }

        /** Whether the call went through, and only its results could not be read. */
        boolean isLayout() {
            return String.valueOf(getMessage()).startsWith(OTHER_LAYOUT);
        }
    }

    final WireFormat format;
    final ManagerDialect dialect;
    /** As a rule the dialect's, but a beta of Android 15 has the codes of 14 and the replies of 15 QPR1. */
    final Lookup lookup;

    private final BinderDevice process;

    ManagerCalls(BinderDevice process, WireFormat format) {
        this(process, format, dialectOf(format.release()).lookup);
    }

    ManagerCalls(BinderDevice process, WireFormat format, Lookup lookup) {
        this.lookup = lookup;
        this.process = process;
        this.format = format;
        dialect = dialectOf(format.release());
    }

    static ManagerDialect dialectOf(AndroidRelease release) {
        return switch (release) {
            case ANDROID_8 -> ManagerDialect.V8;
            case ANDROID_9, ANDROID_10 -> ManagerDialect.V9;
            case ANDROID_11 -> ManagerDialect.V11;
            case ANDROID_12 -> ManagerDialect.V12;
            case ANDROID_13 -> ManagerDialect.V13;
            case ANDROID_14, ANDROID_15 -> ManagerDialect.V14;
            case ANDROID_15_QPR1 -> ManagerDialect.V15_QPR1;
            case ANDROID_15_QPR2 -> ManagerDialect.V15_QPR2;
            case ANDROID_16 -> ManagerDialect.V16;
        };
    }

    /** Calls handle 0 in the request's format, whatever the process holds the device's to be. */
    static boolean send(BinderDevice process, int code, Parcel data, Parcel reply) throws RemoteException {
        try (var _ = ManagerPatience.forRequest()) {
            boolean known =
                    BinderProxy.of(process.managerHandle()).transactUnchecked(code, data.payload, reply.payload, 0);
            reply.payload.format = data.format();
            return known;
        } catch (BinderStatusException e) {
            if (e.status() == BinderStatusException.FAILED_TRANSACTION) {
                throw new RemoteException(e.getMessage(), e); // The driver's answer says nothing of the manager.
            }
            throw e;
        }
    }

    /** With {@code start}, Android's manager asks init to start a lazy service of that name. */
    @Nullable
    IBinder lookUp(String name, boolean start) throws RemoteException {
        IBinder binder;
        boolean isAccessor;
        try (Parcel data = request(name);
                Parcel reply = Parcel.obtain(format)) {
            transact(start ? dialect.get : dialect.check, data, reply, "look up", name);
            isAccessor = readTag(reply) == ACCESSOR_TAG;
            binder = isAccessor ? reply.readStrongBinder() : readService(reply);
            expect(reply.dataAvail() == 0);
        } catch (BadParcelableException e) {
            throw unreadable(e);
        }
        return isAccessor && binder != null
                ? process.serviceManager().accessors().connect(name, binder)
                : binder;
    }

    /** Which member of the Service union follows. A reply without a union has the service. */
    private int readTag(Parcel reply) throws OddReply {
        if (lookup == Lookup.LEGACY || lookup == Lookup.BINDER) {
            return SERVICE_TAG;
        }
        expect(reply.readInt() == PRESENT);
        int tag = reply.readInt();
        expect(tag == SERVICE_TAG || tag == ACCESSOR_TAG);
        return tag;
    }

    private @Nullable IBinder readService(Parcel reply) throws OddReply {
        if (lookup == Lookup.LEGACY && reply.dataSize() == Integer.BYTES) {
            expect(reply.readInt() == 0);
            return null;
        }
        if (lookup != Lookup.UNION_WITH_METADATA) {
            return reply.readStrongBinder();
        }
        int end = beginParcelable(reply);
        IBinder binder = reply.readStrongBinder();
        endParcelable(reply, end);
        return binder;
    }

    void add(String name, IBinder service, boolean allowIsolated, int priority, boolean lazy) throws RemoteException {
        try (Parcel data = request(name)) {
            data.writeStrongBinder(service);
            data.writeBoolean(allowIsolated);
            if (dialect.hasPriorities()) {
                boolean marksLazy = lazy && lookup == Lookup.UNION_WITH_METADATA;
                data.writeInt(marksLazy ? priority | FLAG_IS_LAZY_SERVICE : priority);
            }
            command(dialect.add, data, "add", name);
        } catch (OddReply e) {
            boolean stable = service instanceof Binder local && local.stability == StabilityWord.VINTF;
            throw stable && e.meaning instanceof IllegalArgumentException refusal
                    ? new OddReply(String.valueOf(e.getMessage()), ManagerErrors.undeclared(refusal))
                    : e;
        }
    }

    List<String> list(int mask) throws RemoteException {
        if (dialect.isLegacy()) {
            Set<String> names = new TreeSet<>();
            int index = 0;
            while (listOne(index, mask, names)) {
                index++;
            }
            return List.copyOf(names);
        }
        try (Parcel data = request();
                Parcel reply = Parcel.obtain(format)) {
            data.writeInt(mask);
            transact(dialect.list, data, reply, "list", "its services");
            return readStrings(reply);
        } catch (BadParcelableException e) {
            throw unreadable(e);
        }
    }

    private boolean listOne(int index, int mask, Set<String> names) throws RemoteException {
        try (Parcel data = request();
                Parcel reply = Parcel.obtain(format)) {
            data.writeInt(index);
            if (dialect.hasPriorities()) {
                data.writeInt(mask);
            }
            expect(send(process, dialect.list, data, reply));
            // Android's manager cuts the reply off after the length if a name does not fit its buffer.
            if (reply.dataSize() == Integer.BYTES) {
                expect(reply.readInt() > LONGEST_LEGACY_LISTED_NAME);
            } else {
                names.add(present(reply.readString()));
            }
            return true;
        } catch (BinderStatusException e) {
            if (e.status() == LEGACY_FAILURE) {
                return false;
            }
            throw oddStatus(e.status());
        } catch (BadParcelableException e) {
            throw unreadable(e);
        }
    }

    boolean isDeclared(String name) throws RemoteException {
        return !dialect.isLegacy() && query(dialect.isDeclared, name, Parcel::readBoolean);
    }

    List<String> declaredInstances(String iface) throws RemoteException {
        return query(
                supported(dialect.getDeclaredInstances, "declared instances", 12), iface, ManagerCalls::readStrings);
    }

    List<ServiceDebugInfo> debugInfo() throws RemoteException {
        return query(supported(dialect.getServiceDebugInfo, "debug info", 12), null, reply -> {
            List<ServiceDebugInfo> infos = new ArrayList<>();
            for (int left = reply.readInt(); left > 0; left--) {
                int end = beginParcelable(reply);
                infos.add(new ServiceDebugInfo(present(reply.readString()), reply.readInt()));
                endParcelable(reply, end);
            }
            return List.copyOf(infos);
        });
    }

    void watch(String name, IBinder callback) throws RemoteException {
        command(supported(dialect.registerForNotifications, "notifications", 11), "watch", name, callback);
    }

    /** Does nothing if the manager does not know the callback. */
    void unwatch(String name, IBinder callback) throws RemoteException {
        if (!dialect.isLegacy()) {
            attempt(dialect.unregisterForNotifications, "stop watching", name, callback);
        }
    }

    void watchClients(String name, IBinder service, IBinder callback) throws RemoteException {
        int code = supported(dialect.registerClientCallback, "lazy services", 11);
        command(code, "count the clients of", name, service, callback);
    }

    /** False if the service has clients. */
    boolean tryUnregister(String name, IBinder service) throws RemoteException {
        return attempt(supported(dialect.tryUnregisterService, "lazy services", 11), "remove", name, service);
    }

    int supported(int code, String feature, int since) {
        if (code == 0) {
            throw new BinderException(
                    BinderException.Reason.UNSUPPORTED,
                    "The service manager on " + process.name() + " speaks Android " + format.release()
                            + ", which has no " + feature + ". That takes Android " + since + " or later.");
        }
        return code;
    }

    private boolean attempt(int code, String verb, String name, IBinder binder) throws RemoteException {
        try {
            command(code, verb, name, binder);
            return true;
        } catch (OddReply e) {
            if (e.meaning instanceof IllegalStateException) {
                return false;
            }
            throw e;
        }
    }

    private void command(int code, String verb, String name, IBinder... binders) throws RemoteException {
        try (Parcel data = request(name)) {
            for (IBinder binder : binders) {
                data.writeStrongBinder(binder);
            }
            command(code, data, verb, name);
        }
    }

    private void command(int code, Parcel data, String verb, String name) throws RemoteException {
        try (Parcel reply = Parcel.obtain(format)) {
            transact(code, data, reply, verb, name);
            expect(dialect.isLegacy() ? reply.readInt() == 0 : reply.dataAvail() == 0);
        } catch (BadParcelableException e) {
            throw unreadable(e);
        }
    }

    private interface Reader<T> {
        T read(Parcel reply) throws OddReply;
    }

    private <T> T query(int code, @Nullable String name, Reader<T> reader) throws RemoteException {
        try (Parcel data = name == null ? request() : request(name);
                Parcel reply = Parcel.obtain(format)) {
            transact(code, data, reply, "describe", name == null ? "its services" : name);
            return reader.read(reply);
        } catch (BadParcelableException e) {
            throw unreadable(e);
        }
    }

    private Parcel request() {
        Parcel data = Parcel.obtain(format);
        data.writeInterfaceToken(ManagerDialect.DESCRIPTOR);
        return data;
    }

    private Parcel request(String name) {
        Parcel data = request();
        data.writeString(name);
        return data;
    }

    /** Leaves the reply at its results. */
    private void transact(int code, Parcel data, Parcel reply, String verb, String name) throws RemoteException {
        try {
            if (!send(process, code, data, reply)) {
                throw oddStatus(BinderStatusException.UNKNOWN_TRANSACTION);
            }
        } catch (BinderStatusException e) {
            if (dialect.isLegacy() && code == dialect.add && e.status() == LEGACY_FAILURE) {
                String cause = "Android " + format.release() + " sends no reason, so see the manager's log";
                throw new OddReply("it refused an add", new SecurityException(refusal(verb, name, cause)));
            }
            throw oddStatus(e.status());
        }
        if (dialect.isLegacy()) {
            return;
        }
        try {
            reply.readException();
        } catch (RuntimeException e) {
            String message = refusal(verb, name, e.getMessage());
            RuntimeException meaning = null;
            if (e instanceof SecurityException) {
                meaning = new SecurityException(message);
            } else if (e instanceof IllegalArgumentException) {
                meaning = new IllegalArgumentException(message);
            } else if (e instanceof IllegalStateException || e instanceof UnsupportedOperationException) {
                meaning = new IllegalStateException(message);
            }
            throw new OddReply("it answered with " + e, meaning);
        }
    }

    private String refusal(String verb, String name, @Nullable String cause) {
        return "The service manager on " + process.name() + " would not " + verb + " " + name + ": "
                + (cause == null || cause.isEmpty() ? "it gave no reason, so see its log" : cause);
    }

    private static List<String> readStrings(Parcel reply) throws OddReply {
        List<String> strings = new ArrayList<>();
        for (int left = reply.readInt(); left > 0; left--) {
            strings.add(present(reply.readString()));
        }
        expect(reply.dataAvail() == 0);
        return List.copyOf(strings);
    }

    /** Returns where the parcelable ends. */
    private static int beginParcelable(Parcel reply) throws OddReply {
        expect(reply.readInt() == PRESENT);
        int room = reply.dataAvail();
        int start = reply.dataPosition();
        int size = reply.readInt();
        expect(size >= Integer.BYTES && size <= room);
        return start + size;
    }

    private static void endParcelable(Parcel reply, int end) throws OddReply {
        expect(reply.dataPosition() <= end);
        reply.setDataPosition(end);
    }

    private static <T> T present(@Nullable T value) throws OddReply {
        if (value == null) {
            throw new OddReply("its reply has a null where none can be", null);
        }
        return value;
    }

    private static void expect(boolean fits) throws OddReply {
        if (!fits) {
            throw new OddReply(OTHER_LAYOUT, null);
        }
    }

    private static OddReply unreadable(BadParcelableException e) {
        return new OddReply(OTHER_LAYOUT + " (" + e.getMessage() + ")", null);
    }

    private static OddReply oddStatus(int status) {
        return new OddReply("it answered with the status " + BinderStatusException.nameOf(status), null);
    }
}
