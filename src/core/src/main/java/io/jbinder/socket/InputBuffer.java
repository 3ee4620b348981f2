package io.jbinder.socket;

import io.jbinder.memory.Buffer;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** What has been read from a connection and not yet handled. It reads ahead, so that a message takes one read. */
final class InputBuffer extends ByteQueue {
    /** The longest that a waiting read takes: two ticks of the slowest kernel clock. */
    private static final long WAITING_READ_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    /** About what it costs to put a thread to sleep and to wake it on an idle processor. */
    private static final long SPIN_NANOS = TimeUnit.MICROSECONDS.toNanos(50);
    /** Spinning in vain takes at most one part in so many of a thread's time. */
    private static final int SPIN_SHARE = 50;

    private static final int READS_BETWEEN_PAUSES = 512;

    /** One for all connections, since on a busy machine each new one would lose a time slice to learn it. */
    private static volatile long nextSpin = System.nanoTime();

    private final PlainSocket socket;
    private final Stream stream;
    private final Settings settings;
    /** Set while a part of a message is here. */
    private @Nullable TimeLimit messageLimit;

    private int reads;

    InputBuffer(PlainSocket socket, Stream stream, Settings settings) {
        this.socket = socket;
        this.stream = stream;
        this.settings = settings;
    }

    /** The first message's command, once its header is here. */
    int command() {
        return Native.getInt(address());
    }

    int bodySize() {
        return Native.getInt(address(), Wire.BODY_SIZE);
    }

    long body() {
        return address() + Wire.HEADER_BYTES;
    }

    /** For a whole TRANSACT. */
    boolean isOneway() {
        return bodySize() >= Wire.CALL_BYTES && (Native.getInt(body(), Wire.CALL_FLAGS) & Wire.ONE_WAY) != 0;
    }

    void requireBody(int fixedBytes) throws ProtocolException {
        if (bodySize() < fixedBytes) {
            throw new ProtocolException("the peer sent command " + command() + " with only " + bodySize() + " bytes");
        }
    }

    boolean hasHeader() {
        return size() >= Wire.HEADER_BYTES;
    }

    boolean hasMessage() throws ProtocolException {
        return size() >= needed();
    }

    /** The size of the first message, as far as it is known. */
    private int needed() throws ProtocolException {
        if (!hasHeader()) return Wire.HEADER_BYTES;
        if (Integer.compareUnsigned(command(), Wire.DEC_STRONG) > 0) {
            throw new ProtocolException("the peer sent the unknown command " + Integer.toUnsignedString(command()));
        }
        if (Integer.compareUnsigned(bodySize(), settings.mostReceived()) > 0) {
            throw new ProtocolException("the peer sent a message of " + Integer.toUnsignedString(bodySize())
                    + " bytes, and the limit is " + settings.mostReceived());
        }
        return Wire.HEADER_BYTES + bodySize();
    }

    /** How much more memory the first message needs. */
    int growth() throws ProtocolException {
        return !hasHeader() || needed() <= buffer.capacity() ? 0 : Buffer.capacityFor(needed()) - buffer.capacity();
    }

    /** Takes that memory. The time that this side took to find it is not the peer's. */
    void grow() throws ProtocolException {
        compact(needed());
        messageLimit = null;
    }

    /** Whether the first message is the only one, and its parcel is large and fills at least half of the memory. */
    boolean isMostly(int parcelBytes) {
        return parcelBytes >= Math.max(LEAST_UNCOPIED, buffer.capacity() / 2)
                && size() == Wire.HEADER_BYTES + bodySize();
    }

    /** Drops the first message, whose descriptors have been taken. */
    void skipMessage(boolean wipe) throws ProtocolException {
        int bytes = Wire.HEADER_BYTES + bodySize();
        if (wipe) Native.zero(address(), bytes);
        start += bytes;
        if (isEmpty() && socket.rights != null && socket.rights.count() > 0) throw ScmRights.unlisted();
    }

    /**
     * Reads once, and returns whether anything came. The first message is not whole yet.
     *
     * @param wait whether to wait a tick or two of the kernel's clock
     */
    boolean fill(boolean wait) throws IOException {
        boolean came = read(needed(), wait);
        if (hasMessage() || (isEmpty() && !stream.hasPartialInput())) {
            messageLimit = null;
        } else if (messageLimit == null) {
            messageLimit = new TimeLimit(settings.timeoutNanos, null);
        } else if (messageLimit.remainingNanos() <= 0) {
            throw new ProtocolException("the peer is too slow, or has stopped in the middle of a message");
        }
        if (came) shareCarrier();
        return came;
    }

    /** The time that is left for the rest of a message that has begun. */
    long remainingNanos() {
        return messageLimit == null ? Waits.FOR_EVER : messageLimit.remainingNanos();
    }

    /**
     * A virtual thread whose peer never lets it park would keep the others off its carrier. A yield is not enough: the
     * carrier takes the same thread from the same queue again, and never looks at the other queues.
     */
    private void shareCarrier() {
        if (Thread.currentThread().isVirtual() && ++reads % READS_BETWEEN_PAUSES == 0) Waits.park(1);
    }

    private boolean read(int needed, boolean wait) throws IOException {
        if (isEmpty() || start + needed > buffer.capacity()) compact(needed);
        int count = stream.read(buffer.address() + end, buffer.capacity() - end, wait);
        end += count;
        return count > 0;
    }

    /** It times out only when the socket has run dry, so that the poller can take over. */
    void awaitMessage(@Nullable TimeLimit limit) throws IOException {
        // A virtual thread never waits in a read, where it would hold its carrier.
        boolean platform = !Thread.currentThread().isVirtual();
        while (!hasMessage()) {
            if (spin() || fill(platform && (limit == null || limit.remainingNanos() > WAITING_READ_NANOS))) continue;
            awaitInput(limit);
        }
    }

    /** Reads for a moment without sleeping, unless that was in vain lately. Returns whether anything came. */
    boolean spin() throws IOException {
        return spin(0);
    }

    private boolean spin(int handshakeBytes) throws IOException {
        long began = System.nanoTime();
        if (began - nextSpin < 0) return false;
        while (true) {
            // The peer may be waiting for this very processor.
            Libc.schedYield();
            boolean came = handshakeBytes > 0 ? read(handshakeBytes, false) : fill(false);
            long spent = System.nanoTime() - began;
            if (spent > SPIN_NANOS) nextSpin = began + SPIN_SHARE * spent;
            if (came || spent > SPIN_NANOS) return came;
        }
    }

    private void awaitInput(@Nullable TimeLimit limit) throws IOException {
        socket.await(Libc.POLLIN, Math.min(Waits.remaining(limit), remainingNanos()));
    }

    /** Waits for that many bytes of a handshake and drops them. They stay at the returned address until the next read. */
    long take(int bytes, TimeLimit limit) throws IOException {
        while (size() < bytes) {
            if (!spin(bytes) && !read(bytes, false)) socket.await(Libc.POLLIN, Waits.remaining(limit));
        }
        start += bytes;
        return address() - bytes;
    }
}
