package io.jbinder.socket;

import io.jbinder.BinderStatusException;
import io.jbinder.RemoteException;
import io.jbinder.socket.state.Backlog;
import io.jbinder.socket.state.Budget;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedSet;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Deals out the connections on which one side of a session makes calls. A client opens them as it needs them.
 *
 * <p>One-way calls never take the last of several connections, and a two-way call does not go behind unread one-way calls
 * unless there is only one. Callers hold the session's lock, except where a method takes it.
 */
final class ConnectionPool {
    private final Session session;
    private final List<Slot> slots = new ArrayList<>();
    private final SequencedSet<Waiter> waiters = new LinkedHashSet<>();
    private @Nullable Opener opener;
    private int maxSlots;
    private int maxCalls = Integer.MAX_VALUE;
    private int calls;
    private int opening;
    private long noOpeningUntil = System.nanoTime();

    interface Opener {
        Connection open() throws IOException;
    }

    private static final class Waiter {
        final Thread thread = Thread.currentThread();
        final long since = System.nanoTime();

        @Nullable
        Slot granted;
    }

    ConnectionPool(Session session) {
        this.session = session;
    }

    /** Takes the lock. The caller holds the connection until it releases it. */
    Slot add(Connection connection) {
        Slot slot = new Slot(connection);
        try (var _ = session.lock.lock()) {
            slot.hold();
            slots.add(slot);
        }
        return slot;
    }

    /**
     * Takes the lock. A call that was given up keeps its connection, so it counts in {@code connections}, which is the
     * server's limit, but not in {@code callsAtOnce}.
     */
    void allow(int connections, int callsAtOnce, Opener from) {
        try (var _ = session.lock.lock()) {
            maxSlots = connections;
            maxCalls = callsAtOnce;
            opener = from;
        }
    }

    boolean isEmpty() {
        return slots.isEmpty();
    }

    boolean hasBacklog() {
        return count(Slot::isLoaded) > 0;
    }

    boolean isWriting() {
        return count(Slot::isSoonFree) > 0;
    }

    void requireUsable() throws RemoteException {
        if (session.isClosed()) throw session.lifecycle.dead();
        if (slots.isEmpty()) {
            throw new BinderStatusException(
                    BinderStatusException.WOULD_BLOCK,
                    "The client of " + session + " has no incoming thread, so it can be called only by a two-way call"
                            + " from inside one of its own");
        }
    }

    /** Takes the lock, and returns a connection for a two-way call. */
    Slot acquire(@Nullable TimeLimit limit) throws RemoteException, SocketTimeoutException {
        Waiter waiter;
        try (var _ = session.lock.lock()) {
            requireUsable();
            Slot slot = waiters.isEmpty() ? findForCall() : null;
            if (slot != null) return holdForCall(slot);
            waiter = new Waiter();
        }
        while (true) {
            long nanos;
            try (var _ = session.lock.lock()) {
                boolean staying = false;
                try {
                    if (waiter.granted == null && waiters.add(waiter)) assign();
                    if (waiter.granted != null) return waiter.granted;
                    requireUsable();
                    nanos = patience(limit);
                    staying = true;
                } finally {
                    if (!staying) waiters.remove(waiter);
                }
            }
            Waits.park(nanos);
        }
    }

    /** How long a caller may wait for a connection before it asks again. It throws if there is no more hope. */
    long patience(@Nullable TimeLimit limit) throws RemoteException, SocketTimeoutException {
        long now = System.nanoTime();
        if (opening == 0 && count(slot -> !slot.isAbandonedFor(session.settings.timeoutNanos, now)) == 0) {
            assign();
            if (opening == 0) {
                throw new BinderStatusException(
                        BinderStatusException.WOULD_BLOCK,
                        "All " + slots.size() + " connections of " + session + " wait for calls that have timed out");
            }
        }
        return Math.min(Budget.PATIENCE_NANOS, Waits.remaining(limit));
    }

    private @Nullable Slot findForCall() {
        if (calls >= maxCalls) return null;
        Slot loaded = null;
        for (int i = 0; i < slots.size(); i++) {
            Slot slot = slots.get(i);
            if (!slot.isFree()) continue;
            if (!slot.isLoaded()) return slot;
            loaded = slot;
        }
        return loaded != null && capacity() == 1 ? loaded : null;
    }

    private Slot holdForCall(Slot slot) {
        calls++;
        slot.holdForCall();
        return slot;
    }

    /** A free connection for a one-way call, which must be that of {@code backlog} if there is one. */
    @Nullable
    Slot findForOneway(@Nullable Backlog backlog) {
        Slot loaded = null;
        Slot unloaded = null;
        for (int i = slots.size() - 1; i >= 0; i--) {
            Slot slot = slots.get(i);
            if (!slot.isFree()) continue;
            if (slot.connection.backlog == backlog) return slot;
            if (slot.isLoaded()) loaded = slot;
            else if (unloaded == null) unloaded = slot;
        }
        if (backlog != null) return null;
        // libbinder reads nothing on a connection while it runs a call from there, so its objects get one each.
        if ((loaded != null && session.peerIsJbinder) || !mayLoadAnother()) return loaded;
        return unloaded != null || openable() > 0 ? unloaded : loaded;
    }

    boolean mayLoadAnother() {
        int loaded = count(slot -> slot.isLoaded() && !slot.isAbandoned());
        return loaded == 0 || loaded < capacity() - 1;
    }

    /** How many connections there could be for calls. */
    private int capacity() {
        return count(slot -> !slot.isAbandoned()) + openable();
    }

    private int openable() {
        if (opener == null || session.lifecycle.hasEnded() || System.nanoTime() - noOpeningUntil < 0) return 0;
        return Math.max(0, Math.min(maxSlots - slots.size(), maxCalls - count(slot -> !slot.isAbandoned())));
    }

    private int count(Predicate<Slot> which) {
        int count = 0;
        for (int i = 0; i < slots.size(); i++) {
            if (which.test(slots.get(i))) count++;
        }
        return count;
    }

    /** Gives the free connections to those who wait, the oldest first, and gets more where that is not enough. */
    void assign() {
        if (session.lifecycle.hasEnded()) return;
        if (!waiters.isEmpty()) assignCalls();
        if (session.oneways.queuedCalls() > 0) assignOneways();
        if (wantsPing(null)) {
            for (Slot slot : slots) {
                if (slot.isFree() && slot.isLoaded()) slot.service();
            }
        }
    }

    private void assignCalls() {
        for (Slot slot; !waiters.isEmpty() && (slot = findForCall()) != null; ) {
            if (isOlder(slot.nextOneway())) {
                slot.service();
            } else {
                Waiter waiter = waiters.removeFirst();
                waiter.granted = holdForCall(slot);
                LockSupport.unpark(waiter.thread);
            }
        }
        int wanted = Math.min(waiters.size(), maxCalls - calls) - count(slot -> slot.isSoonFree() && !slot.isLoaded());
        while (opening < Math.min(wanted, openable())) open();
    }

    private void assignOneways() {
        for (Slot slot : slots) {
            OnewaySender.Call queued = slot.isFree() && slot.isLoaded() ? slot.nextOneway() : null;
            if (queued != null && queued.target.backlog() != null) slot.service();
        }
        if (isWriting() || session.oneways.peek(null) == null) return;
        Slot slot = findForOneway(null);
        if (slot != null) slot.service();
        else if (opening == 0 && openable() > 0 && mayLoadAnother()) open();
    }

    /** Whether somebody needs to know that the peer has read a connection's backlog, before {@code next} adds to it. */
    boolean wantsPing(OnewaySender.@Nullable Call next) {
        if (session.lifecycle.isClosing()) return next == null;
        if (waiters.isEmpty() || isOlder(next)) return false;
        return calls < maxCalls && openable() == 0 && capacity() > 1;
    }

    private boolean isOlder(OnewaySender.@Nullable Call queued) {
        return queued != null && queued.queuedAt - waiters.getFirst().since < 0;
    }

    boolean hasWaiters() {
        return !waiters.isEmpty();
    }

    private void open() {
        Opener from = opener;
        if (from == null) return;
        opening++;
        session.async(() -> {
            Connection connection = null;
            try {
                connection = from.open();
            } catch (IOException | RuntimeException refused) {
                // The caller goes on with the connections that there are.
            } finally {
                opened(connection);
            }
        });
    }

    /** A server that takes no more connections leaves the session with those that it has, for a while. */
    private void opened(@Nullable Connection connection) {
        Slot slot;
        try (var _ = session.lock.lock()) {
            opening--;
            if (connection == null) {
                noOpeningUntil = System.nanoTime() + session.settings.timeoutNanos;
                assign();
                return;
            }
            slot = add(connection);
        }
        release(slot);
    }

    /** Has a free connection take the DEC_STRONGs that are due, and returns false if there is none. */
    boolean serviceAny() {
        Slot best = null;
        for (Slot slot : slots) {
            if (slot.isFree() && (best == null || !slot.isLoaded())) best = slot;
        }
        if (best != null) best.service();
        return best != null;
    }

    /** Takes the lock. */
    void release(Slot slot) {
        slot.connection.account();
        try (var _ = session.lock.lock()) {
            if (slot.isInCall()) calls--;
            if (slot.release()) {
                assign();
                if (session.addresses.isDecStrongDue()) session.counts.flushSoon();
                return;
            }
        }
        slot.close();
    }

    void beginClose() {
        waiters.forEach(waiter -> LockSupport.unpark(waiter.thread));
        waiters.clear();
        assign();
    }

    /** Takes the lock, and closes the connections that nobody holds. The others are closed when they are released. */
    void close() {
        List<Slot> idle = new ArrayList<>();
        try (var _ = session.lock.lock()) {
            beginClose();
            opener = null;
            for (Slot slot : slots) {
                slot.wakeSenders();
                if (slot.tryHold()) idle.add(slot);
            }
        }
        idle.forEach(Slot::close);
    }
}
