package io.jbinder.socket;

import io.jbinder.RemoteException;
import io.jbinder.transport.Payload;
import java.net.ProtocolException;

/**
 * The reply to a two-way call, on its way out.
 *
 * @param target the address that was called, whose mention goes back ahead of the reply; zero has no count
 */
record Answer(long target, int flags, int status, Payload payload, Departure departure) {
    /** Takes over the payload, also if it throws. */
    static Answer of(Session session, long target, int flags, Payload payload) throws RemoteException {
        try {
            return new Answer(target, flags, 0, payload, Departure.of(session, payload, true));
        } catch (RemoteException | RuntimeException | Error failure) {
            payload.close();
            throw failure;
        }
    }

    static Answer ofStatus(Session session, long target, int flags, int status) {
        Payload empty = session.blank();
        return new Answer(target, flags, status, empty, Departure.ofNothing(session, empty));
    }

    /** Puts it into the outbox, and closes it. */
    void put(Session session, Outbox out) throws ProtocolException {
        try {
            session.addresses.handBackAhead(out);
            if (target != 0) out.handBack(target, 1);
            departure.putReply(out, status, flags);
        } finally {
            close();
        }
    }

    void close() {
        departure.close();
        payload.close();
    }
}
