package io.jbinder.socket;

import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import io.jbinder.transport.TimeLimit;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.cert.CertPathValidatorException;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLEngineResult;
import javax.net.ssl.SSLEngineResult.HandshakeStatus;
import javax.net.ssl.SSLEngineResult.Status;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSession;

/** TLS over a socket, a record at a time. */
final class TlsStream implements Stream {
    /** The JDK names the peer's alert only in its message. */
    private static final Pattern REFUSAL =
            Pattern.compile("Received fatal alert: (\\w*certificate\\w*|unknown_ca|access_denied|decrypt_error)");

    private final PlainSocket socket;
    private final SSLEngine engine;
    private final Records received = new Records();
    private final Records opened = new Records();
    private final Records sealed = new Records();
    /** Whether data has come, which shows that the peer has accepted us. */
    private boolean established;

    TlsStream(PlainSocket socket, SSLEngine engine) {
        this.socket = socket;
        this.engine = engine;
    }

    /** Returns the peer's certificate. A client learns only from its first read or write that its own was refused. */
    X509Certificate shakeHands(TimeLimit limit) throws IOException {
        try {
            engine.beginHandshake();
            while (true) {
                long nanos = Waits.remaining(limit);
                // No ticket is issued for an invalid session, and so no client can resume past the trust manager.
                SSLSession pending = engine.getHandshakeSession();
                if (pending != null && !engine.getUseClientMode()) pending.invalidate();
                HandshakeStatus status = engine.getHandshakeStatus();
                if (!push()) socket.await(Libc.POLLOUT, nanos);
                else if (status == HandshakeStatus.NOT_HANDSHAKING) break;
                else if (status == HandshakeStatus.NEED_WRAP) wrap(ByteBuffer.allocate(0));
                else if (!unwrap() && !receive(false)) socket.await(Libc.POLLIN, nanos);
            }
            X509Certificate shown = (X509Certificate) engine.getSession().getPeerCertificates()[0];
            // The JDK's own trust manager passes a certificate that is itself in the trust store, whatever its dates.
            String fault = TlsTrust.faultInDates(shown);
            if (fault != null) throw new NotTrustedException(fault, null);
            return shown;
        } catch (SSLException failure) {
            sendAlert();
            throw explain(failure);
        }
    }

    /** Tells a refused certificate, on either side, from other failures before the peer's first data. */
    private IOException explain(IOException failure) {
        if (established) return failure;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (!(cause instanceof CertificateException)) continue;
            String hint = engine.getUseClientMode() && engine.getPeerHost() == null
                    ? "; this address has no host name, so an issuer's word counts only with tls(tls, serverName)"
                    : "";
            return new NotTrustedException("we do not trust the peer: " + describe(cause) + hint, failure);
        }
        Matcher alert = REFUSAL.matcher(String.valueOf(failure.getMessage()));
        Certificate[] own = engine.getSession().getLocalCertificates();
        String fault = own == null ? null : TlsTrust.faultInDates((X509Certificate) own[0]);
        if (fault != null) return new NotTrustedException("the peer does not trust us: " + fault, failure);
        if (!alert.find()) return failure;
        return new NotTrustedException("the peer does not trust our certificate (" + alert.group(1) + ")", failure);
    }

    /** Of a certificate that is out of date, the JDK says only that a check failed. */
    private static String describe(Throwable refusal) {
        if (refusal.getCause() instanceof CertPathValidatorException invalid && invalid.getCertPath() != null) {
            for (Certificate link : invalid.getCertPath().getCertificates()) {
                String fault = TlsTrust.faultInDates((X509Certificate) link);
                if (fault != null) return fault;
            }
        }
        return String.valueOf(refusal.getMessage());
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
    public int read(long address, int bytes, boolean wait) throws IOException {
        boolean mayReceive = true;
        try {
            while (opened.isEmpty()) {
                if (unwrap()) continue;
                // Once only, so that records without data cannot keep the caller from its deadline.
                if (!mayReceive || !receive(wait)) return 0;
                mayReceive = false;
            }
        } catch (SSLException | EOFException failure) {
            throw explain(failure);
        }
        established = true;
        int count = Math.min(bytes, opened.size());
        Native.copy(opened.address(), address, count);
        Native.zero(opened.address(), count);
        opened.start += count;
        return count;
    }

    private boolean receive(boolean wait) throws IOException {
        int room = received.room().remaining();
        if (room == 0) throw new SSLException("the peer sent a TLS record that is too long");
        int count = socket.read(received.buffer.address() + received.end, room, wait);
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
        try {
            if (!sealed.isEmpty()) sealed.start += socket.write(sealed.address(), sealed.size());
            return sealed.isEmpty();
        } catch (EOFException hungUp) {
            throw established ? hungUp : explain(lastAlert(hungUp));
        }
    }

    /** A peer that refuses us may hang up before we have written all, and its alert then waits to be read. */
    private IOException lastAlert(EOFException hungUp) {
        try {
            if (received.isEmpty()) receive(false);
            for (int taken = 1; taken > 0 && !received.isEmpty(); received.start += taken) {
                taken = engine.unwrap(received.content(), opened.room()).bytesConsumed();
            }
        } catch (IOException last) {
            if (last instanceof SSLException) return last;
        }
        return hungUp;
    }

    @Override
    public boolean hasPartialInput() {
        return !received.isEmpty();
    }

    @Override
    public int bytes() {
        return received.buffer.capacity() + opened.buffer.capacity() + sealed.buffer.capacity();
    }

    @Override
    public void rest(boolean forGood) {
        received.rest(forGood);
        opened.rest(forGood);
        sealed.rest(forGood);
    }

    private static final class Records extends ByteQueue {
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
