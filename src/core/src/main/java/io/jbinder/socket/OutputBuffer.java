package io.jbinder.socket;

import io.jbinder.memory.Descriptor;
import io.jbinder.socket.state.AddressTable;
import io.jbinder.sys.Native;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;

/** What is still to be written to a connection. It holds whole messages, so another thread can finish the writing. */
final class OutputBuffer extends ByteQueue implements AddressTable.Sink {
    private final PlainSocket socket;
    private final Stream stream;
    private final Deque<Attachment> attachments = new ArrayDeque<>(1);
    /** How many bytes the stream has taken, ever. */
    private long written;

    private int descriptors;
    private boolean flushed = true;
    private boolean sensitive;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Attachment(long position, Descriptor[] descriptors) {}

    OutputBuffer(PlainSocket socket, Stream stream) {
        this.socket = socket;
        this.stream = stream;
    }

    /** The address for the next message, which counts only once it is committed. */
    long reserve(int bytes) {
        if (isEmpty() || end + bytes > buffer.capacity()) compact(size() + bytes);
        return buffer.address() + end;
    }

    /** Has descriptors go with the first byte of the reserved message, and takes over their counts. */
    void attach(Descriptor[] attached) {
        attachments.add(new Attachment(written + size(), attached));
        descriptors += attached.length;
    }

    void commit(int bytes, boolean wipe) {
        end += bytes;
        flushed = false;
        sensitive |= wipe;
    }

    /** Commits a reserved message whose end still lies elsewhere, and copies only what the socket does not take now. */
    void commit(int bytes, long tail, int tailBytes) {
        commit(bytes - tailBytes, false);
        int sent = 0;
        try {
            if (attachments.isEmpty() && !sensitive) sent = stream.write(address(), size(), tail, tailBytes);
        } catch (IOException gone) {
            // The next push fails too, and its caller ends the session.
        }
        int skipped = Math.max(0, sent - size());
        Native.copy(tail + skipped, buffer.address() + end + skipped, tailBytes - skipped);
        end += tailBytes;
        start += sent;
        written += sent;
    }

    @Override
    public void decStrong(long address, int amount) {
        long at = reserve(Wire.HEADER_BYTES + Wire.DEC_BYTES);
        putHeader(at, Wire.DEC_STRONG, Wire.DEC_BYTES);
        Native.putLong(at, Wire.HEADER_BYTES, address);
        Native.putLong(at, Wire.HEADER_BYTES + Wire.DEC_AMOUNT, amount);
        commit(Wire.HEADER_BYTES + Wire.DEC_BYTES, false);
    }

    static void putHeader(long at, int command, int bodySize) {
        Native.putLong(at, (long) bodySize << 32 | command);
        Native.putLong(at, Long.BYTES, 0);
    }

    /** Whether all has reached the kernel. */
    boolean isFlushed() {
        return flushed;
    }

    /** How many descriptors wait to be sent. */
    int descriptors() {
        return descriptors;
    }

    /** Writes what the socket takes without waiting, and returns whether that was all. */
    boolean push() throws IOException {
        while (!isEmpty()) {
            int count = attachments.isEmpty() ? stream.write(address(), size()) : writeAroundDescriptors();
            if (count == 0) return false;
            if (sensitive) Native.zero(address(), count);
            start += count;
            written += count;
        }
        if (!stream.push()) return false;
        flushed = true;
        sensitive = false;
        return true;
    }

    /** libbinder collects descriptors only with a command's header, so no other command may lead their write. */
    private int writeAroundDescriptors() throws IOException {
        Attachment next = attachments.element();
        if (next.position > written) return socket.write(address(), (int) (next.position - written));
        int bytes = Wire.HEADER_BYTES + Native.getInt(address(), Wire.BODY_SIZE);
        int count = socket.write(address(), bytes, next.descriptors);
        if (count > 0) dropFirstAttachment();
        return count;
    }

    private void dropFirstAttachment() {
        Descriptor[] attached = attachments.remove().descriptors;
        descriptors -= attached.length;
        for (Descriptor descriptor : attached) descriptor.drop();
    }

    void discard() {
        while (!attachments.isEmpty()) dropFirstAttachment();
        if (sensitive) Native.zero(address(), size());
        rest(true);
        flushed = true;
    }
}
