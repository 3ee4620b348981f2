package io.jbinder.socket;

import io.jbinder.memory.Descriptor;
import io.jbinder.socket.Channel.ConnectionHeader;
import io.jbinder.sys.Sockets;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Payload;
import io.jbinder.transport.TimeLimit;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.attribute.PosixFilePermission;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The server's part in making sessions and their connections. */
public final class Server implements Session.Host {
    public static final int MAX_INCOMING = 64;

    private static final SecureRandom IDS = new SecureRandom();

    public final SocketAddress address;

    private final Plan plan;
    private final Settings settings;
    private final Listener listener;
    private final Admission admission;
    private final Warnings warnings = new Warnings();
    private final PendingHandshakes handshakes = new PendingHandshakes(warnings);
    /** By their ids, until they have finished. */
    private final Map<String, Session> sessions = new ConcurrentHashMap<>();

    /** A jbinder client may close while it opens a connection. That has no call on it, and is no cause for a warning. */
    private final AtomicReferenceArray<@Nullable String> latelyFinished = new AtomicReferenceArray<>(1024);

    private final Semaphore room;
    private final CountDownLatch finished = new CountDownLatch(1);
    private volatile boolean spent;
    private volatile boolean closed;

    /**
     * What to serve.
     *
     * @param owners makes the object of the public API for a session
     * @param roots gives a session that has its owner something that writes its root object
     */
    public record Plan(
            Settings settings,
            int maxThreads,
            int maxSessions,
            Function<Session, ? extends AutoCloseable> owners,
            Function<Session, Consumer<Payload>> roots) {}

    private Server(Plan plan, Listener.Source source) throws IOException {
        this.plan = plan;
        settings = plan.settings.copy();
        admission = new Admission(settings);
        room = new Semaphore(plan.maxSessions);
        address = Addresses.of(source.fd(), false);
        Addresses.requireSafe(address, settings);
        if (source instanceof Listener.Port) {
            Endpoints.check(Sockets.setBlocking(source.fd(), false));
            Endpoints.check(Sockets.listen(source.fd()));
        }
        listener = new Listener(source, warnings);
    }

    public static Server bind(Plan plan, SocketAddress address, Set<PosixFilePermission> mode) {
        Addresses.requireSafe(address, plan.settings);
        try {
            if (!(address instanceof UnixDomainSocketAddress unix)) {
                return start(plan, new Listener.Port(Endpoints.bind(address), null));
            }
            SocketFile.Bound bound = SocketFile.bind(unix, mode);
            return start(plan, new Listener.Port(bound.socket(), bound.file()));
        } catch (IOException failure) {
            throw Endpoints.failure("Cannot listen on " + Addresses.describe(address, plan.settings), failure);
        }
    }

    /** Takes over the count of {@code socket}. */
    public static Server listen(Plan plan, Descriptor socket) {
        try {
            try {
                Addresses.requireStream(socket.fd);
            } catch (IOException failure) {
                socket.drop();
                throw failure;
            }
            return start(plan, new Listener.Port(socket, null));
        } catch (IOException failure) {
            throw Endpoints.failure("Cannot listen on the given socket", failure);
        }
    }

    /** Takes over the count of {@code socket}. */
    public static Server bootstrap(Plan plan, Descriptor socket) {
        try {
            return start(plan, Bootstrap.over(socket, plan.settings));
        } catch (IOException failure) {
            throw Endpoints.failure("Cannot serve on the bootstrap socket", failure);
        }
    }

    private static Server start(Plan plan, Listener.Source source) throws IOException {
        try {
            // Now, since later there may be no descriptor or thread left for it.
            Poller.get();
            Server server = new Server(plan, source);
            server.listener.start(server.toString(), server::take, () -> {
                server.spent = true;
                server.finishIfSpent();
            });
            return server;
        } catch (IOException | RuntimeException | Error failure) {
            source.close();
            throw failure;
        }
    }

    private void take(Descriptor descriptor) {
        try {
            PlainSocket socket = PlainSocket.adopt(descriptor);
            try {
                handshakes.add(socket);
                Workers.run(() -> greet(socket));
            } catch (RuntimeException | Error failure) {
                handshakes.remove(socket);
                socket.close();
                throw failure;
            }
        } catch (IOException failure) {
            refuse(null, failure);
        }
    }

    private void greet(PlainSocket socket) {
        TimeLimit limit = new TimeLimit(settings.timeoutNanos, null);
        Peer peer = null;
        Channel channel = null;
        Connection connection = null;
        try {
            peer = Peer.of(socket.fd);
            channel = Channel.open(socket, peer, settings, false, limit);
            ConnectionHeader header = channel.readHeader(limit);
            connection = header.id().length == 0 ? begin(channel, header, limit) : join(channel, header, limit);
        } catch (IOException | RuntimeException | Error failure) {
            try {
                refuse(peer, failure);
            } finally {
                if (channel != null) channel.close();
                else socket.close();
            }
        } finally {
            handshakes.remove(socket);
            finishIfSpent();
        }
        if (connection == null) return;
        if (connection.outgoing) startCalling(connection);
        else new Looper(connection).run();
    }

    private void refuse(@Nullable Peer peer, Throwable cause) {
        if (cause instanceof EOFException) return;
        String text = this + " refused " + (peer == null ? "a connection" : peer.describe(settings));
        String reason = cause instanceof SocketTimeoutException ? "its handshake took too long" : cause.getMessage();
        if (cause instanceof IOException) warnings.warn(text + ": " + reason, null);
        else warnings.warn(text, cause);
    }

    private Connection begin(Channel channel, ConnectionHeader header, TimeLimit limit) throws IOException {
        if (header.incoming()) throw new ProtocolException("a session cannot start with an incoming connection");
        if (room.availablePermits() == 0) throw full();
        int version = (int) Math.min(Integer.toUnsignedLong(header.version()), settings.maxVersion);
        channel.putVersion(version);
        channel.send(limit);
        channel.readInit(limit);
        if (header.descriptorMode() > (settings.passDescriptors ? 1 : 0)) {
            throw new ProtocolException("it wants to pass descriptors (mode " + header.descriptorMode()
                    + "), which this server does not allow");
        }
        byte[] id = new byte[Wire.ID_BYTES];
        IDS.nextBytes(id);
        ByteBuffer.wrap(id).order(ByteOrder.LITTLE_ENDIAN).putInt(Wire.ID_MARK);
        if (!room.tryAcquire()) throw full();
        Session session =
                new Session(this, settings, true, version, header.descriptorMode(), channel.peer, plan.maxThreads);
        try {
            session.id = HexFormat.of().formatHex(id);
            sessions.put(session.id, session);
            session.createOwner(plan.owners);
            session.offer = new Session.Offer(plan.roots.apply(session), plan.maxThreads, id);
            if (closed) throw new EOFException("the server is closed");
            return session.join(channel, false, 1);
        } catch (IOException | RuntimeException | Error failure) {
            session.close();
            throw failure;
        }
    }

    private IOException full() {
        return new IOException("it has reached its limit of " + plan.maxSessions + " sessions");
    }

    private Connection join(Channel channel, ConnectionHeader header, TimeLimit limit) throws IOException {
        String id = HexFormat.of().formatHex(header.id());
        Session session = sessions.get(id);
        if (session == null && id.equals(latelyFinished.get(slotOf(id))))
            throw new EOFException("its session has ended");
        if (session == null || !session.peer.isSameUser(channel.peer)) {
            throw new ProtocolException("it asked to join a session that is not its own, or has ended");
        }
        if (!header.incoming()) channel.readInit(limit);
        handshakes.complete(channel.socket);
        return session.join(channel, header.incoming(), header.incoming() ? MAX_INCOMING : plan.maxThreads);
    }

    /** The connection is in the pool before the client hears of it, since the client may at once ask to be called. */
    private static void startCalling(Connection connection) {
        Slot slot = connection.session.pool.add(connection);
        connection.channel.putInit();
        connection.session.pool.release(slot);
    }

    @Override
    public Admission admission() {
        return admission;
    }

    @Override
    public Warnings warnings() {
        return warnings;
    }

    @Override
    public boolean hasPendingConnections() {
        // In the order in which a connection passes them.
        return listener.hasPending() || !handshakes.isEmpty();
    }

    @Override
    public void ended(Session session) {
        room.release();
    }

    @Override
    public void finished(Session session) {
        if (session.peerIsJbinder) latelyFinished.set(slotOf(session.id), session.id);
        sessions.remove(session.id);
        finishIfSpent();
    }

    private int slotOf(String id) {
        return Math.floorMod(id.hashCode(), latelyFinished.length());
    }

    /** A server that nobody can reach any more, such as one whose bootstrap socket has ended, has nothing to wait for. */
    private void finishIfSpent() {
        if (spent && handshakes.isEmpty() && sessions.isEmpty() && !closed) {
            closed = true;
            finished.countDown();
        }
    }

    public List<Session> sessions() {
        return sessions.values().stream()
                .filter(session -> session.offer != null && !session.isClosed())
                .toList();
    }

    public void awaitClose() throws InterruptedException {
        finished.await();
    }

    public boolean isClosed() {
        return closed;
    }

    /** Returns whether all calls have finished in time. */
    public boolean shutdown(Duration timeout) {
        if (CallContext.current().caller().transport() instanceof Session calling && calling.host == this) {
            throw new IllegalStateException("A handler would wait for itself. Shut down on another thread.");
        }
        TimeLimit limit = TimeLimit.after(timeout);
        try {
            return Shutdown.of(stopListening(), limit);
        } finally {
            warnings.summarize();
            finished.countDown();
        }
    }

    /** Returns the sessions, to which no more are added. */
    private List<Session> stopListening() {
        closed = true;
        listener.close();
        handshakes.abort();
        return List.copyOf(sessions.values());
    }

    public void close() {
        List<Session> open = stopListening();
        open.forEach(session -> session.lifecycle.beginClose());
        open.forEach(session -> session.lifecycle.awaitEnd());
        warnings.summarize();
        finished.countDown();
    }

    @Override
    public String toString() {
        return "RpcServer(" + Addresses.describe(address, settings) + ")";
    }
}
