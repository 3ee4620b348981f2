package io.jbinder;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Mutex;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The second descriptor of one of Android's "reliable" pipes. Each end sends at most one packet on it, to say how it was
 * closed: a big-endian status, and for an error its message. Nothing here waits.
 */
final class StatusSocket {
    static final int CLOSED = 0;
    static final int FAILED = 1;
    static final int DETACHED = 2;

    private static final int LEAKED = 3;
    private static final int DEAD = -2;
    private static final int MOST_BYTES = 1024;

    private record Status(int code, String message) {}

    final ParcelFileDescriptor socket;
    private final Mutex lock = new Mutex();
    private @Nullable Status received;

    StatusSocket(ParcelFileDescriptor socket) {
        this.socket = socket;
    }

    /** Throws if the other end has gone in any way but a plain close. */
    void check() throws IOException {
        try (var _ = lock.lockWithStackCheck()) {
            receive();
            if (received == null) return;
            switch (received.code()) {
                case CLOSED -> {}
                case FAILED -> throw new IOException("Remote error: " + received.message());
                case DETACHED -> throw new ParcelFileDescriptor.FileDescriptorDetachedException();
                case LEAKED -> throw new IOException("The other end was garbage-collected without being closed");
                case DEAD -> throw new IOException("The other end died, or was dropped without being closed");
                default -> throw new IOException("The other end was closed with the unknown status " + received.code());
            }
        }
    }

    /** Keeps what the other end has said so far for {@link #check}. A failure to send means that it is gone. */
    void close(int status, String message) {
        try (var _ = lock.lockWithStackCheck()) {
            receive();
            if (socket.isOpen() && received == null) {
                byte[] text = message.getBytes(UTF_8);
                int length = Math.min(text.length, MOST_BYTES - Integer.BYTES);
                try (Arena arena = Arena.ofConfined()) {
                    MemorySegment packet = arena.allocate(Integer.BYTES + length);
                    packet.asByteBuffer().putInt(status).put(text, 0, length);
                    Libc.send(
                            socket.getFd(), packet.address(), packet.byteSize(), Libc.MSG_DONTWAIT | Libc.MSG_NOSIGNAL);
                }
            }
            socket.close();
        }
    }

    /** Leaves it to whoever else holds this end to say how it was closed. */
    void abandon() {
        try (var _ = lock.lockWithStackCheck()) {
            socket.close();
        }
    }

    private void receive() {
        if (received != null || !socket.isOpen()) return;
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment room = arena.allocate(MOST_BYTES);
            long length = Libc.recv(socket.getFd(), room.address(), MOST_BYTES, Libc.MSG_DONTWAIT);
            if (length == -Errno.EAGAIN) return;
            if (length < Integer.BYTES) {
                received = new Status(DEAD, "");
                return;
            }
            ByteBuffer packet = ByteBuffer.wrap(room.asSlice(0, length).toArray(JAVA_BYTE));
            received = new Status(packet.getInt(), UTF_8.decode(packet).toString());
        }
    }
}
