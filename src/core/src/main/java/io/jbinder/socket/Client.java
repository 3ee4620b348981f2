package io.jbinder.socket;

import io.jbinder.BadParcelableException;
import io.jbinder.DeadObjectException;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.memory.Descriptor;
import io.jbinder.socket.Line.Hello;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Payload;
import io.jbinder.transport.TimeLimit;
import java.io.EOFException;
import java.io.IOException;
import java.lang.foreign.ValueLayout;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The client's part in making a session and its connections. */
public final class Client {
    public static final int MAX_CONNECTIONS = 1024;

    private final Settings settings;
    private final int maxConnections;
    private final int incoming;
    private final Function<Session, ? extends AutoCloseable> owners;

    /** Makes connected sockets, each with a count for the caller. */
    public interface Supplier {
        Descriptor get() throws IOException;
    }

    /** A way to the server. */
    interface Route {
        PlainSocket connect(TimeLimit limit) throws IOException;

        default Peer peerOf(PlainSocket socket) throws IOException {
            return Peer.of(socket.fd);
        }

        default void close() {}
    }

    /** {@code owners} makes the object of the public API for a session. */
    public Client(
            Settings settings, int maxConnections, int incoming, Function<Session, ? extends AutoCloseable> owners) {
        this.settings = settings.copy();
        this.maxConnections = maxConnections;
        this.incoming = incoming;
        this.owners = owners;
    }

    public Session connect(SocketAddress address) {
        Addresses.requireSafe(address, settings);
        if (settings.serverName == null && address instanceof InetSocketAddress inet) {
            settings.serverName = inet.getHostString();
        }
        return connect(limit -> Endpoints.connect(address, limit), "to " + Addresses.describe(address, settings));
    }

    public Session connect(Supplier sockets) {
        return connect(_ -> PlainSocket.adopt(sockets.get()), "through the given socket");
    }

    /** Takes over the count of {@code socket}. */
    public Session bootstrap(Descriptor socket) {
        String where = "through the bootstrap socket";
        try {
            return connect(Bootstrap.over(socket, settings), where);
        } catch (IOException failure) {
            throw Endpoints.failure("Cannot connect " + where, failure);
        }
    }

    private Session connect(Route route, String where) {
        TimeLimit limit =
                new TimeLimit(settings.timeoutNanos, CallContext.current().caller().limit);
        Session session = null;
        boolean done = false;
        try {
            session = start(route, limit);
            complete(session, route, limit);
            done = true;
            return session;
        } catch (EOFException hungUp) {
            String hint = session != null && session.descriptorMode != 0
                    ? "; it may not allow descriptors"
                    : "; it may be full, not allow our uid, or not agree with us about TLS";
            throw Endpoints.failure("Cannot connect " + where, new EOFException("the server hung up" + hint));
        } catch (IOException failure) {
            throw Endpoints.failure("Cannot connect " + where, failure);
        } finally {
            if (session == null) route.close();
            else if (!done) session.close();
        }
    }

    private Session start(Route route, TimeLimit limit) throws IOException {
        Line line = open(route, limit);
        try {
            int descriptorMode = line.socket.rights == null ? 0 : 1;
            line.putHello(new Hello(settings.maxVersion, false, descriptorMode, new byte[0]));
            line.putInit();
            line.send(limit);
            int version = line.readVersion(limit);
            if (version < 0 || version > settings.maxVersion) {
                throw new ProtocolException("the server does not answer as RPC binder does; it may expect TLS");
            }
            Session session = new Session(settings, false, version, descriptorMode, line.peer, _ -> route.close());
            session.createOwner(owners);
            session.pool.release(session.pool.add(session.join(line, true, 1)), false);
            return session;
        } catch (IOException | RuntimeException | Error failure) {
            line.close();
            throw failure;
        }
    }

    private void complete(Session session, Route route, TimeLimit limit) throws IOException {
        int threads;
        byte[] id;
        try (Payload first = session.ask(Wire.GET_MAX_THREADS, limit);
                Payload second = session.ask(Wire.GET_SESSION_ID, limit)) {
            threads = first.readInt();
            int length = second.readInt();
            if (threads < 1 || length < 1 || length > Character.MAX_VALUE) {
                throw new ProtocolException(
                        "the server offers " + threads + " threads and an id of " + length + " bytes");
            }
            id = new byte[length];
            second.takeArray(id, length, ValueLayout.JAVA_BYTE);
        } catch (DeadObjectException ended) {
            throw new EOFException(ended.getMessage());
        } catch (TransactionTimeoutException late) {
            throw new SocketTimeoutException("the peer did not answer in time");
        } catch (RemoteException | BadParcelableException refused) {
            throw new ProtocolException(refused.getMessage());
        }
        session.pool.allow(
                Math.min(threads, maxConnections), outer -> confirm(join(session, route, id, true, outer), outer));
        for (int i = 0; i < incoming; i++) Workers.serve(new Attendant(join(session, route, id, false, limit)));
    }

    private Connection join(Session session, Route route, byte[] id, boolean calling, @Nullable TimeLimit outer)
            throws IOException {
        TimeLimit limit = new TimeLimit(settings.timeoutNanos, outer);
        Line line = open(route, limit);
        try {
            // The id is all that it takes to join, so it must not go to whoever has the address by now.
            if (!line.peer.isSameUser(session.peer) || line.peer.pid() != session.peer.pid()) {
                throw new ProtocolException("another server has taken the address");
            }
            line.putHello(new Hello(session.version, !calling, session.descriptorMode, id));
            if (calling) line.putInit();
            line.send(limit);
            if (!calling) line.readInit(limit);
            return session.join(line, calling, Integer.MAX_VALUE);
        } catch (IOException | RuntimeException | Error failure) {
            line.close();
            throw failure;
        }
    }

    /**
     * A server says nothing when a connection joins, so this asks it something there. Otherwise a refusal would end the
     * session in the next call, and a close could overtake a one-way call whose connection is not yet known.
     */
    private static Connection confirm(Connection connection, @Nullable TimeLimit limit) throws IOException {
        try (Payload request = connection.session.blank();
                Payload reply = request.blank();
                Departure departure = Departure.ofNothing(connection.session, request)) {
            connection.call(null, Wire.GET_MAX_THREADS, 0, departure, reply, limit);
        } catch (SocketTimeoutException late) {
            // The server may have taken it, and then closing it would end the session.
        } catch (IOException refused) {
            connection.close();
            throw refused;
        }
        return connection;
    }

    private Line open(Route route, TimeLimit limit) throws IOException {
        PlainSocket socket = route.connect(limit);
        try {
            return Line.open(socket, route.peerOf(socket), settings, true, limit);
        } catch (IOException | RuntimeException | Error failure) {
            socket.close();
            throw failure;
        }
    }
}
