package io.jbinder.socket;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Mutex;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** A connected Unix socket over which the client sends one end of a socket pair for each connection. */
final class Bootstrap implements Client.Route, Listener.Source {
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private final PlainSocket socket;
    private final Peer peer;
    private final Mutex lock = new Mutex();
    private boolean closed;

    private Bootstrap(PlainSocket socket, Peer peer) {
        this.socket = socket;
        this.peer = peer;
    }

    /** Takes over the count of {@code descriptor}, also if it throws. */
    static Bootstrap over(Descriptor descriptor, Settings settings) throws IOException {
        PlainSocket socket = PlainSocket.adopt(descriptor);
        try {
            if (settings.tls != null) throw new IllegalArgumentException("Unix bootstrap does not go with TLS");
            Peer peer = Peer.of(socket.fd);
            if (!Addresses.isUnix(peer.address())) throw new IOException("it is no Unix socket");
            return new Bootstrap(socket, peer);
        } catch (IOException | RuntimeException failure) {
            socket.close();
            throw failure;
        }
    }

    @Override
    public PlainSocket connect(TimeLimit limit) throws IOException {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment pair = arena.allocate(JAVA_INT, 2);
            long zeros = arena.allocate(JAVA_INT).address();
            Endpoints.check(Libc.socketpair(pair.address()));
            Descriptor ours = new Descriptor(pair.getAtIndex(JAVA_INT, 0));
            Descriptor theirs = new Descriptor(pair.getAtIndex(JAVA_INT, 1));
            try {
                while (!send(zeros, theirs)) Waits.park(Math.min(RETRY_NANOS, Waits.remaining(limit)));
                ours.retain();
                return PlainSocket.adopt(ours);
            } finally {
                ours.drop();
                theirs.drop();
            }
        }
    }

    private boolean send(long zeros, Descriptor end) throws IOException {
        try (var _ = lock.lock()) {
            if (closed) throw PlainSocket.hungUp();
            return socket.write(zeros, Integer.BYTES, new Descriptor[] {end}) > 0;
        }
    }

    /** A pair names the process that made it, which is this one. */
    @Override
    public Peer peerOf(PlainSocket pair) {
        return peer;
    }

    @Override
    public int fd() {
        return socket.fd;
    }

    @Override
    public void accept(Consumer<Descriptor> taker) throws IOException {
        if (socket.rights == null) socket.rights = new ScmRights();
        ScmRights rights = socket.rights;
        try (Arena arena = Arena.ofConfined()) {
            socket.read(arena.allocate(JAVA_INT).address(), Integer.BYTES, false);
            while (rights.count() > 0) taker.accept(rights.take());
        } finally {
            rights.close();
        }
    }

    @Override
    public void close() {
        try (var _ = lock.lock()) {
            closed = true;
            socket.close();
        }
    }
}
