package io.jbinder.socket;

import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.socket.state.AddressTable;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Caller;
import io.jbinder.transport.Payload;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes a session's calls, and tells their failures as a caller expects. */
public final class Invoker {
    private final Session session;

    Invoker(Session session) {
        this.session = session;
    }

    boolean transact(SocketProxy target, int code, Payload request, @Nullable Payload reply, int flags)
            throws RemoteException {
        Caller caller = CallContext.current().caller();
        int status = call(target, code, request, reply, flags, caller.limit, caller.callDepth() > 0);
        if (status == 0 || status == BinderStatusException.UNKNOWN_TRANSACTION) return status == 0;
        String call = "The call to " + target;
        if (status == BinderStatusException.DEAD_OBJECT) throw new DeadObjectException(call + " met a dead object");
        throw new BinderStatusException(status, call + " failed");
    }

    /** Returns a payload with the server's root object, which the caller closes. */
    public Payload askForRoot() throws RemoteException {
        return ask(Wire.GET_ROOT, CallContext.current().caller().limit);
    }

    /** Calls address zero. */
    Payload ask(int code, @Nullable TimeLimit limit) throws RemoteException {
        Payload reply = session.blank();
        try (Payload request = session.blank()) {
            int status = call(null, code, request, reply, 0, limit, true);
            if (status != 0) {
                throw new BinderStatusException(status, "The peer of " + session + " refused request " + code);
            }
            return reply;
        } catch (RemoteException | RuntimeException | Error failure) {
            reply.close();
            throw failure;
        }
    }

    private int call(
            @Nullable SocketProxy target,
            int code,
            Payload request,
            @Nullable Payload reply,
            int flags,
            @Nullable TimeLimit limit,
            boolean inHandler)
            throws RemoteException {
        if (session.isClosed()) throw session.lifecycle.dead();
        Slot slot = null;
        try (OutgoingParcel parcel = OutgoingParcel.of(session, request, false)) {
            Waits.remaining(limit);
            admit(parcel, limit);
            if (reply == null) {
                session.oneways.send(Objects.requireNonNull(target), code, flags, parcel, limit, inHandler);
                return 0;
            }
            Connection connection = inHandler ? nestingConnection() : null;
            if (connection == null) {
                slot = session.pool.acquire(limit);
                connection = slot.connection;
            }
            return connection.call(target, code, flags, parcel, reply, limit);
        } catch (SocketTimeoutException late) {
            throw new TransactionTimeoutException(
                    "The deadline passed in a call to " + Objects.requireNonNullElse(target, session));
        } catch (IOException failure) {
            session.fail(failure);
            throw session.lifecycle.dead();
        } finally {
            if (slot != null) session.pool.release(slot);
        }
    }

    /** A call that adds no address passes at the limit too, since it may be the one that lets some go. */
    private void admit(OutgoingParcel parcel, @Nullable TimeLimit limit) throws RemoteException, IOException {
        int objects = parcel.localObjects();
        if (objects == 0 && !session.addresses.wantsCollection()) return;
        if (Admission.admitObjects(session, objects, limit) || objects == 0) return;
        throw new BinderStatusException(
                BinderStatusException.NO_MEMORY,
                session + " has reached its limit of " + AddressTable.MAX_ADDRESSES + " objects");
    }

    /** The connection whose two-way call this thread is handling. */
    private @Nullable Connection nestingConnection() {
        Thread thread = Thread.currentThread();
        for (Connection connection : session.connections) {
            if (connection.servingThread == thread) return connection;
        }
        return null;
    }
}
