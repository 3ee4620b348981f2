package io.jbinder.socket;

import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLEngineResult.Status;
import javax.net.ssl.SSLException;

/** TLS over a socket, a record at a time. */
final class TlsStream implements Stream {
    private final PlainSocket socket;
    private final SSLEngine engine;
    private final Records received = new Records();
    private final Records opened = new Records();
    private final Records sealed = new Records();

    TlsStream(PlainSocket socket, SSLEngine engine) {
        this.socket = socket;
        this.engine = engine;
    }

    /** Returns the peer's certificate. */
    X509Certificate shakeHands(TimeLimit limit) throws IOException {
        try {
            engine.beginHandshake();
            while (true) {
                long nanos = Waits.remaining(limit);
                HandshakeStatus status = engine.getHandshakeStatus();
                if (!push()) socket.await(Libc.POLLOUT, nanos);
                else if (status == HandshakeStatus.NOT_HANDSHAKING) break;
                else if (status == HandshakeStatus.NEED_WRAP) wrap(ByteBuffer.allocate(0));
                else if (!unwrap() && !receive(Patience.NONE)) socket.await(Libc.POLLIN, nanos);
            }
            return (X509Certificate) engine.getSession().getPeerCertificates()[0];
        } catch (SSLException failure) {
            sendAlert();
            throw failure;
        }
    }

    private void sendAlert() {
        try {
            if (push())
                sealed.end += engine.wrap(ByteBuffer.allocate(0), sealed.room()).bytesProduced();
            push();
        } catch (IOException gone) {
            // The peer then learns only that we hung up.
        }
    }

    @Override
    public int read(long address, int bytes, Patience patience) throws IOException {
        boolean mayReceive = true;
        while (opened.isEmpty()) {
            if (unwrap()) continue;
            // Once only, so that records without data cannot keep the caller from its deadline.
            if (!mayReceive || !receive(patience)) return 0;
            mayReceive = false;
        }
        int count = Math.min(bytes, opened.size());
        Native.copy(opened.address(), address, count);
        Native.zero(opened.address(), count);
        opened.start += count;
        return count;
    }

    private boolean receive(Patience patience) throws IOException {
        int room = received.room().remaining();
        if (room == 0) throw new SSLException("the peer sent a TLS record that is too long");
        int count = socket.read(received.buffer.address() + received.end, room, patience);
        received.end += count;
        return count > 0;
    }

    /** Returns false if no whole record has come. */
    private boolean unwrap() throws IOException {
        if (received.isEmpty()) return false;
        SSLEngineResult result = engine.unwrap(received.content(), opened.room());
        received.start += result.bytesConsumed();
        opened.end += result.bytesProduced();
        finish(result);
        // An update of the keys may want an answer before anything more is read.
        if (result.bytesConsumed() == 0 && engine.getHandshakeStatus() == HandshakeStatus.NEED_WRAP && push()) {
            wrap(ByteBuffer.allocate(0));
            push();
            return true;
        }
        return result.bytesConsumed() > 0;
    }

    @Override
    public int write(long address, int bytes) throws IOException {
        int taken = 0;
        while (taken < bytes && push()) {
            taken += wrap(Native.view(address + taken, bytes - taken).asByteBuffer());
        }
        return taken;
    }

    private int wrap(ByteBuffer plain) throws IOException {
        SSLEngineResult result = engine.wrap(plain, sealed.room());
        sealed.end += result.bytesProduced();
        finish(result);
        return result.bytesConsumed();
    }

    private void finish(SSLEngineResult result) throws IOException {
        if (result.getStatus() == Status.CLOSED) throw PlainSocket.hungUp();
        if (result.getStatus() == Status.BUFFER_OVERFLOW) throw new SSLException("a TLS record is too long");
        for (Runnable task = engine.getDelegatedTask(); task != null; task = engine.getDelegatedTask()) task.run();
    }

    @Override
    public boolean push() throws IOException {
        if (!sealed.isEmpty()) sealed.start += socket.write(sealed.address(), sealed.size());
        return sealed.isEmpty();
    }

    @Override
    public void rest(boolean forGood) {
        received.rest(forGood);
        opened.rest(forGood);
        sealed.rest(forGood);
    }

    private static final class Records extends Bytes {
        /** The longest record has a little over 16 KiB. */
        private static final int CAPACITY = 32 * 1024;

        ByteBuffer content() {
            return Native.view(address(), size()).asByteBuffer();
        }

        ByteBuffer room() {
            compact(CAPACITY);
            return Native.view(buffer.address() + end, (long) CAPACITY - end).asByteBuffer();
        }
    }
}
