package io.jbinder.socket;

import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import io.jbinder.sys.Sockets;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.lang.foreign.ValueLayout;
import java.net.InetSocketAddress;
import java.net.ProtocolException;

/** A socket with its buffers and its peer, and the handshake with which it opens. */
final class Channel {
    final PlainSocket socket;
    final InputBuffer input;
    final OutputBuffer output;
    final Peer peer;

    private final Stream stream;

    /** What a client says first. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record ConnectionHeader(int version, boolean incoming, int descriptorMode, byte[] id) {}

    private Channel(PlainSocket socket, Stream stream, Peer peer, Settings settings) {
        this.socket = socket;
        this.stream = stream;
        this.peer = peer;
        input = new InputBuffer(socket, stream, settings);
        output = new OutputBuffer(socket, stream);
    }

    /** Runs the handshake of TLS, if that is set. The caller closes the socket if this throws. */
    static Channel open(PlainSocket socket, Peer peer, Settings settings, boolean client, TimeLimit limit)
            throws IOException {
        Addresses.requireSafe(peer.address(), settings);
        peer.requireAllowed(socket.fd, settings, client);
        if (peer.address() instanceof InetSocketAddress) {
            Sockets.setOption(socket.fd, Sockets.IPPROTO_TCP, Sockets.TCP_NODELAY, 1);
            Sockets.setOption(socket.fd, Sockets.SOL_SOCKET, Sockets.SO_KEEPALIVE, 1);
        }
        if (settings.tls == null) {
            if (settings.passDescriptors && Addresses.isUnix(peer.address())) {
                socket.rights = new ScmRights();
            }
            return new Channel(socket, socket, peer, settings);
        }
        TlsStream tls = new TlsStream(socket, settings.tls.engine(client, settings.serverName));
        try {
            return new Channel(socket, tls, peer.with(tls.shakeHands(limit)), settings);
        } catch (IOException | RuntimeException failure) {
            tls.rest(true);
            throw failure;
        }
    }

    void putHeader(ConnectionHeader header) {
        int bytes = Wire.CONNECTION_HEADER_BYTES + header.id.length;
        long at = output.reserve(bytes);
        Native.zero(at, Wire.CONNECTION_HEADER_BYTES);
        Native.putInt(at, header.version);
        Native.putInt(
                at,
                Wire.CONNECTION_HEADER_OPTIONS,
                (header.incoming ? Wire.OPTION_INCOMING : 0) | header.descriptorMode << 8);
        Native.putChar(at + Wire.CONNECTION_HEADER_ID_LENGTH, (char) header.id.length);
        Native.copyFromArray(header.id, 0, header.id.length, ValueLayout.JAVA_BYTE, at + Wire.CONNECTION_HEADER_BYTES);
        output.commit(bytes, true);
    }

    ConnectionHeader readHeader(TimeLimit limit) throws IOException {
        long at = input.take(Wire.CONNECTION_HEADER_BYTES, limit);
        int version = Native.getInt(at);
        int options = Native.getInt(at, Wire.CONNECTION_HEADER_OPTIONS);
        int length = Native.getChar(at + Wire.CONNECTION_HEADER_ID_LENGTH);
        if (length != 0 && length != Wire.ID_BYTES) {
            throw new ProtocolException("the peer does not open as RPC binder does; only one side may be using TLS");
        }
        byte[] id = new byte[length];
        if (length > 0) Native.copyToArray(input.take(length, limit), ValueLayout.JAVA_BYTE, id, 0, length);
        return new ConnectionHeader(version, (options & Wire.OPTION_INCOMING) != 0, options >> 8 & 0xff, id);
    }

    void putVersion(int version) {
        Native.putLong(output.reserve(Wire.ANSWER_BYTES), version);
        output.commit(Wire.ANSWER_BYTES, false);
    }

    int readVersion(TimeLimit limit) throws IOException {
        return Native.getInt(input.take(Wire.ANSWER_BYTES, limit));
    }

    void putInit() {
        Native.putLong(output.reserve(Wire.INIT_BYTES), Wire.INIT);
        output.commit(Wire.INIT_BYTES, false);
    }

    void readInit(TimeLimit limit) throws IOException {
        if (Native.getInt(input.take(Wire.INIT_BYTES, limit)) != Wire.INIT) {
            throw new ProtocolException("the peer's handshake lacks the mark of RPC binder");
        }
    }

    /** Writes what was put. */
    void send(TimeLimit limit) throws IOException {
        while (!output.push()) socket.await(Libc.POLLOUT, Waits.remaining(limit));
    }

    /** The memory that it holds. */
    long bytes() {
        return (long) input.buffer.capacity() + output.buffer.capacity() + stream.bytes();
    }

    /** The descriptors on their way in or out. */
    int descriptors() {
        return output.descriptors() + (socket.rights == null ? 0 : socket.rights.count());
    }

    /** Gives back the buffers that are empty. */
    void trim() {
        input.rest(false);
        output.rest(false);
        stream.rest(false);
    }

    void close() {
        socket.close();
        input.rest(true);
        output.discard();
        stream.rest(true);
    }
}
