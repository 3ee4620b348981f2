package io.jbinder.socket;

import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import io.jbinder.sys.Sockets;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.lang.foreign.ValueLayout;
import java.net.InetSocketAddress;
import java.net.ProtocolException;

/** A socket with its buffers and its peer, and the words with which it opens. */
final class Line {
    final PlainSocket socket;
    final Inbox inbox;
    final Outbox outbox;
    final Peer peer;

    private final Stream stream;

    /** What a client says first. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Hello(int version, boolean incoming, int descriptorMode, byte[] id) {}

    private Line(PlainSocket socket, Stream stream, Peer peer, Settings settings) {
        this.socket = socket;
        this.stream = stream;
        this.peer = peer;
        inbox = new Inbox(socket, stream, settings);
        outbox = new Outbox(socket, stream);
    }

    /** Runs the handshake of TLS, if that is set. The caller closes the socket if this throws. */
    static Line open(PlainSocket socket, Peer peer, Settings settings, boolean client, TimeLimit limit)
            throws IOException {
        Addresses.requireSafe(peer.address(), settings);
        peer.requireAllowed(socket.fd, settings, client);
        if (peer.address() instanceof InetSocketAddress) {
            Sockets.setOption(socket.fd, Sockets.IPPROTO_TCP, Sockets.TCP_NODELAY, 1);
            Sockets.setOption(socket.fd, Sockets.SOL_SOCKET, Sockets.SO_KEEPALIVE, 1);
        }
        if (settings.tls == null) {
            if (settings.passDescriptors && Addresses.isUnix(peer.address())) {
                socket.rights = new Rights();
            }
            return new Line(socket, socket, peer, settings);
        }
        TlsStream tls = new TlsStream(socket, settings.tls.engine(client, settings.serverName));
        try {
            return new Line(socket, tls, peer.with(tls.shakeHands(limit)), settings);
        } catch (IOException | RuntimeException failure) {
            tls.rest(true);
            throw failure;
        }
    }

    void putHello(Hello hello) {
        int bytes = Wire.HELLO_BYTES + hello.id.length;
        long at = outbox.reserve(bytes);
        Native.zero(at, Wire.HELLO_BYTES);
        Native.putInt(at, hello.version);
        Native.putInt(at, Wire.HELLO_OPTIONS, (hello.incoming ? Wire.OPTION_INCOMING : 0) | hello.descriptorMode << 8);
        Native.putChar(at + Wire.HELLO_ID_LENGTH, (char) hello.id.length);
        Native.copyFromArray(hello.id, 0, hello.id.length, ValueLayout.JAVA_BYTE, at + Wire.HELLO_BYTES);
        outbox.commit(bytes, true);
    }

    Hello readHello(TimeLimit limit) throws IOException {
        long at = inbox.take(Wire.HELLO_BYTES, limit);
        int version = Native.getInt(at);
        int options = Native.getInt(at, Wire.HELLO_OPTIONS);
        int length = Native.getChar(at + Wire.HELLO_ID_LENGTH);
        if (length != 0 && length != Wire.ID_BYTES) {
            throw new ProtocolException("the peer does not open as RPC binder does; only one side may be using TLS");
        }
        byte[] id = new byte[length];
        if (length > 0) Native.copyToArray(inbox.take(length, limit), ValueLayout.JAVA_BYTE, id, 0, length);
        return new Hello(version, (options & Wire.OPTION_INCOMING) != 0, options >> 8 & 0xff, id);
    }

    void putVersion(int version) {
        Native.putLong(outbox.reserve(Wire.ANSWER_BYTES), version);
        outbox.commit(Wire.ANSWER_BYTES, false);
    }

    int readVersion(TimeLimit limit) throws IOException {
        return Native.getInt(inbox.take(Wire.ANSWER_BYTES, limit));
    }

    void putInit() {
        Native.putLong(outbox.reserve(Wire.INIT_BYTES), Wire.INIT);
        outbox.commit(Wire.INIT_BYTES, false);
    }

    void readInit(TimeLimit limit) throws IOException {
        if (Native.getInt(inbox.take(Wire.INIT_BYTES, limit)) != Wire.INIT) {
            throw new ProtocolException("the peer's handshake lacks the mark of RPC binder");
        }
    }

    /** Writes what was put. */
    void send(TimeLimit limit) throws IOException {
        while (!outbox.push()) socket.await(Libc.POLLOUT, Waits.remaining(limit));
    }

    /** Gives back the buffers that are empty. */
    void rest() {
        inbox.rest(false);
        outbox.rest(false);
        stream.rest(false);
    }

    void close() {
        socket.close();
        inbox.rest(true);
        outbox.discard();
        stream.rest(true);
    }
}
