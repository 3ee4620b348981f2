package io.jbinder.socket;

import io.jbinder.BinderStatusException;
import io.jbinder.RemoteException;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Support;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The connections on which one side of a session makes calls. A client opens them as it needs them.
 *
 * <p>The one-way calls to an object keep to one connection, so that a full socket slows their sender down and the peer
 * has none to park. Two-way calls avoid those connections, where they would queue behind the one-way calls.
 */
final class Pool {
    private final Session session;
    private final Mutex lock = new Mutex();
    private final List<Slot> slots = new ArrayList<>();
    private final Set<Waiter> waiters = new LinkedHashSet<>();
    private @Nullable Opener opener;
    private boolean closed;

    interface Opener {
        Connection open(@Nullable TimeLimit limit) throws IOException;
    }

    private enum Use {
        FREE,
        ONE_WAY,
        OTHER
    }

    final class Slot implements PlainSocket.Watcher, Sweeper.Chore {
        private @Nullable Connection connection;
        private Use use = Use.FREE;
        /** Whether one-way calls have gone since the last reply came. */
        private boolean loaded;

        private volatile boolean tending;
        /** Whether a reply has been read since the last sweep, and with it all that lay before it. */
        private volatile boolean heard;

        Connection connection() {
            return Objects.requireNonNull(connection);
        }

        /** Each reply would ring here, so the socket is not watched again while replies keep coming. */
        @Override
        public void ready(boolean hungUp) {
            tending = true;
            if (hungUp) Workers.background(() -> tend(this));
            else Sweeper.add(this);
        }

        @Override
        public boolean sweep() {
            if (heard) {
                heard = false;
                return false;
            }
            Workers.background(() -> tend(this));
            return true;
        }
    }

    private static final class Waiter {
        final Thread thread = Thread.currentThread();
        final @Nullable SocketProxy onewayTarget;

        @Nullable
        Slot granted;

        Waiter(@Nullable SocketProxy onewayTarget) {
            this.onewayTarget = onewayTarget;
        }
    }

    Pool(Session session) {
        this.session = session;
    }

    /** Adds a connection, which the caller holds until it releases it. */
    Slot add(Connection connection) {
        Slot slot = new Slot();
        slot.connection = connection;
        slot.use = Use.OTHER;
        try (var _ = lock.lock()) {
            slots.add(slot);
        }
        return slot;
    }

    void allow(int connections, Opener from) {
        try (var _ = lock.lock()) {
            opener = from;
            while (slots.size() < connections) slots.add(new Slot());
        }
    }

    boolean isEmpty() {
        try (var _ = lock.lock()) {
            return slots.isEmpty();
        }
    }

    /** {@code onewayTarget} is null unless the connection is for a one-way call. */
    Slot acquire(@Nullable SocketProxy onewayTarget, @Nullable TimeLimit limit)
            throws RemoteException, SocketTimeoutException {
        while (true) {
            Slot slot;
            try (var _ = lock.lock()) {
                slot = pick(onewayTarget);
            }
            if (slot == null) slot = await(new Waiter(onewayTarget), limit);
            if (slot.connection != null || open(slot, limit)) return slot;
        }
    }

    private @Nullable Slot pick(@Nullable SocketProxy onewayTarget) throws RemoteException {
        if (closed) throw session.dead();
        if (slots.isEmpty()) {
            throw new BinderStatusException(
                    BinderStatusException.WOULD_BLOCK,
                    "The client of " + session + " has no incoming thread, so it can be called only by a two-way call"
                            + " from inside one of its own");
        }
        Slot best = onewayTarget == null ? null : laneOf(onewayTarget);
        if (best != null && best.use == Use.ONE_WAY) return null;
        if (best == null || best.use != Use.FREE) best = bestFree();
        if (best != null) take(best, onewayTarget);
        return best;
    }

    /** The first connection is kept for two-way calls. */
    private Slot laneOf(SocketProxy target) {
        return slots.get(slots.size() == 1 ? 0 : 1 + Integer.remainderUnsigned(target.number(), slots.size() - 1));
    }

    private @Nullable Slot bestFree() {
        Slot best = null;
        for (int i = 0; i < slots.size(); i++) {
            Slot slot = slots.get(i);
            if (slot.use != Use.FREE) continue;
            if (slot.connection != null && !slot.loaded) return slot;
            if (best == null || (best.loaded && !slot.loaded)) best = slot;
        }
        return best;
    }

    private static void take(Slot slot, @Nullable SocketProxy onewayTarget) {
        slot.use = onewayTarget == null ? Use.OTHER : Use.ONE_WAY;
        if (onewayTarget != null) slot.loaded = true;
    }

    private Slot await(Waiter waiter, @Nullable TimeLimit limit) throws RemoteException, SocketTimeoutException {
        while (true) {
            long nanos;
            try (var _ = lock.lock()) {
                boolean staying = false;
                try {
                    Slot slot = waiter.granted != null ? waiter.granted : pick(waiter.onewayTarget);
                    if (slot != null) return slot;
                    nanos = Waits.remaining(limit);
                    waiters.add(waiter);
                    staying = true;
                } finally {
                    if (!staying) waiters.remove(waiter);
                }
            }
            Waits.park(nanos);
        }
    }

    /** A server that takes no more connections leaves the session with those that it has. */
    private boolean open(Slot slot, @Nullable TimeLimit limit) throws SocketTimeoutException {
        try {
            slot.connection = Objects.requireNonNull(opener).open(limit);
            return true;
        } catch (IOException | RuntimeException | Error failure) {
            if (limit != null && limit.remainingNanos() <= 0) {
                release(slot, false);
                Waits.remaining(limit);
            }
            try (var _ = lock.lock()) {
                slots.removeIf(other -> other == slot || (other.connection == null && other.use == Use.FREE));
                waiters.forEach(waiter -> LockSupport.unpark(waiter.thread));
            }
            if (!session.isClosed()) Support.log().log(System.Logger.Level.DEBUG, "Cannot add to " + session, failure);
            return false;
        }
    }

    /** {@code answered} says that a reply has come, and so the peer has read all that went before. */
    void release(Slot slot, boolean answered) {
        Connection connection = slot.connection;
        if (connection != null && !connection.isSettled() && !session.isClosed()) {
            Workers.background(() -> work(slot, () -> connection.settle(null)));
            return;
        }
        try {
            if (free(slot, answered) || connection == null) return;
        } catch (IOException unwatched) {
            session.fail(unwatched);
        }
        slot.connection().close();
    }

    /** Returns false if the pool is closed. */
    private boolean free(Slot slot, boolean answered) throws IOException {
        try (var _ = lock.lock()) {
            if (closed || session.isClosed()) return false;
            if (answered) {
                slot.loaded = false;
                slot.heard = true;
            }
            if (!waiters.isEmpty() && handOver(slot)) return true;
            PlainSocket socket = slot.connection == null ? null : slot.connection.line.socket;
            if (socket != null && !slot.tending && !socket.isWatched()) socket.watch(Libc.POLLIN, slot);
            slot.use = Use.FREE;
            return true;
        }
    }

    private boolean handOver(Slot slot) {
        for (Waiter waiter : waiters) {
            Slot lane = waiter.onewayTarget == null ? slot : laneOf(waiter.onewayTarget);
            if (lane != slot && lane.use == Use.ONE_WAY) continue;
            waiters.remove(waiter);
            take(slot, waiter.onewayTarget);
            waiter.granted = slot;
            LockSupport.unpark(waiter.thread);
            return true;
        }
        return false;
    }

    /** Reads a connection that nobody is reading, for the counts that come back on it and for the peer's end. */
    private void tend(Slot slot) {
        try (var _ = lock.lock()) {
            slot.tending = false;
            if (closed || slot.use != Use.FREE) return;
            // As for a one-way call, those who want this very connection wait the moment.
            slot.use = Use.ONE_WAY;
        }
        work(slot, slot.connection()::catchUp);
    }

    interface Work {
        void run() throws IOException;
    }

    /** Does something on a held connection that no caller waits for, and releases it. */
    void work(Slot slot, Work work) {
        try {
            work.run();
        } catch (IOException | RuntimeException | Error failure) {
            session.fail(failure);
        }
        release(slot, false);
    }

    /** Closes the free connections. The others are closed when they are released. */
    void close() {
        List<Connection> free = new ArrayList<>();
        try (var _ = lock.lock()) {
            closed = true;
            for (Slot slot : slots) {
                if (slot.use == Use.FREE && slot.connection != null) free.add(slot.connection);
            }
            slots.forEach(slot -> slot.use = Use.OTHER);
            waiters.forEach(waiter -> LockSupport.unpark(waiter.thread));
        }
        free.forEach(Connection::close);
    }
}
