package io.jbinder.socket;

import io.jbinder.BinderStatusException;
import io.jbinder.RemoteException;
import io.jbinder.socket.state.Export;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Payload;
import java.lang.foreign.ValueLayout;

/** Runs user code for the peer's calls, and answers those to address zero. */
final class Handlers {
    private Handlers() {}

    static Reply answer(Connection connection, Export target, int code, Payload request, int flags) {
        Session session = connection.session;
        CallContext context = pushCall(connection);
        try {
            return Reply.of(session, target.address, flags, target.object.serve(context, code, request, flags));
        } catch (Throwable failure) {
            return explain(session, target, code, flags, failure);
        } finally {
            context.pop();
        }
    }

    private static Reply explain(Session session, Export target, int code, int flags, Throwable failure) {
        Payload reply = session.blank();
        int status = target.object.explain(failure, code, flags, reply);
        try {
            if (status == 0) return Reply.of(session, target.address, flags, reply);
        } catch (RemoteException tooLarge) {
            status = BinderStatusException.FAILED_TRANSACTION;
        }
        reply.close();
        return Reply.ofStatus(session, target.address, flags, status);
    }

    static void run(Dispatcher.Call call, Payload request) {
        CallContext context = pushCall(call.connection);
        try {
            call.target.object.serve(context, call.code, request, call.flags).close();
        } catch (Throwable failure) {
            try (Payload unheard = call.connection.session.blank()) {
                call.target.object.explain(failure, call.code, call.flags, unheard);
            }
        } finally {
            context.pop();
        }
    }

    private static CallContext pushCall(Connection connection) {
        CallContext context = CallContext.current();
        Peer peer = connection.channel.peer;
        context.pushCall(connection.session, peer.pid(), peer.uid());
        return context;
    }

    /** Address zero, which only a server has. */
    static Reply answerForSession(Session session, int code) {
        Session.Offer offer = session.offer;
        if (offer == null || code < 0 || code > Wire.GET_SESSION_ID) {
            return Reply.ofStatus(session, 0, 0, BinderStatusException.UNKNOWN_TRANSACTION);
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
            return Reply.of(session, 0, 0, reply);
        } catch (RemoteException impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
