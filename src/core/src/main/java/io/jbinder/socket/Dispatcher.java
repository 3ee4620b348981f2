package io.jbinder.socket;

import io.jbinder.BinderStatusException;
import io.jbinder.RemoteException;
import io.jbinder.socket.AddressTable.Export;
import io.jbinder.socket.Oneways.Call;
import io.jbinder.sys.Native;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.Payload;
import java.lang.foreign.ValueLayout;
import java.net.ProtocolException;
import org.jspecify.annotations.Nullable;

/** Runs user code for the calls that a connection delivers. */
final class Dispatcher {
    private Dispatcher() {}

    /** Handles the TRANSACT that is first in the inbox, and returns its reply if it has one. */
    static @Nullable Answer serve(Session session, Line line, Connection connection) throws ProtocolException {
        Arrival.requireBody(line.inbox, Wire.CALL_BYTES);
        long body = line.inbox.body();
        long address = Native.getLong(body);
        int code = Native.getInt(body, Wire.CALL_CODE);
        int flags = Native.getInt(body, Wire.CALL_FLAGS) & (Wire.ONE_WAY | Wire.CLEAR_BUF);
        long number = Native.getLong(body, Wire.CALL_ASYNC_NUMBER);
        boolean oneway = (flags & Wire.ONE_WAY) != 0;
        Export target = address == 0 ? null : session.addresses.target(address);

        Payload request = session.blank();
        boolean parked = false;
        Thread outerNester = connection.nester;
        try {
            // The peer's thread waits for us only during a two-way call, so only then can it be called here.
            connection.nester = oneway ? null : Thread.currentThread();
            int descriptors = line.socket.rights == null ? 0 : line.socket.rights.count();
            int status = Arrival.unpack(session, line, Wire.CALL_BYTES, Wire.CALL_PARCEL_SIZE, flags, request);
            if (!oneway) {
                if (status != 0) return Answer.ofStatus(session, address, flags, status);
                if (target == null) return answerForSession(session, code);
                return answer(session, line.peer, target, code, request, flags);
            }
            if (target == null) return null;
            if (line.socket.rights != null) descriptors -= line.socket.rights.count();
            if (status != 0) request.close();
            Call call = new Call(code, flags, status == 0 ? request : null, request.size(), descriptors);
            parked = !session.oneways.admit(target, number, call);
            if (parked) session.oneways.holdBack();
            else runInOrder(session, line.peer, target, call);
            return null;
        } finally {
            try {
                if (!parked) request.close();
            } finally {
                connection.nester = outerNester;
            }
        }
    }

    private static Answer answer(Session session, Peer peer, Export target, int code, Payload request, int flags) {
        CallContext context = CallContext.current();
        context.pushCall(session, peer.pid(), peer.uid());
        try {
            return Answer.of(session, target.address, flags, target.object.serve(context, code, request, flags));
        } catch (Throwable failure) {
            return explain(session, target, code, flags, failure);
        } finally {
            context.pop();
        }
    }

    private static Answer explain(Session session, Export target, int code, int flags, Throwable failure) {
        Payload reply = session.blank();
        int status = target.object.explain(failure, code, flags, reply);
        try {
            if (status == 0) return Answer.of(session, target.address, flags, reply);
        } catch (RemoteException tooLarge) {
            status = BinderStatusException.FAILED_TRANSACTION;
        }
        reply.close();
        return Answer.ofStatus(session, target.address, flags, status);
    }

    private static void runInOrder(Session session, Peer peer, Export target, Call first) {
        for (Call call = first; call != null; ) {
            try (Payload request = call.request()) {
                if (request != null) run(session, peer, target.object, call.code(), request, call.flags());
            }
            // In this order, since the peer may start its numbers again once it has everything back.
            call = session.oneways.next(target);
            session.addresses.handBackLater(target);
        }
    }

    private static void run(Session session, Peer peer, LocalObject target, int code, Payload request, int flags) {
        CallContext context = CallContext.current();
        context.pushCall(session, peer.pid(), peer.uid());
        try {
            target.serve(context, code, request, flags).close();
        } catch (Throwable failure) {
            try (Payload unheard = session.blank()) {
                target.explain(failure, code, flags, unheard);
            }
        } finally {
            context.pop();
        }
    }

    /** Address zero, which only a server has. */
    private static Answer answerForSession(Session session, int code) {
        Session.Offer offer = session.offer;
        if (offer == null || code < 0 || code > Wire.GET_SESSION_ID) {
            return Answer.ofStatus(session, 0, 0, BinderStatusException.UNKNOWN_TRANSACTION);
        }
        Payload reply = session.blank();
        try {
            switch (code) {
                case Wire.GET_ROOT -> offer.root().accept(reply);
                case Wire.GET_MAX_THREADS -> reply.writeInt(offer.maxThreads());
                default -> {
                    reply.writeInt(offer.id().length);
                    reply.putArray(offer.id(), 0, offer.id().length, ValueLayout.JAVA_BYTE);
                }
            }
            return Answer.of(session, 0, 0, reply);
        } catch (RemoteException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
