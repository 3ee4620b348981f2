package io.jbinder.socket;

import io.jbinder.socket.Stream.Patience;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import io.jbinder.transport.Payload;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The talk on one connection, which belongs to one thread at a time. Calls have no id, so it is a stack: a reply belongs
 * to the innermost open call.
 *
 * <p>A caller whose time runs out leaves its place on that stack as a debt. Whoever uses the connection next settles
 * the debts first, so the stream stays in step and the session lives on.
 */
final class Connection {
    final Session session;
    final Line line;
    /** Whether we make the outermost calls on it, and not the peer. */
    final boolean calling;
    /** The thread that is in a two-way handler here. Others only ever find that it is not they. */
    @Nullable
    Thread nester;

    private final Inbox inbox;
    private final Outbox outbox;
    /** Innermost first: replies to send, and empty places for replies to await and throw away. */
    private final List<Optional<Answer>> debts = new ArrayList<>();

    Connection(Session session, Line line, boolean calling) {
        this.session = session;
        this.line = line;
        this.calling = calling;
        inbox = line.inbox;
        outbox = line.outbox;
    }

    /** Returns the status. {@code reply} is null just for a one-way call. */
    int call(
            @Nullable SocketProxy target,
            int code,
            int flags,
            Departure request,
            @Nullable Payload reply,
            @Nullable TimeLimit limit)
            throws IOException {
        settle(limit);
        // Address zero is also asked on a connection that the server may yet refuse.
        if (target != null) session.addresses.handBackAhead(outbox);
        request.putCall(outbox, target, code, flags);
        try {
            if (reply != null) return awaitReply(reply, flags, limit);
            flush(limit);
            return 0;
        } catch (RuntimeException | Error failure) {
            session.fail(failure);
            throw failure;
        }
    }

    private int awaitReply(Payload reply, int flags, @Nullable TimeLimit limit) throws IOException {
        try {
            while (true) {
                settle(limit);
                inbox.awaitMessage(limit);
                if (inbox.command() == Wire.REPLY) return readReply(reply, flags);
                handle();
            }
        } catch (SocketTimeoutException late) {
            debts.add(Optional.empty());
            throw late;
        }
    }

    private int readReply(Payload reply, int flags) throws ProtocolException {
        int fixedBytes = Wire.replyBytes(session.version);
        Arrival.requireBody(inbox, fixedBytes);
        int status = Native.getInt(inbox.body());
        if (!reply.isBlank()) reply.clear();
        boolean whole = false;
        try {
            int fault = Arrival.unpack(session, line, fixedBytes, Wire.REPLY_PARCEL_SIZE, flags, reply);
            whole = status == 0 && fault == 0;
            return status != 0 ? status : fault;
        } finally {
            if (!whole) reply.clear();
        }
    }

    /** Handles the first message of the inbox, which no call of ours is waiting for. A reply to it is left unsent. */
    void handle() throws IOException {
        if (inbox.command() == Wire.DEC_STRONG) {
            takeBack();
            return;
        }
        if (inbox.command() == Wire.REPLY) throw new ProtocolException("the peer sent a reply to no call");
        Answer answer = Dispatcher.serve(session, line, this);
        if (answer == null) return;
        if (debts.isEmpty()) answer.put(session, outbox);
        else debts.add(Optional.of(answer));
    }

    private void takeBack() throws ProtocolException {
        if (inbox.bodySize() != Wire.DEC_BYTES) {
            throw new ProtocolException("the peer sent a DEC_STRONG of " + inbox.bodySize() + " bytes");
        }
        long address = Native.getLong(inbox.body());
        long amount = Integer.toUnsignedLong(Native.getInt(inbox.body(), Wire.DEC_AMOUNT));
        inbox.skipMessage(false);
        session.addresses.takeBack(address, amount);
    }

    boolean isSettled() {
        return !outbox.isDue() && debts.isEmpty();
    }

    void settle(@Nullable TimeLimit limit) throws IOException {
        if (outbox.isDue()) flush(limit);
        if (!debts.isEmpty()) payDebts(limit);
    }

    private void payDebts(@Nullable TimeLimit limit) throws IOException {
        // What is served meanwhile may leave debts of its own, which come before the rest.
        List<Optional<Answer>> due = new ArrayList<>(debts);
        debts.clear();
        try {
            while (!due.isEmpty()) {
                Optional<Answer> debt = due.removeFirst();
                if (debt.isPresent()) {
                    debt.get().put(session, outbox);
                    flush(limit);
                } else {
                    try (Payload unheard = session.blank()) {
                        awaitReply(unheard, Wire.CLEAR_BUF, limit);
                    }
                }
            }
        } finally {
            debts.addAll(due);
        }
    }

    /** Writes all of the outbox. While the socket is full it takes DEC_STRONGs, which the peer may be stuck writing. */
    void flush(@Nullable TimeLimit limit) throws IOException {
        long written = -1;
        long since = 0;
        while (!outbox.push()) {
            long nanos = Waits.remaining(limit);
            if (outbox.written() != written) {
                written = outbox.written();
                since = System.nanoTime();
            }
            // A client waits for a slow server as it would for a reply.
            if (session.isServer) {
                nanos = Math.min(nanos, session.settings.timeoutNanos - (System.nanoTime() - since));
                if (nanos <= 0) throw new ProtocolException("the peer has stopped reading");
            }
            if (!takeHandBacks()) line.socket.await(Libc.POLLOUT, nanos);
            else if (!inbox.pull(Patience.NONE)) line.socket.await(Libc.POLLOUT | Libc.POLLIN, nanos);
        }
    }

    /** Returns false if another command stands in the way of more. */
    private boolean takeHandBacks() throws ProtocolException {
        while (inbox.hasMessage() && inbox.command() == Wire.DEC_STRONG) takeBack();
        return !inbox.hasHeader() || inbox.command() == Wire.DEC_STRONG;
    }

    /** Reads what has come on a calling connection while no call was open. */
    void catchUp() throws IOException {
        do {
            if (!takeHandBacks()) throw new ProtocolException("the peer sent a call or a reply while we made no call");
        } while (inbox.pull(Patience.NONE));
        line.rest();
    }

    void close() {
        try {
            for (Optional<Answer> debt : debts) debt.ifPresent(Answer::close);
            debts.clear();
            line.close();
        } finally {
            session.remove(this);
        }
    }
}
