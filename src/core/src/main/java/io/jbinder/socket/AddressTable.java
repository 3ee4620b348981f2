package io.jbinder.socket;

import io.jbinder.memory.Entry;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Support;
import io.jbinder.transport.LocalObject;
import java.lang.System.Logger.Level;
import java.lang.ref.WeakReference;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The addresses of one session, and their counts. Each mention of an address, in a parcel or as a call's target, counts
 * as sent on one side and as received on the other, until the receiver hands it back with a DEC_STRONG.
 *
 * <p>An owner hands back as soon as it can. A holder does when its proxy is gone and all its own mentions have come
 * back: connections overtake each other, and that is what keeps an object alive for calls that are on their way.
 */
final class AddressTable {
    static final int MAX_ADDRESSES = 100_000;

    /** Parcels drop their entries under their own lock, so none may be touched under this one. */
    final Mutex lock = new Mutex();

    private final Session session;
    private final int ownOptions;
    private final Map<Long, Export> exports = new HashMap<>();
    private final Map<LocalObject, Export> exportsByObject = new HashMap<>();
    private final Map<Long, Import> imports = new HashMap<>();
    private final List<Node> owing = new ArrayList<>();
    private volatile boolean owes;
    /** What is owed too, but waits for a reply or a call to travel with. */
    private final List<Node> riding = new ArrayList<>();

    private volatile boolean rides;
    private int nextNumber;
    private int liveProxies;
    private boolean cleared;
    private boolean warned;

    abstract static class Node {
        final long address;
        long sent;
        long received;
        boolean queued;

        Node(long address) {
            this.address = address;
        }
    }

    static final class Export extends Node {
        final LocalObject object;
        final Oneways.Queue oneways = new Oneways.Queue();
        /** Whether the peer may have forgotten the address and learnt it anew, while we did not. */
        volatile boolean resent;

        Export(long address, LocalObject object) {
            super(address);
            this.object = object;
        }
    }

    static final class Import extends Node {
        private @Nullable WeakReference<SocketProxy> proxy;
        /** A released proxy may still be in a parcel when its successor is made. */
        private int proxies;

        private long nextOneway;

        Import(long address) {
            super(address);
        }

        private boolean isSpent() {
            return proxies == 0 && sent == 0;
        }
    }

    AddressTable(Session session, boolean server) {
        this.session = session;
        ownOptions = Wire.IN_USE | (server ? Wire.OF_SERVER : 0);
    }

    /** Counts a binder that goes into a message, and returns its address. */
    long send(Entry binder) throws ProtocolException {
        try (var _ = lock.lock()) {
            Node node = binder instanceof SocketProxy proxy ? proxy.node : exportOf((LocalObject) binder);
            node.sent++;
            return node.address;
        }
    }

    private Export exportOf(LocalObject object) throws ProtocolException {
        Export node = exportsByObject.get(object);
        if (node != null) {
            node.resent = true;
            return node;
        }
        requireRoom();
        do {
            node = new Export((long) nextNumber++ << 32 | ownOptions, object);
        } while (exports.containsKey(node.address));
        if (!cleared) {
            exports.put(node.address, node);
            exportsByObject.put(object, node);
        }
        return node;
    }

    private void requireRoom() throws ProtocolException {
        if (exports.size() + imports.size() >= MAX_ADDRESSES) {
            throw new ProtocolException("the session has reached its limit of " + MAX_ADDRESSES + " objects");
        }
    }

    /** Counts the target of a call, and returns the call's async number. */
    long sendCall(Import target, boolean oneway) {
        try (var _ = lock.lock()) {
            target.sent++;
            return oneway ? target.nextOneway++ : 0;
        }
    }

    /** The target of a call from the peer. Whoever runs the call hands its mention back. */
    Export target(long address) throws ProtocolException {
        try (var _ = lock.lock()) {
            Export node = exports.get(address);
            if (node != null) return node;
        }
        throw new ProtocolException("the peer called " + Wire.describe(address) + ", which is no object of ours");
    }

    /** Counts a binder in a message, and returns it with a count for the caller; null if there is no such address. */
    @Nullable
    Entry receive(long address) throws ProtocolException {
        try (var _ = lock.lock()) {
            if ((int) address == (ownOptions ^ Wire.OF_SERVER)) return proxyFor(address);
            Export node = exports.get(address);
            if (node == null) return null;
            handBackLater(node);
            return node.object;
        }
    }

    private SocketProxy proxyFor(long address) throws ProtocolException {
        Import node = imports.get(address);
        if (node == null) {
            requireRoom();
            node = new Import(address);
            if (!cleared) imports.put(address, node);
        }
        node.received++;
        SocketProxy proxy = node.proxy == null ? null : node.proxy.get();
        if (proxy != null && proxy.tryRetain()) return proxy;
        proxy = new SocketProxy(session, node);
        node.proxy = new WeakReference<>(proxy);
        if (node.proxies++ == 0) liveProxies++;
        return proxy;
    }

    void handBackLater(Export node) {
        try (var _ = lock.lock()) {
            node.received++;
            enqueue(node);
        }
    }

    /** One of the node's proxies has lost its last user. */
    void letGo(Import node) {
        try (var _ = lock.lock()) {
            if (--node.proxies == 0) liveProxies--;
            if (node.isSpent()) enqueue(node);
        }
    }

    private void enqueue(Node node) {
        if (node.queued || cleared) return;
        node.queued = true;
        if (session.mustReplyToReach()) {
            riding.add(node);
            rides = true;
            return;
        }
        owing.add(node);
        owes = true;
        session.handBackSoon();
    }

    /** Takes a DEC_STRONG of the peer's. */
    void takeBack(long address, long amount) throws ProtocolException {
        try (var _ = lock.lock()) {
            Node node = (int) address == ownOptions ? exports.get(address) : imports.get(address);
            if (node != null && amount <= node.sent) {
                node.sent -= amount;
                if (node instanceof Import held && held.isSpent()) enqueue(held);
                if (node instanceof Export own && own.sent == 0) {
                    exports.remove(address);
                    exportsByObject.remove(own.object);
                }
                return;
            }
            if (cleared || warned) return;
            warned = true;
        }
        String fault = "the peer handed back more of " + Wire.describe(address) + " than it was sent";
        // Where binders count as they are read, an honest peer can do this by reading one twice.
        if (session.version >= 2) throw new ProtocolException(fault);
        Support.log().log(Level.WARNING, () -> "In " + session + ", " + fault);
    }

    boolean owes() {
        return owes;
    }

    /** Writes a DEC_STRONG for all that is due, where no message follows. */
    void handBack(Outbox out) {
        if (!owes) return;
        try (var _ = lock.lock()) {
            owes = false;
            drain(owing, out);
        }
    }

    /** The same ahead of a call or a reply. */
    void handBackAhead(Outbox out) {
        handBack(out);
        if (!rides) return;
        try (var _ = lock.lock()) {
            rides = false;
            drain(riding, out);
        }
    }

    private void drain(List<Node> nodes, Outbox out) {
        for (Node node : nodes) {
            node.queued = false;
            if (node instanceof Import held) {
                // It has come again meanwhile.
                if (!held.isSpent()) continue;
                imports.remove(held.address, held);
            }
            while (node.received > 0) {
                int amount = (int) Math.min(node.received, Integer.MAX_VALUE);
                out.handBack(node.address, amount);
                node.received -= amount;
            }
        }
        nodes.clear();
    }

    int liveProxies() {
        try (var _ = lock.lock()) {
            return session.isClosed() ? 0 : liveProxies;
        }
    }

    int exportedObjects() {
        try (var _ = lock.lock()) {
            return exports.size();
        }
    }

    /** Lets go of everything, for good. */
    void clear() {
        try (var _ = lock.lock()) {
            cleared = true;
            owes = false;
            exports.clear();
            exportsByObject.clear();
            imports.clear();
            owing.clear();
            riding.clear();
        }
    }
}
