package io.jbinder.socket;

import io.jbinder.BadParcelableException;
import io.jbinder.DeadObjectException;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.memory.Descriptor;
import io.jbinder.socket.Channel.ConnectionHeader;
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
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Function;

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

    private record Host(Admission admission, Warnings warnings, Route route) implements Session.Host {
        @Override
        public void ended(Session session) {
            route.close();
        }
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
        Channel channel = open(route, limit);
        try {
            int descriptorMode = channel.socket.rights == null ? 0 : 1;
            channel.putHeader(new ConnectionHeader(settings.maxVersion, false, descriptorMode, new byte[0]));
            channel.putInit();
            channel.send(limit);
            int version = channel.readVersion(limit);
            if (version < 0 || version > settings.maxVersion) {
                throw new ProtocolException("the server does not answer as RPC binder does; it may expect TLS");
            }
            Host host = new Host(new Admission(settings), new Warnings(), route);
            Session session =
                    new Session(host, settings, false, version, descriptorMode, channel.peer, Math.max(1, incoming));
            session.createOwner(owners);
            session.pool.release(session.pool.add(session.join(channel, true, 1)));
            return session;
        } catch (IOException | RuntimeException | Error failure) {
            channel.close();
            throw failure;
        }
    }

    private void complete(Session session, Route route, TimeLimit limit) throws IOException {
        int threads;
        byte[] id;
        try (Payload first = session.invoker.ask(Wire.GET_MAX_THREADS, limit);
                Payload second = session.invoker.ask(Wire.GET_SESSION_ID, limit)) {
            threads = first.readInt();
            int length = second.readInt();
            if (threads < 1 || length < 1 || length > Character.MAX_VALUE) {
                throw new ProtocolException(
                        "the server offers " + threads + " threads and an id of " + length + " bytes");
            }
            id = new byte[length];
            second.takeArray(id, length, ValueLayout.JAVA_BYTE);
            if (length == Wire.ID_BYTES
                    && ByteBuffer.wrap(id).order(ByteOrder.LITTLE_ENDIAN).getInt() == Wire.ID_MARK) {
                introduce(session, limit);
            }
        } catch (DeadObjectException ended) {
            throw new EOFException(ended.getMessage());
        } catch (TransactionTimeoutException late) {
            throw new SocketTimeoutException("the peer did not answer in time");
        } catch (RemoteException | BadParcelableException refused) {
            throw new ProtocolException(refused.getMessage());
        }
        // A connector with one socket must never be asked for another.
        int connections = maxConnections == 1 ? 1 : Math.min(threads, MAX_CONNECTIONS);
        session.pool.allow(connections, maxConnections, () -> {
            TimeLimit own = new TimeLimit(settings.timeoutNanos, null);
            return confirm(join(session, route, id, true, own), own);
        });
        for (int i = 0; i < incoming; i++) Workers.run(new Looper(join(session, route, id, false, limit)));
    }

    /** See {@link Wire#ID_MARK}. */
    private static void introduce(Session session, TimeLimit limit) throws IOException, RemoteException {
        session.peerIsJbinder = true;
        Slot slot = session.pool.acquire(limit);
        try {
            slot.connection.putEmptyCall(Wire.ONE_WAY);
            slot.connection.settle(limit);
        } finally {
            session.pool.release(slot);
        }
    }

    private Connection join(Session session, Route route, byte[] id, boolean outgoing, TimeLimit limit)
            throws IOException {
        Channel channel = open(route, limit);
        try {
            // The id is all that it takes to join, so it must not go to whoever has the address by now.
            if (!channel.peer.isSameUser(session.peer) || channel.peer.pid() != session.peer.pid()) {
                throw new ProtocolException("another server has taken the address");
            }
            channel.putHeader(new ConnectionHeader(session.version, !outgoing, session.descriptorMode, id));
            if (outgoing) channel.putInit();
            channel.send(limit);
            if (!outgoing) channel.readInit(limit);
            return session.join(channel, outgoing, Integer.MAX_VALUE);
        } catch (IOException | RuntimeException | Error failure) {
            channel.close();
            throw failure;
        }
    }

    /**
     * A server says nothing when a connection joins, so this asks it something there. Otherwise a refusal would end the
     * session in the next call, and a close could overtake a one-way call whose connection is not yet known.
     */
    private static Connection confirm(Connection connection, TimeLimit limit) throws IOException {
        try {
            connection.putPing();
            connection.settle(limit);
        } catch (SocketTimeoutException late) {
            // The server may have taken it, and then closing it would end the session.
        } catch (IOException refused) {
            connection.close();
            throw refused;
        }
        return connection;
    }

    private Channel open(Route route, TimeLimit limit) throws IOException {
        PlainSocket socket = route.connect(limit);
        try {
            return Channel.open(socket, route.peerOf(socket), settings, true, limit);
        } catch (IOException | RuntimeException | Error failure) {
            socket.close();
            throw failure;
        }
    }
}
