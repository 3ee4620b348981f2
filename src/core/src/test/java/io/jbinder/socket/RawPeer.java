package io.jbinder.socket;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.jbinder.ParcelFileDescriptor;
import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Sockets;
import io.jbinder.transport.TimeLimit;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;

/** A peer that says exactly the bytes that a test gives it. Its numbers are written out, and are not {@link Wire}'s. */
final class RawPeer implements AutoCloseable {
    static final byte[] INIT = {'c', 'c', 'i', 0, 0, 0, 0, 0};

    final PlainSocket socket;

    private RawPeer(PlainSocket socket) {
        this.socket = socket;
        socket.rights = new ScmRights();
    }

    static RawPeer connect(SocketAddress address) throws IOException {
        return new RawPeer(Endpoints.connect(address, patience()));
    }

    static RawPeer over(ParcelFileDescriptor socket) throws IOException {
        return new RawPeer(PlainSocket.adopt(new Descriptor(socket.detachFd())));
    }

    /** Starts a session and asks for the root, which is then address (3, 0). */
    static RawPeer session(SocketAddress address, int version, int descriptorMode) throws IOException {
        RawPeer peer = connect(address);
        peer.send(join(words(version, descriptorMode << 8, 0, 0), INIT, words(0, 40, 0, 0), new byte[40]));
        peer.read(8);
        peer.readMessage();
        return peer;
    }

    /** Adds a connection to the session, which is of version 1 or 2. */
    RawPeer another(SocketAddress address, boolean incoming) throws IOException {
        RawPeer peer = connect(address);
        peer.send(joining(incoming));
        if (!incoming) peer.send(INIT);
        return peer;
    }

    /** The header with which a connection joins this session. */
    byte[] joining(boolean incoming) throws IOException {
        send(message(0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0));
        return join(words(2, incoming ? 1 : 0, 0, 32 << 16), words(Arrays.copyOfRange(readMessage(), 10, 18)));
    }

    /** What a server says up to and including its root, (3, 0). */
    static byte[] serverOpening(int version) {
        return join(
                words(version, 0),
                reply(version, 1),
                reply(version, 4, 0x64696469),
                version == 2 ? message(1, 0, 16, 0, 0, 0, 1, 3, 0, 12, 0) : reply(version, 1, 3, 0, 12));
    }

    private static byte[] reply(int version, int... parcel) {
        return frame(1, join(version == 0 ? words(0) : words(0, 4 * parcel.length, 0, 0, 0), words(parcel)));
    }

    static byte[] message(int command, int... body) {
        return frame(command, words(body));
    }

    static byte[] frame(int command, byte[] body) {
        return join(words(command, body.length, 0, 0), body);
    }

    /** A call of code 1 to the root, in version 1 or 2. A negative number makes it two-way. */
    static byte[] callRoot(int number, int[] parcel, int... table) {
        return frame(
                0,
                join(
                        words(3, 0, 1, number < 0 ? 0 : 1, Math.max(0, number), 0, 4 * parcel.length, 0, 0, 0),
                        words(parcel),
                        words(table)));
    }

    static byte[] words(int... words) {
        ByteBuffer bytes = ByteBuffer.allocate(4 * words.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asIntBuffer().put(words);
        return bytes.array();
    }

    static byte[] join(byte[]... parts) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (byte[] part : parts) out.writeBytes(part);
        return out.toByteArray();
    }

    private static TimeLimit patience() {
        return new TimeLimit(TimeUnit.SECONDS.toNanos(60), null);
    }

    /** The descriptors go with the first byte. */
    void send(byte[] bytes, int... fds) throws IOException {
        TimeLimit limit = patience();
        Descriptor[] attached = Arrays.stream(fds).mapToObj(Descriptor::new).toArray(Descriptor[]::new);
        try (Arena arena = Arena.ofConfined()) {
            long at = arena.allocateFrom(JAVA_BYTE, bytes).address();
            for (int sent = 0; sent < bytes.length; ) {
                int count = sent == 0 && fds.length > 0
                        ? socket.write(at, bytes.length, attached)
                        : socket.write(at + sent, bytes.length - sent);
                if (count == 0) socket.await(Libc.POLLOUT, Waits.remaining(limit));
                sent += count;
            }
        }
    }

    byte[] read(int bytes) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment room = arena.allocate(bytes);
            for (int got = 0; got < bytes; ) got += readSome(room.asSlice(got));
            return room.toArray(JAVA_BYTE);
        }
    }

    private int readSome(MemorySegment room) throws IOException {
        TimeLimit limit = patience();
        while (true) {
            int count = socket.read(room.address(), (int) room.byteSize(), false);
            if (count > 0) return count;
            socket.await(Libc.POLLIN, Waits.remaining(limit));
        }
    }

    /** A header and its body. */
    int[] readMessage() throws IOException {
        byte[] header = read(16);
        byte[] body =
                read(ByteBuffer.wrap(header).order(ByteOrder.LITTLE_ENDIAN).getInt(4));
        int[] words = new int[4 + body.length / 4];
        ByteBuffer.wrap(join(header, body))
                .order(ByteOrder.LITTLE_ENDIAN)
                .asIntBuffer()
                .get(words);
        return words;
    }

    /** Reads until the other side hangs up, and returns how many bytes came. */
    long awaitEnd() throws IOException {
        long total = 0;
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment room = arena.allocate(4096);
            while (true) {
                total += readSome(room);
                socket.rights.close();
            }
        } catch (EOFException end) {
            return total;
        }
    }

    void finish() {
        socket.shutDown(Sockets.SHUT_WR);
    }

    @Override
    public void close() {
        socket.close();
    }
}
