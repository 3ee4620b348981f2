package io.jbinder.socket;

import io.jbinder.socket.Stream.Patience;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** What has been read from a connection and not yet handled. It reads ahead, so that a message takes one read. */
final class Inbox extends Bytes {
    /** The longest that a brief read takes: two ticks of the slowest kernel clock. */
    private static final long BRIEF_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    /** A peer that answers within this is worth a virtual thread's carrier, since parking would double the call. */
    private static final long PROMPT_NANOS = TimeUnit.MICROSECONDS.toNanos(250);

    private static final int READS_BETWEEN_PAUSES = 512;
    /** At most one carrier of the JVM is held in that way. */
    private static final AtomicBoolean CARRIER_HELD = new AtomicBoolean();

    private final PlainSocket socket;
    private final Stream stream;
    private final Settings settings;
    private boolean prompt;
    private int reads;

    Inbox(PlainSocket socket, Stream stream, Settings settings) {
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
        if (isEmpty() && socket.rights != null && socket.rights.count() > 0) throw Rights.unlisted();
    }

    /** Reads once, and returns whether anything came. The first message is not whole yet. */
    boolean pull(Patience patience) throws IOException {
        boolean came = pull(needed(), patience);
        if (came) shareCarrier();
        return came;
    }

    /**
     * A virtual thread whose peer never lets it park would keep the others off its carrier. A yield is not enough: the
     * carrier takes the same thread from the same queue again, and never looks at the other queues.
     */
    private void shareCarrier() {
        if (Thread.currentThread().isVirtual() && ++reads % READS_BETWEEN_PAUSES == 0) Waits.park(1);
    }

    private boolean pull(int needed, Patience patience) throws IOException {
        if (isEmpty() || start + needed > buffer.capacity()) compact(needed);
        int count = stream.read(buffer.address() + end, buffer.capacity() - end, patience);
        end += count;
        return count > 0;
    }

    void awaitMessage(@Nullable TimeLimit limit) throws IOException {
        while (!hasMessage()) awaitMore(needed(), limit);
    }

    /** Waits for that many bytes of a handshake and drops them. They stay at the returned address until the next read. */
    long take(int bytes, TimeLimit limit) throws IOException {
        while (size() < bytes) awaitMore(bytes, limit);
        start += bytes;
        return address() - bytes;
    }

    private void awaitMore(int needed, @Nullable TimeLimit limit) throws IOException {
        boolean hasTime = Waits.remaining(limit) > BRIEF_NANOS;
        if (!Thread.currentThread().isVirtual()) {
            Patience patience = hasTime ? Patience.BRIEF : Patience.NONE;
            // Within a message the peer's pauses have a limit, even if the call has none.
            if (limit == null && isEmpty()) patience = Patience.ENDLESS;
            if (!pull(needed, patience)) awaitSlowly(needed, limit);
            return;
        }
        long began = System.nanoTime();
        boolean holding = hasTime && prompt && CARRIER_HELD.compareAndSet(false, true);
        boolean came;
        try {
            came = pull(needed, holding ? Patience.BRIEF : Patience.NONE);
        } finally {
            if (holding) CARRIER_HELD.set(false);
        }
        if (!came) awaitSlowly(needed, limit);
        prompt = System.nanoTime() - began < PROMPT_NANOS;
        if (came) shareCarrier();
    }

    private void awaitSlowly(int needed, @Nullable TimeLimit limit) throws IOException {
        long began = System.nanoTime();
        do {
            long nanos = Waits.remaining(limit);
            if (!isEmpty()) {
                nanos = Math.min(nanos, settings.timeoutNanos - (System.nanoTime() - began));
                if (nanos <= 0) throw new ProtocolException("the peer stopped in the middle of a message");
            }
            socket.await(Libc.POLLIN, nanos);
        } while (!pull(needed, Patience.NONE));
    }
}
