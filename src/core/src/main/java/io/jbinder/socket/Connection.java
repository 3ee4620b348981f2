package io.jbinder.socket;

import io.jbinder.socket.state.Backlog;
import io.jbinder.socket.state.Budget.Resource;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import io.jbinder.sys.Sockets;
import io.jbinder.transport.Payload;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The messages on one connection, which belongs to one thread at a time. Calls have no id, so they form a stack: a reply
 * belongs to the innermost open call.
 *
 * <p>A caller whose time runs out leaves its place on that stack behind. Whoever uses the connection next settles those
 * places first, so the stream stays in step and the session lives on.
 */
final class Connection {
    final Session session;
    final Channel channel;
    final InputBuffer input;
    final OutputBuffer output;
    /** Whether we make the outermost calls on it, and not the peer. */
    final boolean outgoing;

    final Backlog backlog = new Backlog();
    /** The thread that is in a two-way handler here. */
    volatile @Nullable Thread servingThread;
    /** Whether all that has been read from it is in the session's queue. */
    volatile boolean caughtUp;
    /** Set from the start of a two-way handler until its reply is in the socket. */
    final AtomicBoolean answering = new AtomicBoolean();

    /** Innermost first: replies to send, and empty places for replies to await and throw away. */
    private final List<Optional<Reply>> unsettled = new ArrayList<>();

    private boolean replied;
    private long accountedBytes;
    private int accountedDescriptors = 1;

    /** Its socket is in the session's account already. */
    Connection(Session session, Channel channel, boolean outgoing) {
        this.session = session;
        this.channel = channel;
        this.outgoing = outgoing;
        input = channel.input;
        output = channel.output;
    }

    /** Makes a two-way call, and returns its status. */
    int call(
            @Nullable SocketProxy target,
            int code,
            int flags,
            OutgoingParcel request,
            Payload reply,
            @Nullable TimeLimit limit)
            throws IOException {
        settle(limit);
        // Address zero is also asked on a connection that the server may yet refuse.
        if (target != null) session.counts.putDecStrongs(output);
        request.putCall(this, target, code, flags);
        try {
            return awaitReply(reply, flags, limit);
        } catch (RuntimeException | Error failure) {
            session.fail(failure);
            throw failure;
        }
    }

    /** Adds a call that any peer answers once it has read what went before. {@link #settle} awaits the reply. */
    void putPing() {
        putEmptyCall(0);
        unsettled.add(Optional.empty());
    }

    void putEmptyCall(int flags) {
        try (Payload empty = session.blank()) {
            OutgoingParcel.ofNothing(session, empty).putCall(this, null, Wire.GET_MAX_THREADS, flags);
        }
    }

    private int awaitReply(Payload reply, int flags, @Nullable TimeLimit limit) throws IOException {
        try {
            while (true) {
                settle(limit);
                input.awaitMessage(limit);
                if (input.command() == Wire.REPLY) return readReply(reply, flags);
                handle(true);
            }
        } catch (SocketTimeoutException late) {
            unsettled.add(Optional.empty());
            throw late;
        }
    }

    private int readReply(Payload reply, int flags) throws ProtocolException {
        int fixedBytes = Wire.replyBytes(session.version);
        input.requireBody(fixedBytes);
        int status = Native.getInt(input.body());
        replied = true;
        if (!reply.isBlank()) reply.clear();
        boolean whole = false;
        try {
            int fault = IncomingParcel.unpack(this, fixedBytes, Wire.REPLY_PARCEL_SIZE, flags, reply);
            whole = status == 0 && fault == 0;
            return status != 0 ? status : fault;
        } finally {
            if (!whole) reply.clear();
        }
    }

    /** Whether a reply has come since this was last asked. */
    boolean takeReplied() {
        boolean was = replied;
        replied = false;
        return was;
    }

    /**
     * Handles the first message of the input, which is no reply that a call of ours waits for. A reply to it is left unsent.
     *
     * @param nested whether this thread waits for a reply
     * @return the message if it was a one-way call that is now queued
     */
    Dispatcher.@Nullable Call handle(boolean nested) throws IOException {
        if (input.command() == Wire.DEC_STRONG) {
            readDecStrong();
            return null;
        }
        if (input.command() == Wire.REPLY) throw new ProtocolException("the peer sent a reply to no call");
        input.requireBody(Wire.CALL_BYTES);
        account();
        session.dispatcher.admit();
        if (input.isOneway()) return session.dispatcher.enqueue(this);
        Reply reply = session.dispatcher.serve(this, nested);
        if (unsettled.isEmpty()) reply.put(this);
        else unsettled.add(Optional.of(reply));
        return null;
    }

    private void readDecStrong() throws ProtocolException {
        if (input.bodySize() != Wire.DEC_BYTES) {
            throw new ProtocolException("the peer sent a DEC_STRONG of " + input.bodySize() + " bytes");
        }
        long address = Native.getLong(input.body());
        long amount = Integer.toUnsignedLong(Native.getInt(input.body(), Wire.DEC_AMOUNT));
        input.skipMessage(false);
        session.counts.decStrong(address, amount);
    }

    boolean isSettled() {
        return output.isFlushed() && unsettled.isEmpty();
    }

    void settle(@Nullable TimeLimit limit) throws IOException {
        if (!output.isFlushed()) flush(limit);
        if (unsettled.isEmpty()) return;
        // What is served meanwhile may leave places of its own, which come before the rest.
        List<Optional<Reply>> due = new ArrayList<>(unsettled);
        unsettled.clear();
        try {
            while (!due.isEmpty()) {
                Optional<Reply> place = due.removeFirst();
                if (place.isPresent()) {
                    place.get().put(this);
                    flush(limit);
                } else {
                    try (Payload unheard = session.blank()) {
                        awaitReply(unheard, Wire.CLEAR_BUF, limit);
                    }
                }
            }
        } finally {
            unsettled.addAll(due);
        }
    }

    /** Writes all of the output. While the socket is full it reads DEC_STRONGs, which the peer may be stuck writing. */
    private void flush(@Nullable TimeLimit limit) throws IOException {
        if (output.push()) return;
        account();
        // A client that waits for a reply has no reason not to read it. Any other peer may just be behind.
        TimeLimit patience = session.isServer && !outgoing ? new TimeLimit(session.settings.timeoutNanos, null) : null;
        do {
            boolean readable = takeDecStrongs();
            if (readable && input.fill(false)) continue;
            long nanos = Waits.remaining(limit);
            if (patience != null) {
                nanos = Math.min(nanos, patience.remainingNanos());
                if (nanos <= 0) throw new ProtocolException("the peer is too slow, or has stopped reading");
            }
            channel.socket.await(Libc.POLLOUT | (readable ? Libc.POLLIN : 0), nanos);
        } while (!output.push());
    }

    /** Returns false if another command stands in the way of more. */
    private boolean takeDecStrongs() throws ProtocolException {
        while (input.hasMessage() && input.command() == Wire.DEC_STRONG) readDecStrong();
        return !input.hasHeader() || input.command() == Wire.DEC_STRONG;
    }

    /** Reads what has come on an outgoing connection while no call was open, and returns whether there was any. */
    boolean readDecStrongs() throws IOException {
        for (boolean any = false; ; any = true) {
            if (!takeDecStrongs()) throw new ProtocolException("the peer sent a call or a reply while we made no call");
            if (!input.fill(false)) return any;
        }
    }

    /** Waits for room in the budget if the first message of the input needs more memory. */
    void reserveInput() throws IOException {
        int growth = input.growth();
        if (growth == 0) return;
        account();
        session.host.admission().reserve(session, growth);
        accountedBytes += growth;
        input.grow();
    }

    /** Brings the session's account up to date with what this holds. */
    void account() {
        if (session.account.budget().isTight()) channel.trim();
        account(channel.bytes(), 1 + channel.descriptors());
    }

    private void account(long bytes, int descriptors) {
        if (bytes == accountedBytes && descriptors == accountedDescriptors) return;
        try (var _ = session.lock.lock()) {
            session.account.add(Resource.BYTES, bytes - accountedBytes);
            session.account.add(Resource.DESCRIPTORS, descriptors - accountedDescriptors);
        }
        accountedBytes = bytes;
        accountedDescriptors = descriptors;
    }

    /** Gives back what memory it can, and leaves the connection to {@code next} until there is something to do on it. */
    void rest(PlainSocket.Watcher next) throws IOException {
        channel.trim();
        account();
        PlainSocket socket = channel.socket;
        boolean blocked = !output.isFlushed();
        // The watcher would only find again what the output keeps it from handling.
        boolean inputWaits = outgoing && blocked && input.hasHeader() && input.command() != Wire.DEC_STRONG;
        if (input.remainingNanos() < Waits.FOR_EVER) session.after(input.remainingNanos(), socket::wake);
        socket.watch((inputWaits ? 0 : Libc.POLLIN) | (blocked ? Libc.POLLOUT : 0), next);
    }

    /** Whether a call may have reached this host on it that is not yet in the session's queue. Any thread may ask. */
    boolean hasUnreadInput() {
        // In this order, since a reader says that it is behind before it takes anything from the socket.
        return Libc.poll(Libc.POLLIN, 0, channel.socket.fd) > 0 || !caughtUp;
    }

    /**
     * Any thread may call it. What the peer has sent can still be read. Over a network, so can the calls that are on their
     * way, and the last replies of a peer that has left.
     */
    void shutDown(boolean peerLeft) {
        boolean readOn = (peerLeft || !outgoing) && !Addresses.isUnix(channel.peer.address());
        channel.socket.shutDown(readOn ? Sockets.SHUT_WR : Sockets.SHUT_RDWR);
    }

    /** For a connection whose peer will read no more. */
    void discardOutput() {
        for (Optional<Reply> place : unsettled) place.ifPresent(Reply::close);
        unsettled.clear();
        output.discard();
    }

    void close() {
        try {
            discardOutput();
            channel.close();
            account(0, 0);
        } finally {
            session.connections.remove(this);
            session.lifecycle.finishIfDrained();
        }
    }
}
