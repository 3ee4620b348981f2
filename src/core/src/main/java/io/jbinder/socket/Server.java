package io.jbinder.socket;

import io.jbinder.memory.Descriptor;
import io.jbinder.socket.Line.Hello;
import io.jbinder.sys.Sockets;
import io.jbinder.sys.Support;
import io.jbinder.transport.Payload;
import io.jbinder.transport.TimeLimit;
import java.io.EOFException;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.ProtocolException;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.attribute.PosixFilePermission;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The server's part in making sessions and their connections. */
public final class Server {
    public static final int MAX_INCOMING = 64;

    private static final SecureRandom IDS = new SecureRandom();

    public final SocketAddress address;

    private final Plan plan;
    private final Settings settings;
    private final Listener listener;
    private final Handshakes handshakes = new Handshakes();
    private final Map<String, Session> sessions = new ConcurrentHashMap<>();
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
        room = new Semaphore(plan.maxSessions);
        address = Addresses.of(source.fd(), false);
        Addresses.requireSafe(address, settings);
        if (source instanceof Listener.Port) {
            Endpoints.check(Sockets.setBlocking(source.fd(), false));
            Endpoints.check(Sockets.listen(source.fd()));
        }
        listener = new Listener(source);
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
            handshakes.add(socket);
            Workers.background(() -> greet(socket));
        } catch (IOException failure) {
            refuse(null, failure);
        }
    }

    private void greet(PlainSocket socket) {
        TimeLimit limit = new TimeLimit(settings.timeoutNanos, null);
        Peer peer = null;
        Line line = null;
        try {
            peer = Peer.of(socket.fd);
            line = Line.open(socket, peer, settings, false, limit);
            Hello hello = line.readHello(limit);
            if (hello.id().length == 0) begin(line, hello, limit);
            else join(line, hello, limit);
        } catch (IOException | RuntimeException | Error failure) {
            refuse(peer, failure);
            if (line != null) line.close();
            else socket.close();
        } finally {
            handshakes.remove(socket);
            finishIfSpent();
        }
    }

    private void refuse(@Nullable Peer peer, Throwable cause) {
        if (cause instanceof EOFException) return;
        String text = this + " refused " + (peer == null ? "a connection" : peer.describe(settings));
        String reason = cause instanceof SocketTimeoutException ? "its handshake took too long" : cause.getMessage();
        if (cause instanceof IOException) Support.log().log(Level.WARNING, () -> text + ": " + reason);
        else Support.warn(text, cause);
    }

    private void begin(Line line, Hello hello, TimeLimit limit) throws IOException {
        if (hello.incoming()) throw new ProtocolException("a session cannot start with an incoming connection");
        if (room.availablePermits() == 0) throw full();
        int version = (int) Math.min(Integer.toUnsignedLong(hello.version()), settings.maxVersion);
        line.putVersion(version);
        line.send(limit);
        line.readInit(limit);
        if (hello.descriptorMode() > (settings.passDescriptors ? 1 : 0)) {
            throw new ProtocolException("it wants to pass descriptors (mode " + hello.descriptorMode()
                    + "), which this server does not allow");
        }
        byte[] id = new byte[Wire.ID_BYTES];
        IDS.nextBytes(id);
        String key = HexFormat.of().formatHex(id);
        Session session = new Session(settings, true, version, hello.descriptorMode(), line.peer, _ -> {
            sessions.remove(key);
            room.release();
            finishIfSpent();
        });
        if (!room.tryAcquire()) throw full();
        Connection first;
        try {
            session.createOwner(plan.owners);
            session.offer = new Session.Offer(plan.roots.apply(session), plan.maxThreads, id);
            sessions.put(key, session);
            if (closed) session.close();
            first = session.join(line, false, 1);
        } catch (IOException | RuntimeException | Error failure) {
            session.close();
            sessions.remove(key);
            throw failure;
        }
        handshakes.remove(line.socket);
        Workers.serve(new Attendant(first));
    }

    private IOException full() {
        return new IOException("it has reached its limit of " + plan.maxSessions + " sessions");
    }

    private void join(Line line, Hello hello, TimeLimit limit) throws IOException {
        Session session = sessions.get(HexFormat.of().formatHex(hello.id()));
        if (session == null || !session.peer.isSameUser(line.peer)) {
            throw new ProtocolException("it asked to join a session that is not its own, or has ended");
        }
        if (!hello.incoming()) line.readInit(limit);
        Connection connection = session.join(line, hello.incoming(), hello.incoming() ? MAX_INCOMING : plan.maxThreads);
        handshakes.remove(line.socket);
        if (!hello.incoming()) {
            Workers.serve(new Attendant(connection));
            return;
        }
        // It is in the pool before the client hears of it, since the client may at once ask to be called.
        session.pool.work(session.pool.add(connection), () -> {
            line.putInit();
            line.send(limit);
        });
    }

    /** A server that nobody can reach any more, such as one whose bootstrap socket has ended, has nothing to wait for. */
    private void finishIfSpent() {
        if (spent && handshakes.isEmpty() && sessions.isEmpty() && !closed) {
            closed = true;
            finished.countDown();
        }
    }

    public List<Session> sessions() {
        return List.copyOf(sessions.values());
    }

    public void awaitClose() throws InterruptedException {
        finished.await();
    }

    public boolean isClosed() {
        return closed;
    }

    public void close() {
        closed = true;
        listener.close();
        handshakes.abort();
        sessions.values().forEach(Session::close);
        finished.countDown();
    }

    @Override
    public String toString() {
        return "RpcServer(" + Addresses.describe(address, settings) + ")";
    }
}
