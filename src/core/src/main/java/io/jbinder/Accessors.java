package io.jbinder;

import io.jbinder.BinderException.Reason;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The sessions with services that the manager knows only by an accessor: a binder that hands out sockets which are
 * connected to the service. A lookup returns nothing that could be closed, so each name has one session, which ends with
 * the process.
 */
final class Accessors {
    private static final String DESCRIPTOR = "android.os.IAccessor";
    private static final int ADD_CONNECTION = IBinder.FIRST_CALL_TRANSACTION;
    private static final int ERROR_FAILED_TO_CONNECT_TO_SOCKET = 2;
    private static final int ERROR_FAILED_TO_CONNECT_EACCES = 3;

    /** The process that each open session belongs to. */
    private static final Map<RpcSession, BinderDevice> OWNERS = new ConcurrentHashMap<>();

    private record Link(IBinder accessor, RpcSession session) {}

    private final BinderDevice process;
    private final Map<String, Link> links = new ConcurrentHashMap<>();

    Accessors(BinderDevice process) {
        this.process = process;
    }

    /** The process that opened a session through an accessor; null for any other session. */
    static @Nullable BinderDevice ownerOf(RpcSession session) {
        return OWNERS.get(session);
    }

    /** Null while the service does not listen, as when its virtual machine is starting. */
    @Nullable
    IBinder connect(String name, IBinder accessor) {
        try {
            Link known = links.get(name);
            if (known != null && known.accessor.equals(accessor)) {
                try {
                    return known.session.getRootObject();
                } catch (DeadObjectException restarted) {
                    // The accessor may lead to its successor.
                }
            }
            return replace(name, known, new Link(accessor, open(accessor)))
                    .session
                    .getRootObject();
        } catch (DeadObjectException gone) {
            return null;
        } catch (ServiceSpecificException e) {
            if (e.errorCode == ERROR_FAILED_TO_CONNECT_TO_SOCKET) return null;
            throw failure(e.errorCode == ERROR_FAILED_TO_CONNECT_EACCES ? Reason.NO_PERMISSION : Reason.OTHER, name, e);
        } catch (BinderException e) {
            throw failure(e.reason(), name, e);
        } catch (RemoteException | BadParcelableException e) {
            throw failure(e instanceof TransactionTimeoutException ? Reason.TIMED_OUT : Reason.OTHER, name, e);
        }
    }

    /** Of two threads that connect at once, the second gives its session up. */
    private Link replace(String name, @Nullable Link old, Link fresh) {
        OWNERS.put(fresh.session, process);
        Link current = links.merge(name, fresh, (present, _) -> present.equals(old) ? fresh : present);
        if (old != null) end(old);
        if (!current.equals(fresh)) end(fresh);
        if (process.isClosed()) close();
        return current;
    }

    private RpcSession open(IBinder accessor) throws RemoteException {
        // The device's manager vouches for the accessor, and the accessor for where its sockets lead.
        RpcSession.Builder options =
                RpcSession.builder().format(process.format()).allowRemotePlainTcp(true);
        try {
            return open(accessor, options);
        } catch (BinderException e) {
            // Only now is it known to be a Unix socket, the one kind that takes this option.
            if (e.reason() != Reason.NOT_TRUSTED) throw e;
            return open(accessor, options.allowUids(_ -> true));
        }
    }

    /** The first socket is fetched here, so that the accessor's refusal keeps its type. */
    private static RpcSession open(IBinder accessor, RpcSession.Builder options) throws RemoteException {
        try (ParcelFileDescriptor first = addConnection(accessor)) {
            AtomicBoolean isFirst = new AtomicBoolean(true);
            return options.connect(() -> {
                try {
                    return isFirst.getAndSet(false) ? first : addConnection(accessor);
                } catch (RemoteException | RuntimeException e) {
                    throw new IOException("the accessor gave no further socket: " + e, e);
                }
            });
        }
    }

    private static ParcelFileDescriptor addConnection(IBinder accessor) throws RemoteException {
        try (Parcel data = Parcel.obtain(accessor);
                Parcel reply = Parcel.obtain()) {
            data.writeInterfaceToken(DESCRIPTOR);
            if (!accessor.transact(ADD_CONNECTION, data, reply, 0)) {
                throw new BinderStatusException(BinderStatusException.UNKNOWN_TRANSACTION);
            }
            reply.readException();
            ParcelFileDescriptor socket = reply.readTypedObject(ParcelFileDescriptor.CREATOR);
            if (socket == null) throw new BadParcelableException("its reply has no socket");
            return socket;
        }
    }

    private static BinderException failure(Reason reason, String name, Exception cause) {
        return new BinderException(
                reason,
                "Cannot connect to the service " + name + " through its accessor: " + cause.getMessage(),
                cause);
    }

    private static void end(Link link) {
        link.session.close();
        OWNERS.remove(link.session);
    }

    void close() {
        links.values().forEach(Accessors::end);
    }
}
