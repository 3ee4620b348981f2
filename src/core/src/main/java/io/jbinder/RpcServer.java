package io.jbinder;

import io.jbinder.socket.Client;
import io.jbinder.socket.Server;
import io.jbinder.socket.Settings;
import java.net.SocketAddress;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Serves binder objects on a socket, in the protocol of Android's class of this name. It needs no driver, and serves on
 * daemon threads until it is closed. Any thread may use it. Set-up failures are {@link BinderException}s.
 *
 * {@snippet :
 * try (RpcServer server = RpcServer.builder().root(new Register()).bind(UnixDomainSocketAddress.of("/run/register.sock"))) {
 *     server.join();
 * }
 * }
 */
public final class RpcServer implements AutoCloseable {
    private final Server server;

    private RpcServer(Server server) {
        this.server = server;
    }

    /** Options for serving. */
    public static Builder builder() {
        return new Builder();
    }

    /** Where it listens, with the port that the kernel chose if it was asked for any. */
    public SocketAddress address() {
        return server.address;
    }

    /** The clients that are connected right now. */
    public List<RpcSession> sessions() {
        return server.sessions().stream().map(RpcSession::of).toList();
    }

    /** The sums over all sessions. */
    public RpcSession.Stats stats() {
        return new RpcSession.Stats(server.sessions());
    }

    /** Waits until this is closed, or until the thread is interrupted, which it then still is. */
    public void join() {
        try {
            server.awaitClose();
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /**
     * Stops listening, deletes the socket file that it made, and closes all sessions as {@link RpcSession#close}
     * does. A second close does nothing.
     */
    @Override
    public void close() {
        server.close();
    }

    /**
     * Stops listening, refuses new two-way calls, whose callers get {@link DeadObjectException}, lets the running calls
     * and the one-way calls in both directions finish, and closes. It may be called from a shutdown hook.
     *
     * @return false if the time was up or a call was lost; the one-way calls that had not started then never run
     * @throws IllegalStateException in a handler of this server, which would wait for itself
     */
    public boolean shutdown(Duration timeout) {
        return server.shutdown(timeout);
    }

    /** Whether it is closed. A server also closes when its bootstrap socket and all its sessions have ended. */
    public boolean isClosed() {
        return server.isClosed();
    }

    @Override
    public String toString() {
        return server.toString();
    }

    /** Options for serving. It needs a {@link #root} or a {@link #rootPerSession}. */
    public static final class Builder {
        private final Settings settings = new Settings();
        private @Nullable Function<RpcSession, @Nullable IBinder> roots;
        private Set<PosixFilePermission> mode = Set.of(PosixFilePermission.OWNER_READ, PosixFilePermission.OWNER_WRITE);
        private int maxThreads = 64;
        private int maxSessions = 10_000;

        private Builder() {}

        /** The local object that every client gets from {@link RpcSession#getRootObject}. */
        public Builder root(IBinder root) {
            requireLocal(Objects.requireNonNull(root));
            return rootPerSession(_ -> root);
        }

        /**
         * Makes a root for each client, when it connects. The function may look at the session but not call through it. If
         * it throws, the client is refused.
         */
        public Builder rootPerSession(Function<RpcSession, @Nullable IBinder> roots) {
            this.roots = Objects.requireNonNull(roots);
            return this;
        }

        /** How many calls of each client may run at once, and how many connections it may open; 64 by default. */
        public Builder maxThreads(int threads) {
            maxThreads = Settings.inRange("The number of threads", threads, 1, Client.MAX_CONNECTIONS);
            return this;
        }

        /**
         * The memory that all clients together may make the server hold, in messages and queued one-way calls: at least 8
         * MiB. The default is 128 MiB, or a quarter of the heap if that is less. The limit on objects grows with it.
         */
        public Builder memoryBudget(long bytes) {
            settings.setMaxBytes(bytes);
            return this;
        }

        /** How many clients may be connected at once; 10,000 by default. */
        public Builder maxSessions(int sessions) {
            maxSessions = Settings.inRange("The number of sessions", sessions, 1, Integer.MAX_VALUE);
            return this;
        }

        /** As {@link RpcSession.Builder#maxVersion}. */
        public Builder maxVersion(int version) {
            settings.setMaxVersion(version);
            return this;
        }

        /** Accepts clients that want to pass file descriptors, as well as those that do not. */
        public Builder passDescriptors(boolean pass) {
            settings.passDescriptors = pass;
            return this;
        }

        /** Uses TLS 1.3, as every client must too. */
        public Builder tls(RpcTls tls) {
            settings.tls = tls.context;
            return this;
        }

        /** Allows TCP without TLS on other addresses than loopback, where anyone who reaches the port can make calls. */
        public Builder allowRemotePlainTcp(boolean allow) {
            settings.allowRemotePlainTcp = allow;
            return this;
        }

        /** The permissions of the socket file; connecting takes the one to write. By default only the owner has any. */
        public Builder socketMode(Set<PosixFilePermission> mode) {
            this.mode = Set.copyOf(mode);
            return this;
        }

        /**
         * Admits only clients whose uid passes, and so only those on a Unix socket. By default an {@link
         * AbstractUnixAddress} admits our own uid alone, and a socket file whoever its mode lets in.
         */
        public Builder allowUids(IntPredicate allowed) {
            settings.allowedUids = Objects.requireNonNull(allowed);
            return this;
        }

        /**
         * The largest message to send or take, from 1,024 to 614,400 bytes; a call's parcel is 40 bytes smaller. The two
         * sides cannot tell each other, so set both alike. By default the most is taken, and what Android takes is sent:
         * 100,000 bytes in wire versions 0 and 1, and 614,383 in version 2.
         */
        public Builder maxMessageSize(int bytes) {
            settings.setMaxMessageSize(bytes);
            return this;
        }

        /**
         * How long a client may take for its handshake, to send a message, or to read a reply,
         * before it loses its session; 10 seconds by default.
         */
        public Builder peerTimeout(Duration timeout) {
            settings.setTimeout(timeout);
            return this;
        }

        /** Sees all calls in both directions. */
        public Builder observer(CallObserver observer) {
            settings.observer = Objects.requireNonNull(observer);
            return this;
        }

        /** The peer's Android release, from 13, which matters for bundles and styled text; by default 14. */
        public Builder format(WireFormat format) {
            settings.format = RpcSession.checked(format);
            return this;
        }

        /**
         * Serves on a {@link java.net.UnixDomainSocketAddress}, {@link AbstractUnixAddress}, {@link
         * java.net.InetSocketAddress} or {@link VsockAddress}. A socket file that no socket is bound to is replaced, and
         * no other file is. Of two servers that bind one address, one fails.
         */
        public RpcServer bind(SocketAddress address) {
            return new RpcServer(Server.bind(plan(), Objects.requireNonNull(address), mode));
        }

        /** Takes over a socket that is bound, and may be listening already, such as one from systemd. */
        public RpcServer listen(ParcelFileDescriptor socket) {
            return new RpcServer(Server.listen(plan(), RpcSession.takeOver(socket)));
        }

        /** Takes over a connected Unix socket whose other end is with {@link RpcSession.Builder#bootstrap}. */
        public RpcServer bootstrap(ParcelFileDescriptor socket) {
            return new RpcServer(Server.bootstrap(plan(), RpcSession.takeOver(socket)));
        }

        private Server.Plan plan() {
            Function<RpcSession, @Nullable IBinder> chosen = roots;
            if (chosen == null) throw new IllegalStateException("A server needs a root or a rootPerSession");
            return new Server.Plan(settings, maxThreads, maxSessions, RpcSession::new, session -> {
                IBinder root = chosen.apply(RpcSession.of(session));
                requireLocal(root);
                return reply -> ParcelBinders.writeBinder(reply, root);
            });
        }

        private static void requireLocal(@Nullable IBinder root) {
            if (root != null && !(root instanceof Binder)) {
                throw new IllegalArgumentException("A root must be a Binder of this process, not " + root);
            }
        }
    }
}
