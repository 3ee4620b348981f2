package io.jbinder.socket;

import io.jbinder.RemoteException;
import io.jbinder.transport.Payload;

/**
 * The reply to a two-way call, on its way out.
 *
 * @param target the address that was called, whose count goes back ahead of the reply; zero has no count
 */
record Reply(long target, int flags, int status, Payload payload, OutgoingParcel parcel) {
    /** Takes over the payload, also if it throws. */
    static Reply of(Session session, long target, int flags, Payload payload) throws RemoteException {
        try {
            return new Reply(target, flags, 0, payload, OutgoingParcel.of(session, payload, true));
        } catch (RemoteException | RuntimeException | Error failure) {
            payload.close();
            throw failure;
        }
    }

    static Reply ofStatus(Session session, long target, int flags, int status) {
        Payload empty = session.blank();
        return new Reply(target, flags, status, empty, OutgoingParcel.ofNothing(session, empty));
    }

    /** Puts it into the connection's output, and closes it. */
    void put(Connection connection) {
        try {
            connection.session.counts.putDecStrongs(connection.output);
            if (target != 0) connection.output.decStrong(target, 1);
            parcel.putReply(connection.output, status, flags);
        } finally {
            close();
        }
    }

    void close() {
        parcel.close();
        payload.close();
    }
}
