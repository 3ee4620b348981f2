package io.jbinder.socket;

import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.WireFormat;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Sockets;
import io.jbinder.sys.Support;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Caller;
import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.Payload;
import io.jbinder.transport.TimeLimit;
import io.jbinder.transport.Transport;
import java.io.EOFException;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.net.SocketTimeoutException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One client's connections to one server, on either side. The end of any connection is the end of all.
 *
 * <p>When the peer hangs up, our calls fail at once, but the calls that it sent before are still served: its last
 * one-way calls may lie on another connection than the one that showed the end. Any other end cuts everything off.
 */
public final class Session implements Transport {
    /** How long counts wait for a message to travel with, and for others to merge with. */
    private static final long HAND_BACK_DELAY_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    public final int version;
    public final Peer peer;

    final Settings settings;
    final boolean isServer;
    final int descriptorMode;
    final AddressTable addresses;
    final Oneways oneways = new Oneways();
    final DeathLinks links = new DeathLinks();
    final Pool pool = new Pool(this);
    /** Set on a server's side from before the first call until it is cut off. */
    volatile @Nullable Offer offer;

    private final String name;
    private final Consumer<Session> onEnd;
    private final Mutex lock = new Mutex();
    private final List<Connection> connections = new CopyOnWriteArrayList<>();
    private final AtomicBoolean handingBack = new AtomicBoolean();
    private volatile @Nullable AutoCloseable owner;
    private volatile @Nullable String endedBecause;
    private volatile boolean cutOff;
    private volatile @Nullable Thread graceTimer;

    /** What a server's address zero answers. {@code root} writes the root object. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Offer(Consumer<Payload> root, int maxThreads, byte[] id) {}

    Session(Settings settings, boolean isServer, int version, int descriptorMode, Peer peer, Consumer<Session> onEnd) {
        this.settings = settings;
        this.isServer = isServer;
        this.version = version;
        this.descriptorMode = descriptorMode;
        this.peer = peer;
        this.onEnd = onEnd;
        name = peer.describe(settings);
        addresses = new AddressTable(this, isServer);
    }

    /** Call it before the first connection is served. */
    void createOwner(Function<Session, ? extends AutoCloseable> owners) {
        owner = owners.apply(this);
    }

    /** Takes over a line that has finished its handshake, unless this throws. */
    Connection join(Line line, boolean calling, int most) throws IOException {
        if (descriptorMode == 0 || version == 0) line.socket.refuseDescriptors();
        try (var _ = lock.lock()) {
            if (isClosed()) throw new EOFException("the session has ended");
            if (count(calling) >= most) throw new IOException("the session has its " + most + " connections already");
            Connection connection = new Connection(this, line, calling);
            connections.add(connection);
            return connection;
        }
    }

    private long count(boolean calling) {
        return connections.stream().filter(each -> each.calling == calling).count();
    }

    void remove(Connection connection) {
        connections.remove(connection);
        if (isClosed() && count(false) == 0) cutOff();
    }

    boolean transact(SocketProxy target, int code, Payload request, @Nullable Payload reply, int flags)
            throws RemoteException {
        Caller caller = CallContext.current().caller();
        int status = call(target, code, request, reply, flags, caller.limit, caller.callDepth() > 0);
        if (status == 0 || status == BinderStatusException.UNKNOWN_TRANSACTION) return status == 0;
        String call = "Call " + Integer.toUnsignedString(code) + " to " + target;
        if (status == BinderStatusException.DEAD_OBJECT) throw new DeadObjectException(call + " met a dead object");
        throw new BinderStatusException(status, call + " failed");
    }

    /** Returns a payload with the server's root object, which the caller closes. */
    public Payload askForRoot() throws RemoteException {
        return ask(Wire.GET_ROOT, CallContext.current().caller().limit);
    }

    Payload ask(int code, @Nullable TimeLimit limit) throws RemoteException {
        Payload reply = blank();
        try (Payload request = blank()) {
            int status = call(null, code, request, reply, 0, limit, true);
            if (status != 0)
                throw new BinderStatusException(status, "The peer of " + this + " refused request " + code);
            return reply;
        } catch (RemoteException | RuntimeException | Error failure) {
            reply.close();
            throw failure;
        }
    }

    private int call(
            @Nullable SocketProxy target,
            int code,
            Payload request,
            @Nullable Payload reply,
            int flags,
            @Nullable TimeLimit limit,
            boolean mayNest)
            throws RemoteException {
        if (isClosed()) throw dead();
        Pool.Slot slot = null;
        boolean answered = false;
        try (Departure departure = Departure.of(this, request, false)) {
            Waits.remaining(limit);
            Connection connection = mayNest ? nestingConnection(reply == null) : null;
            if (connection == null) {
                slot = pool.acquire(reply == null ? target : null, limit);
                connection = slot.connection();
            }
            int status = connection.call(target, code, flags, departure, reply, limit);
            answered = reply != null;
            return status;
        } catch (SocketTimeoutException late) {
            throw new TransactionTimeoutException("The deadline passed in call " + Integer.toUnsignedString(code)
                    + " to " + Objects.requireNonNullElse(target, this));
        } catch (IOException failure) {
            fail(failure);
            throw dead();
        } finally {
            if (slot != null) pool.release(slot, answered);
        }
    }

    /** The connection whose two-way call this thread is handling. A one-way call may use only one that is ours. */
    private @Nullable Connection nestingConnection(boolean oneway) {
        Thread thread = Thread.currentThread();
        for (Connection connection : connections) {
            if (connection.nester == thread && (connection.calling || !oneway)) return connection;
        }
        return null;
    }

    /**
     * Whether this thread is handling a two-way call of a client that has no incoming connection. libbinder reads only
     * where it waits for a reply, so counts that took an idle connection might never reach it.
     */
    boolean mustReplyToReach() {
        return isServer && nestingConnection(false) != null && pool.isEmpty();
    }

    /** Sends the counts that are due, unless a message takes them along first. */
    void handBackSoon() {
        if (handingBack.get() || !handingBack.compareAndSet(false, true)) return;
        Workers.background(() -> {
            do {
                Waits.park(HAND_BACK_DELAY_NANOS);
            } while (addresses.owes() && handBack());
            handingBack.set(false);
            if (!addresses.owes() || isClosed()) return;
            if (pool.isEmpty()) connections.forEach(connection -> connection.line.socket.wake(false));
            else handBackSoon();
        });
    }

    /** Returns false if there is no connection for calling. */
    private boolean handBack() {
        if (pool.isEmpty()) return false;
        try {
            Pool.Slot slot = pool.acquire(null, null);
            pool.work(slot, () -> {
                addresses.handBack(slot.connection().line.outbox);
                slot.connection().flush(null);
            });
            return true;
        } catch (RemoteException | SocketTimeoutException ended) {
            return false;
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

    DeadObjectException dead() {
        return new DeadObjectException(this + " has ended: " + endedBecause);
    }

    void fail(Throwable cause) {
        boolean hungUp = cause instanceof EOFException;
        boolean expected = cause instanceof IOException;
        String reason = expected ? String.valueOf(cause.getMessage()) : cause.toString();
        if (!end(reason, hungUp) || hungUp) return;
        if (expected) Support.log().log(Level.WARNING, () -> "Ended " + this + ": " + reason);
        else Support.warn("Ended " + this, cause);
    }

    public void close() {
        end("it was closed on this side", false);
    }

    /** Returns whether this was the first end. */
    private boolean end(String reason, boolean hungUp) {
        boolean first;
        try (var _ = lock.lock()) {
            first = endedBecause == null;
            if (first) endedBecause = reason;
        }
        if (!hungUp || count(false) == 0) cutOff();
        if (!first) return false;
        if (!cutOff) {
            for (Connection each : connections) {
                each.line.socket.shutDown(each.calling ? Sockets.SHUT_RDWR : Sockets.SHUT_WR);
            }
            Workers.background(this::cutOffAfterGrace);
        }
        pool.close();
        onEnd.accept(this);
        links.die();
        return true;
    }

    private void cutOffAfterGrace() {
        graceTimer = Thread.currentThread();
        TimeLimit grace = new TimeLimit(settings.timeoutNanos, null);
        while (!cutOff && grace.remainingNanos() > 0) Waits.park(grace.remainingNanos());
        cutOff();
    }

    private void cutOff() {
        try (var _ = lock.lock()) {
            if (cutOff) return;
            cutOff = true;
        }
        offer = null;
        for (Connection each : connections) each.line.socket.shutDown(Sockets.SHUT_RDWR);
        addresses.clear();
        oneways.clear();
        LockSupport.unpark(graceTimer);
    }

    public boolean isClosed() {
        return endedBecause != null;
    }

    boolean isCutOff() {
        return cutOff;
    }

    public int liveProxies() {
        return addresses.liveProxies();
    }

    public int exportedObjects() {
        return addresses.exportedObjects();
    }

    public int connections() {
        return connections.size();
    }

    public int parkedCalls() {
        return oneways.parkedCalls();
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
    public String toString() {
        return "RpcSession(" + name + ")";
    }
}
