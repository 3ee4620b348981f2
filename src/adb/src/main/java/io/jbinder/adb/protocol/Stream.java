package io.jbinder.adb.protocol;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.Arrays;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One side of a descriptor that is carried as a stream: a thread that copies from a port to the peer, or from the peer
 * to a port. At most {@link #WINDOW} bytes are under way, so a stream that nobody reads holds up nothing else.
 */
final class Stream implements Runnable {
    private static final int WINDOW = 128 << 10;
    private static final int CHUNK = 32 << 10;
    private static final int PIPE_CAPACITY = 1 << 20;
    /** How soon a silent source notices that nobody listens any more. */
    private static final int POLL_MILLIS = 200;

    final int id;

    private final Streams streams;
    private final Endpoint endpoint;
    /** Null if none could be opened. */
    private final @Nullable Port port;

    private final boolean isSource;
    /** A pipe's reader may leave at any time, but a file that takes no more is a fault. */
    private final boolean isFile;

    private final Lock lock = new ReentrantLock();
    private final Condition changed = lock.newCondition();
    private final ByteArrayOutputStream received = new ByteArrayOutputStream();
    private long carried;
    private long credited;
    private boolean reading;
    private boolean peerClosed;
    private boolean closed;

    Stream(Streams streams, Endpoint endpoint, int id, @Nullable Port port, boolean isSource, boolean isFile) {
        this.streams = streams;
        this.endpoint = endpoint;
        this.id = id;
        this.port = port;
        this.isSource = isSource;
        this.isFile = isFile;
    }

    @Override
    public void run() {
        try {
            if (port != null && isSource) copyFrom(port);
            else if (port != null) copyTo(port);
        } catch (IOException e) {
            if (isSource || isFile) endpoint.warn("A stream through adb was cut short: " + e.getMessage());
        } finally {
            close();
            endpoint.outbox.add(new Frame(Frame.CLOSE, id, 0), true);
        }
    }

    void close() {
        lock.lock();
        try {
            closed = true;
            if (peerClosed) streams.remove(this);
            changed.signalAll();
        } finally {
            lock.unlock();
        }
        if (port != null) port.close();
    }

    private void copyFrom(Port source) throws IOException {
        byte[] buffer = new byte[CHUNK];
        while (awaitRoom()) {
            if (!source.awaitInput(POLL_MILLIS)) continue;
            noteRead(true, 0);
            int count = source.read(buffer, CHUNK);
            if (count < 0) return;
            noteRead(false, count);
            Frame frame = new Frame(Frame.DATA, id, 0);
            frame.data = Arrays.copyOf(buffer, count);
            endpoint.outbox.add(frame, true);
        }
    }

    private boolean awaitRoom() {
        lock.lock();
        try {
            while (!peerClosed && carried - credited > WINDOW - CHUNK) changed.awaitUninterruptibly();
            return !peerClosed;
        } finally {
            lock.unlock();
        }
    }

    private void noteRead(boolean underWay, int count) {
        lock.lock();
        try {
            reading = underWay;
            carried += count;
            changed.signalAll();
        } finally {
            lock.unlock();
        }
    }

    private void copyTo(Port sink) throws IOException {
        for (byte[] bytes = take(); bytes.length > 0; bytes = take()) {
            sink.write(bytes);
            lock.lock();
            try {
                credited += bytes.length;
            } finally {
                lock.unlock();
            }
            endpoint.outbox.add(new Frame(Frame.CREDIT, id, bytes.length), true);
        }
    }

    /** Empty at the end. What has come is written even after the connection has gone. */
    private byte[] take() {
        lock.lock();
        try {
            while (!peerClosed && received.size() == 0) changed.awaitUninterruptibly();
            byte[] bytes = received.toByteArray();
            received.reset();
            return bytes;
        } finally {
            lock.unlock();
        }
    }

    void receive(Frame frame) throws ProtocolException {
        lock.lock();
        try {
            Frame.require(!peerClosed, "more for a stream that it had closed");
            if (frame.kind == Frame.DATA) {
                carried += frame.data.length;
                Frame.require(!isSource && carried - credited <= WINDOW, "more of a stream than it was asked for");
                if (!closed) received.write(frame.data, 0, frame.data.length);
            } else if (frame.kind == Frame.CREDIT) {
                Frame.require(isSource && frame.code > 0 && frame.code <= carried - credited, "a wrong credit");
                credited += frame.code;
            } else {
                peerClosed();
            }
            changed.signalAll();
        } finally {
            lock.unlock();
        }
    }

    void peerClosed() {
        lock.lock();
        try {
            peerClosed = true;
            if (closed) streams.remove(this);
            changed.signalAll();
        } finally {
            lock.unlock();
        }
    }

    /** Waits until the peer has written all that is in the source now, although its writer may go on. */
    void flush() {
        lock.lock();
        try {
            long most = carried + CHUNK + PIPE_CAPACITY;
            while (!peerClosed && credited < most && (credited < carried || hasMore())) changed.awaitUninterruptibly();
        } catch (IOException e) {
            // The copying thread meets the same failure, and reports it.
        } finally {
            lock.unlock();
        }
    }

    private boolean hasMore() throws IOException {
        return port != null && !closed && (reading || port.awaitInput(0));
    }
}
