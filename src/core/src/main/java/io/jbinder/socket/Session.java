package io.jbinder.socket;

import io.jbinder.CallObserver;
import io.jbinder.WireFormat;
import io.jbinder.socket.state.AddressTable;
import io.jbinder.socket.state.Budget;
import io.jbinder.socket.state.Budget.Resource;
import io.jbinder.sys.Mutex;
import io.jbinder.transport.DeathLinks;
import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.Payload;
import io.jbinder.transport.Transport;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** One client's connections to one server, on either side. It holds the parts together, and one lock guards them all. */
public final class Session implements Transport {
    public final int version;
    public final Peer peer;
    public final Invoker invoker = new Invoker(this);

    final Settings settings;
    final Host host;
    final boolean isServer;
    final int descriptorMode;
    /** Parcels drop their entries under their own lock, so that must not be taken under this one. */
    final Mutex lock = new Mutex();

    final List<Connection> connections = new CopyOnWriteArrayList<>();
    final Lifecycle lifecycle = new Lifecycle(this);
    final DeathLinks links = new DeathLinks(Workers::run);
    final RefCounts counts = new RefCounts(this);
    final Budget.Account account;
    final AddressTable addresses;
    final Dispatcher dispatcher;
    final OnewaySender oneways;
    final ConnectionPool pool;

    /** What a server knows it by. */
    String id = "";
    /** Set on a server's side from before the first call until the session has finished. */
    volatile @Nullable Offer offer;
    /** Unlike libbinder, such a peer reads its idle connections, reads one-way calls ahead, and never restarts numbers. */
    volatile boolean peerIsJbinder;

    private final String name;
    private volatile @Nullable AutoCloseable owner;

    /** The server or client that a session belongs to. */
    interface Host {
        Admission admission();

        Warnings warnings();

        /** Whether a connection may have been made that has not joined its session yet. */
        default boolean hasPendingConnections() {
            return false;
        }

        /** The session makes and takes no more calls. Those that it has taken may still run. */
        void ended(Session session);

        default void finished(Session session) {}
    }

    /** What a server's address zero answers. {@code root} writes the root object. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Offer(Consumer<Payload> root, int maxThreads, byte[] id) {}

    interface Task {
        void run() throws IOException;
    }

    /** {@code threads} is the number of the peer's calls that may run at once. */
    Session(Host host, Settings settings, boolean isServer, int version, int descriptorMode, Peer peer, int threads) {
        this.host = host;
        this.settings = settings;
        this.isServer = isServer;
        this.version = version;
        this.descriptorMode = descriptorMode;
        this.peer = peer;
        name = peer.describe(settings);
        account = host.admission().budget.open(lifecycle);
        addresses = new AddressTable(isServer, account, counts::flushSoon);
        dispatcher = new Dispatcher(this, threads);
        oneways = new OnewaySender(this);
        pool = new ConnectionPool(this);
    }

    /** Call it before the first connection is served. */
    void createOwner(Function<Session, ? extends AutoCloseable> owners) {
        owner = owners.apply(this);
    }

    /** Takes over a channel that has finished its handshake, unless this throws. */
    Connection join(Channel channel, boolean outgoing, int most) throws IOException {
        if (descriptorMode == 0 || version == 0) channel.socket.refuseDescriptors();
        try (var _ = lock.lock()) {
            // The last calls of a peer that has left may lie on a connection that we come to only now.
            if (outgoing ? lifecycle.hasEnded() : lifecycle.isFinished())
                throw new EOFException("the session has ended");
            if (count(outgoing) >= most) throw new IOException("the session has its " + most + " connections already");
            if (!account.tryAdd(Resource.DESCRIPTORS, 1)) {
                throw new IOException("the budget of " + account.budget().limit(Resource.DESCRIPTORS)
                        + " descriptors is used up; raise this process's limit of open files");
            }
            Connection connection = new Connection(this, channel, outgoing);
            connections.add(connection);
            if (lifecycle.hasEnded()) connection.shutDown(false);
            return connection;
        }
    }

    int count(boolean outgoing) {
        int count = 0;
        for (Connection connection : connections) {
            if (connection.outgoing == outgoing) count++;
        }
        return count;
    }

    /** Runs a task on a thread of its own. Its failure is the session's. */
    void async(Task task) {
        Workers.run(() -> attempt(task));
    }

    /** The same on the timer's thread, for a task that does not wait. */
    Future<?> schedule(long nanos, Task task) {
        return Workers.after(nanos, () -> {
            try {
                task.run();
            } catch (IOException | RuntimeException | Error failure) {
                Workers.run(() -> fail(failure));
            }
        });
    }

    /** The same, where nobody will cancel it. */
    @SuppressWarnings("FutureReturnValueIgnored") // As above, it reports its own failure.
    void after(long nanos, Task task) {
        schedule(nanos, task);
    }

    private void attempt(Task task) {
        try {
            task.run();
        } catch (IOException | RuntimeException | Error failure) {
            fail(failure);
        }
    }

    /** Why that many descriptors cannot be sent, or null. */
    @Nullable
    String descriptorObstacle(int count) {
        if (settings.tls != null || !Addresses.isUnix(peer.address())) {
            return "only a Unix socket without TLS carries them";
        }
        if (descriptorMode == 0) return "the client did not ask for that with passDescriptors";
        if (version == 0) return "wire version 0 has none";
        return count > Wire.MAX_DESCRIPTORS ? "a message holds " + Wire.MAX_DESCRIPTORS + ", not " + count : null;
    }

    Payload blank() {
        return new Payload(settings.format, SocketLayout.INSTANCE);
    }

    /** The caller must not hold the lock. */
    void fail(Throwable cause) {
        lifecycle.fail(cause);
    }

    public void close() {
        lifecycle.beginClose();
        lifecycle.awaitEnd();
    }

    public boolean isClosed() {
        return !lifecycle.isOpen();
    }

    public int liveProxies() {
        return whileOpen(addresses::liveProxies);
    }

    public int exportedObjects() {
        return whileOpen(addresses::exportedObjects);
    }

    public int parkedCalls() {
        return whileOpen(dispatcher::queuedCalls);
    }

    private int whileOpen(IntSupplier figure) {
        try (var _ = lock.lock()) {
            return isClosed() ? 0 : figure.getAsInt();
        }
    }

    public int connections() {
        return whileOpen(connections::size);
    }

    @Override
    public WireFormat format() {
        return settings.format;
    }

    @Override
    public WireFormat knownFormat() {
        return settings.format;
    }

    @Override
    public ObjectLayout layout() {
        return SocketLayout.INSTANCE;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public AutoCloseable owner() {
        return Objects.requireNonNull(owner);
    }

    @Override
    public @Nullable CallObserver observer() {
        return settings.observer;
    }

    @Override
    public String toString() {
        return "RpcSession(" + name + ")";
    }
}
