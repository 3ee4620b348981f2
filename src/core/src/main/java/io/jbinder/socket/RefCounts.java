package io.jbinder.socket;

import io.jbinder.memory.Entry;
import io.jbinder.socket.state.AddressTable;
import io.jbinder.socket.state.Export;
import io.jbinder.socket.state.Import;
import io.jbinder.socket.state.Node;
import io.jbinder.transport.RemoteObject;
import java.lang.ref.WeakReference;
import java.net.ProtocolException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Ties a session's {@link AddressTable} to its proxies and its connections. A DEC_STRONG goes ahead of the next call or
 * reply. If none comes soon it goes alone, but only where the peer will read it.
 */
final class RefCounts {
    /** How long DEC_STRONGs wait for a message to travel with, and for others to merge with. */
    static final long DELAY_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    /** For the cleaner, which would otherwise keep a closed session alive through the proxy that it watches. */
    final WeakReference<RefCounts> weak = new WeakReference<>(this);

    private final Session session;
    private boolean flushDue;
    private boolean warned;

    RefCounts(Session session) {
        this.session = session;
    }

    /** Counts a binder in a message, and returns it with a count for the caller; null if there is no such address. */
    @Nullable
    Entry receive(long address) {
        try (var _ = session.lock.lock()) {
            Node node = session.addresses.receive(address);
            if (node instanceof Import held) return proxyFor(held);
            return node instanceof Export own ? own.object : null;
        }
    }

    private RemoteObject proxyFor(Import node) {
        RemoteObject proxy = node.proxy == null ? null : node.proxy.get();
        if (proxy != null && proxy.tryRetain()) return proxy;
        proxy = new SocketProxy(session, node);
        node.proxy = new WeakReference<>(proxy);
        session.addresses.addProxy(node);
        return proxy;
    }

    void removeProxy(Import node) {
        try (var _ = session.lock.lock()) {
            session.addresses.removeProxy(node);
        }
    }

    /** Takes a DEC_STRONG of the peer's. */
    void decStrong(long address, long amount) throws ProtocolException {
        try (var _ = session.lock.lock()) {
            boolean valid = session.addresses.decStrong(address, amount);
            // Calls that were bound to a busy connection may now take another.
            if (session.oneways.queuedCalls() > 0) session.pool.assign();
            if (valid || warned) return;
            warned = true;
        }
        String fault = "the peer handed back more of " + AddressTable.describe(address) + " than it was sent";
        // Where binders count as they are read, an honest peer can do this by reading one twice.
        if (session.version >= 2) throw new ProtocolException(fault);
        session.host.warnings().warn("In " + session + ", " + fault, null);
    }

    void putDecStrongs(OutputBuffer out) {
        if (!session.addresses.isDecStrongDue()) return;
        try (var _ = session.lock.lock()) {
            session.addresses.drainDecStrongs(out);
        }
    }

    /**
     * Whether DEC_STRONGs may go alone on a connection that the peer calls on. libbinder reads one only while it waits for a
     * reply there, and with several it may never do so again.
     */
    boolean peerReadsIdleConnections() {
        return session.peerIsJbinder || (session.isServer && session.connections.size() == 1);
    }

    /** The caller holds the lock, as for the methods below. */
    boolean canFlush() {
        return peerReadsIdleConnections() || !session.pool.isEmpty();
    }

    void flushSoon() {
        if (flushDue || !canFlush()) return;
        flushDue = true;
        session.after(DELAY_NANOS, () -> {
            try (var _ = session.lock.lock()) {
                flushDue = false;
                flush();
            }
        });
    }

    void flush() {
        if (!session.addresses.isDecStrongDue() || session.pool.serviceAny() || !peerReadsIdleConnections()) return;
        session.dispatcher.wakeAll();
        for (Connection connection : session.connections) {
            if (!connection.outgoing && connection.channel.socket.wake()) return;
        }
    }
}
