package io.jbinder.socket.state;

import io.jbinder.socket.state.Budget.Resource;
import io.jbinder.transport.LocalObject;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The addresses of one session, and their counts. Each use of an address, in a parcel or as a call's target, counts as
 * sent on one side and as received on the other, until the receiver returns it in a DEC_STRONG.
 *
 * <p>An owner returns its counts as soon as it can. A holder does when its proxy is gone and all its own have come back:
 * connections overtake each other, and that is what keeps an object alive for calls that are on their way.
 */
public final class AddressTable {
    public static final int MAX_ADDRESSES = 100_000;

    // The low half of an address.
    private static final int IN_USE = 1;
    private static final int OF_SERVER = 2;
    /** Fewer new proxies are not worth a collection. */
    private static final int LEAST_GARBAGE = 1000;

    private final int ownOptions;
    private final Budget.Account account;
    private final Runnable onDue;
    private final Map<Long, Export> exports = new HashMap<>();
    private final Map<LocalObject, Export> exportsByObject = new HashMap<>();
    private final Map<Long, Import> imports = new HashMap<>();
    private final ForgottenNumbers forgotten;
    private final List<Node> due = new ArrayList<>();

    private volatile boolean anyDue;
    private volatile int size;
    private volatile boolean wantsCollection;
    private int nextAddress;
    private int liveProxies;
    /** The fewest proxies that there were since the last collection. */
    private int survivors;

    private long unacknowledgedSent;
    private long acknowledgementsDue;
    private boolean cleared;

    /** Takes the DEC_STRONGs that are due. */
    public interface Sink {
        void decStrong(long address, int amount);
    }

    /** {@code onDue} runs when a DEC_STRONG becomes due and none was. */
    public AddressTable(boolean server, Budget.Account account, Runnable onDue) {
        ownOptions = IN_USE | (server ? OF_SERVER : 0);
        this.account = account;
        this.onDue = onDue;
        forgotten = new ForgottenNumbers(account);
    }

    public static String describe(long address) {
        return "(" + Integer.toUnsignedString((int) address) + ", " + (address >>> Integer.SIZE) + ")";
    }

    /** Counts an object of ours that goes into a parcel, and returns its address. */
    public long send(LocalObject object) {
        Export node = exportsByObject.get(object);
        if (node != null) {
            node.resent = true;
        } else {
            do {
                node = new Export((long) nextAddress++ << Integer.SIZE | ownOptions, object);
            } while (exports.containsKey(node.address));
            if (!cleared) {
                exports.put(node.address, node);
                exportsByObject.put(object, node);
                resize(1);
            }
        }
        node.sent++;
        return node.address;
    }

    /** Counts an object of the peer's that goes into a parcel, and returns its address. */
    public long send(Import node) {
        node.sent++;
        return node.address;
    }

    /** Counts the target of a two-way call on the connection of {@code backlog}. */
    public void sendCall(Import target, Backlog backlog) {
        target.sent++;
        if (target.backlog == backlog) backlog.behind = target;
    }

    /** Counts the target of a one-way call on the connection of {@code backlog}, and returns its async number. */
    public long sendOneway(Import target, Backlog backlog) {
        backlog.add(target);
        target.sent++;
        target.unacknowledged++;
        unacknowledgedSent++;
        return target.nextNumber++;
    }

    /** The target of a call from the peer. Whoever runs the call returns its count. */
    public Export target(long address) throws ProtocolException {
        Export node = exports.get(address);
        if (node != null) return node;
        throw new ProtocolException("the peer called " + describe(address) + ", which is no object of ours");
    }

    /** Counts an address that came in a parcel, and returns null if there is no such address. */
    public @Nullable Node receive(long address) {
        if ((int) address != (ownOptions ^ OF_SERVER)) {
            Export own = exports.get(address);
            if (own != null) returnCount(own);
            return own;
        }
        Import node = imports.get(address);
        if (node == null) {
            node = new Import(address, forgotten.get((int) (address >>> Integer.SIZE)));
            if (!cleared) {
                imports.put(address, node);
                resize(1);
            }
        }
        node.received++;
        return node;
    }

    /** Call it at once for an address that was received, unless it has a proxy still. */
    public void addProxy(Import node) {
        if (node.proxies++ > 0) return;
        // Halfway to a limit, since the owner cannot ask for a collection when it gets there.
        long room = Math.min(MAX_ADDRESSES - size, account.budget().room(Resource.OBJECTS));
        if (++liveProxies - survivors >= Math.max(LEAST_GARBAGE, room)) wantsCollection = true;
    }

    public void removeProxy(Import node) {
        if (--node.proxies == 0) survivors = Math.min(survivors, --liveProxies);
        if (node.isUnused()) makeDue(node);
    }

    /** Whether so many proxies are new that those which the program has dropped should be found. It needs no lock. */
    public boolean wantsCollection() {
        return wantsCollection;
    }

    public void startCollection() {
        wantsCollection = false;
        survivors = liveProxies;
    }

    /** Returns the count of a one-way call. */
    void acknowledge(Export target) {
        target.finished++;
        acknowledgementsDue++;
        returnCount(target);
    }

    private void returnCount(Export node) {
        node.received++;
        makeDue(node);
    }

    private void makeDue(Node node) {
        if (node.due || cleared) return;
        due.add(node);
        node.due = true;
        if (anyDue) return;
        anyDue = true;
        onDue.run();
    }

    /** Takes a DEC_STRONG of the peer's, and returns false if that is for more than it was sent. */
    public boolean decStrong(long address, long amount) {
        Node node = (int) address == ownOptions ? exports.get(address) : imports.get(address);
        if (node == null || amount > node.sent) return cleared;
        node.sent -= amount;
        if (node instanceof Import held) {
            noteAcknowledged(held);
            if (held.isUnused()) makeDue(held);
        } else if (node instanceof Export own && own.sent == 0) {
            exports.remove(address);
            exportsByObject.remove(own.object);
            resize(-1);
        }
        return true;
    }

    /** A DEC_STRONG does not say which calls it is for, so any count that is still out may be a one-way call's. */
    private void noteAcknowledged(Import node) {
        Backlog backlog = node.backlog;
        long open = backlog != null && backlog.behind == node ? Math.max(0, node.sent - 1) : node.sent;
        if (open < node.unacknowledged) {
            unacknowledgedSent -= node.unacknowledged - open;
            node.unacknowledged = open;
        }
        if (backlog != null && node.unacknowledged == 0) backlog.remove(node);
    }

    /** It needs no lock. */
    public boolean isDecStrongDue() {
        return anyDue;
    }

    /** Whether one-way calls have run of which the peer has not been told. */
    public boolean isAcknowledgementDue() {
        return anyDue && acknowledgementsDue > 0;
    }

    public void drainDecStrongs(Sink sink) {
        for (Node node : due) {
            node.due = false;
            if (node instanceof Import held) {
                // It has come again meanwhile.
                if (!held.isUnused()) continue;
                if (imports.remove(held.address, held)) resize(-1);
                forgotten.put(held.number(), held.nextNumber);
            } else if (node instanceof Export own) {
                own.unacknowledged -= own.finished;
                own.finished = 0;
            }
            while (node.received > 0) {
                int amount = (int) Math.min(node.received, Integer.MAX_VALUE);
                sink.decStrong(node.address, amount);
                node.received -= amount;
            }
        }
        due.clear();
        acknowledgementsDue = 0;
        anyDue = false;
    }

    private void resize(int change) {
        size = exports.size() + imports.size();
        account.add(Resource.OBJECTS, change);
    }

    /** The number of addresses. It needs no lock. */
    public int size() {
        return size;
    }

    public int liveProxies() {
        return liveProxies;
    }

    public int exportedObjects() {
        return exports.size();
    }

    /** At most this many of the one-way calls that were sent have not run. */
    public long unacknowledgedCalls() {
        return unacknowledgedSent;
    }

    /** Lets go of everything, for good. */
    public void clear() {
        int held = size;
        cleared = true;
        anyDue = false;
        exports.clear();
        exportsByObject.clear();
        imports.clear();
        forgotten.clear();
        due.clear();
        resize(-held);
    }
}
