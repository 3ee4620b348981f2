package io.jbinder;

import io.jbinder.memory.Descriptor;
import io.jbinder.socket.Addresses;
import io.jbinder.socket.Client;
import io.jbinder.socket.Server;
import io.jbinder.socket.Session;
import io.jbinder.socket.Settings;
import io.jbinder.sys.StackGuard;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Transport;
import io.jbinder.wire.StabilityWord;
import java.io.IOException;
import java.net.SocketAddress;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One client's connections to one {@link RpcServer}, as either side sees them. It needs no driver, and stays open until
 * either side closes it or any of its connections fails. Any thread may use it. Set-up failures are {@link
 * BinderException}s.
 *
 * {@snippet :
 * try (RpcSession peer = RpcSession.builder().connect(UnixDomainSocketAddress.of("/run/register.sock"))) {
 *     IRegister register = IRegister.Stub.asInterface(peer.getRootObject());
 * }
 * }
 */
public final class RpcSession implements AutoCloseable {
    private final Session session;
    /** libbinder ends a session whose last object is let go, so the collector must not do that to the root. */
    @SuppressWarnings("UnusedVariable")
    private volatile @Nullable IBinder root;

    RpcSession(Session session) {
        this.session = session;
    }

    static RpcSession of(Session session) {
        return (RpcSession) session.owner();
    }

    /** Options for connecting. */
    public static Builder builder() {
        return new Builder();
    }

    /** The session of the call that this thread is handling; null outside a call, and in one through the driver. */
    public static @Nullable RpcSession calling() {
        Transport from = CallContext.current().caller().transport();
        return from != null && from.owner() instanceof RpcSession session ? session : null;
    }

    /** Asks the server for the object that it offers to this client, which may be none. */
    public @Nullable IBinder getRootObject() throws RemoteException {
        StackGuard.beforeAcquire();
        try (Parcel reply = new Parcel(session.invoker.askForRoot())) {
            IBinder answer = reply.readStrongBinder();
            root = answer;
            return answer;
        }
    }

    /** The wire version that the two sides agreed on: 0, 1 or 2. */
    public int version() {
        return session.version;
    }

    /** The other end of the first connection. That of a Unix socket's client has an empty path, as a rule. */
    public SocketAddress peerAddress() {
        return session.peer.address();
    }

    /** The certificate that the peer showed, or null without TLS. */
    public @Nullable X509Certificate peerCertificate() {
        return session.peer.certificate();
    }

    /** What this side holds right now. */
    public Stats stats() {
        return new Stats(List.of(session));
    }

    /**
     * Ends the session, which both sides see as the death of all its proxies. Calls in flight and later ones throw {@link
     * DeadObjectException}. It first waits until the peer has all one-way calls that have returned, for as long as the peer
     * keeps taking them. Handlers are not waited for, and the one-way calls that have come still run. A second close does
     * nothing.
     */
    @Override
    public void close() {
        StackGuard.beforeRelease();
        session.close();
    }

    /** Whether the session has ended, on either side. */
    public boolean isClosed() {
        return session.isClosed();
    }

    @Override
    public String toString() {
        return session.toString();
    }

    static Descriptor takeOver(ParcelFileDescriptor socket) {
        Descriptor descriptor = socket.retain();
        socket.close();
        return descriptor;
    }

    static WireFormat checked(WireFormat format) {
        if (format.layout().stability() != StabilityWord.LEVEL
                || !format.layout().sizedValues()) {
            throw new IllegalArgumentException("Binder over sockets needs Android 13 or later, not " + format);
        }
        return format;
    }

    /** Makes the connections of a session, where no address leads to the server. */
    @FunctionalInterface
    public interface Connector {
        /** Returns a connected stream socket, which the session takes over. Any thread may call it, at any time. */
        ParcelFileDescriptor connect() throws IOException;
    }

    /** Counts for finding leaks. */
    public static final class Stats {
        private final int liveProxies;
        private final int exportedObjects;
        private final int connections;
        private final int parkedCalls;

        Stats(List<Session> sessions) {
            liveProxies = sessions.stream().mapToInt(Session::liveProxies).sum();
            exportedObjects =
                    sessions.stream().mapToInt(Session::exportedObjects).sum();
            connections = sessions.stream().mapToInt(Session::connections).sum();
            parkedCalls = sessions.stream().mapToInt(Session::parkedCalls).sum();
        }

        /** Proxies that are neither released nor collected. */
        public int liveProxies() {
            return liveProxies;
        }

        /** Local objects that the peer holds. */
        public int exportedObjects() {
            return exportedObjects;
        }

        /** Open connections, in both directions. */
        public int connections() {
            return connections;
        }

        /** One-way calls that have been read and wait for their turn. */
        public int parkedCalls() {
            return parkedCalls;
        }

        @Override
        public String toString() {
            return liveProxies + " proxies, " + exportedObjects + " exported objects, " + connections + " connections, "
                    + parkedCalls + " parked calls";
        }
    }

    /** Options for connecting. A {@link Deadline} also limits the time that connecting takes. */
    public static final class Builder {
        private final Settings settings = new Settings();
        private int incomingThreads;
        private int maxConnections = 10;

        private Builder() {}

        /**
         * How many calls the server may make at once on its own accord: up to 64, and none by default. Without any, it
         * can only make two-way calls from inside a two-way call of ours.
         */
        public Builder incomingThreads(int threads) {
            incomingThreads = Settings.inRange("The number of incoming threads", threads, 0, Server.MAX_INCOMING);
            return this;
        }

        /**
         * How many calls we may make at once, if the server allows as many; 10 by default. Each takes a connection, which
         * is opened when it is first needed. Further callers wait. Unless this is 1, calls that have timed out do not count.
         */
        public Builder maxConnections(int connections) {
            maxConnections = Settings.inRange("The number of connections", connections, 1, Client.MAX_CONNECTIONS);
            return this;
        }

        /** The highest wire version to offer: 0 is Android 13's, 1 that of 14 and 15, and 2, the default, that of 16. */
        public Builder maxVersion(int version) {
            settings.setMaxVersion(version);
            return this;
        }

        /** Lets file descriptors travel, on a Unix socket without TLS. A server that does not allow it hangs up. */
        public Builder passDescriptors(boolean pass) {
            settings.passDescriptors = pass;
            return this;
        }

        /** Uses TLS 1.3, as the server must too. A certificate from an issuer must bear the host of the address. */
        public Builder tls(RpcTls tls) {
            settings.tls = tls.context;
            settings.serverName = null;
            return this;
        }

        /** As {@link #tls(RpcTls)}, where the server's certificate bears another name, or the address has no host. */
        public Builder tls(RpcTls tls, String serverName) {
            if (serverName.isBlank()) throw new IllegalArgumentException("The server's name is empty");
            settings.tls = tls.context;
            settings.serverName = serverName;
            return this;
        }

        /**
         * Accepts only a server whose uid passes, and so only one on a Unix socket. By default the server at an {@link
         * AbstractUnixAddress} must have our own uid or root's, and that at a socket file may have any.
         */
        public Builder allowUids(IntPredicate allowed) {
            settings.allowedUids = Objects.requireNonNull(allowed);
            return this;
        }

        /** Allows TCP without TLS to other addresses than loopback, where anyone on the way can read and forge calls. */
        public Builder allowRemotePlainTcp(boolean allow) {
            settings.allowRemotePlainTcp = allow;
            return this;
        }

        /** As {@link RpcServer.Builder#maxMessageSize}. */
        public Builder maxMessageSize(int bytes) {
            settings.setMaxMessageSize(bytes);
            return this;
        }

        /** How long connecting may take, the server may take for a message, and close waits for progress; 10 seconds by default. */
        public Builder peerTimeout(Duration timeout) {
            settings.setTimeout(timeout);
            return this;
        }

        /** Sees all calls in both directions. */
        public Builder observer(CallObserver observer) {
            settings.observer = Objects.requireNonNull(observer);
            return this;
        }

        /** As {@link RpcServer.Builder#format}. */
        public Builder format(WireFormat format) {
            settings.format = checked(format);
            return this;
        }

        /**
         * Connects to a {@link java.net.UnixDomainSocketAddress}, {@link AbstractUnixAddress}, {@link
         * java.net.InetSocketAddress} or {@link VsockAddress}.
         */
        public RpcSession connect(SocketAddress address) {
            return of(client().connect(Objects.requireNonNull(address)));
        }

        /** Follows the root object of the server at that address, in a new session each time. It returns at once. */
        public <T> Reconnecting<T> follow(SocketAddress address, Function<IBinder, @Nullable T> asInterface) {
            Client client = client();
            Addresses.requireSafe(Objects.requireNonNull(address), settings);
            return Reconnecting.start(
                    Addresses.describe(address, settings), () -> findRoot(of(client.connect(address))), asInterface);
        }

        private static Reconnecting.@Nullable Found findRoot(RpcSession session) throws RemoteException {
            IBinder root = null;
            try {
                root = session.getRootObject();
                return root == null ? null : new Reconnecting.Found(root, session::close);
            } finally {
                if (root == null) session.close();
            }
        }

        /** Uses sockets that are connected already. If there is only one, set {@link #maxConnections} to 1. */
        public RpcSession connect(Connector connector) {
            return of(client().connect(() -> takeOver(connector.connect())));
        }

        /** Takes over a connected Unix socket whose other end is with {@link RpcServer.Builder#bootstrap}. */
        public RpcSession bootstrap(ParcelFileDescriptor socket) {
            return of(client().bootstrap(takeOver(socket)));
        }

        private Client client() {
            StackGuard.beforeAcquire();
            return new Client(settings, maxConnections, incomingThreads, RpcSession::new);
        }
    }
}
