package io.jbinder.socket;

import io.jbinder.socket.state.AddressTable;
import io.jbinder.socket.state.Budget;
import io.jbinder.socket.state.Budget.Resource;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Sockets;
import io.jbinder.transport.TimeLimit;
import java.net.SocketTimeoutException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a server, or a client's one session, within its budget. A call for which there is no room waits. If collecting
 * garbage and the calls under way make none, the session that holds most is ended. Callers hold no session's lock.
 */
final class Admission {
    private static final int BYTES_FOR_AN_OBJECT = 512;
    /** So that one session can reach its own limit. */
    private static final int LEAST_OBJECTS = 1 << 17;

    private static final long FIRST_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long LAST_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
    /** Collections that peers cause take at most one part in so many of the time. */
    private static final int COLLECTOR_SHARE = 5;

    private static final Mutex COLLECTING = new Mutex();
    private static long nextCollection = System.nanoTime();

    final Budget budget;

    private final long timeoutNanos;
    private final Mutex evicting = new Mutex();

    Admission(Settings settings) {
        long descriptors = Sockets.descriptorLimit();
        budget = new Budget(
                settings.maxBytes,
                descriptors - descriptors / 8,
                Math.max(LEAST_OBJECTS, settings.maxBytes / BYTES_FOR_AN_OBJECT));
        timeoutNanos = settings.timeoutNanos;
    }

    /** Waits while the budget is exceeded. */
    void admit(Session session, @Nullable TimeLimit limit) throws SocketTimeoutException {
        if (budget.exceeded() != null) await(session, budget::exceeded, limit);
    }

    /** Waits until that many bytes can be added to the session's account, and adds them. */
    void reserve(Session session, long bytes) throws SocketTimeoutException {
        await(
                session,
                () -> {
                    try (var _ = session.lock.lock()) {
                        if (!session.account.tryAdd(Resource.BYTES, bytes)) return Resource.BYTES;
                        // The wait was not the peer's doing.
                        session.lifecycle.noteProgress();
                        return null;
                    }
                },
                null);
    }

    private void await(Session session, Supplier<@Nullable Resource> shortage, @Nullable TimeLimit limit)
            throws SocketTimeoutException {
        long began = System.nanoTime();
        boolean collected = false;
        for (long pause = FIRST_POLL_NANOS; !session.lifecycle.isFinished(); ) {
            Resource scarce;
            try (var _ = evicting.lock()) {
                scarce = shortage.get();
                if (scarce == null) return;
                Budget.Account victim = scarce == Resource.OBJECTS && !collected
                        ? null
                        : budget.victim(scarce, System.nanoTime() - began, timeoutNanos);
                if (victim != null) {
                    victim.holder.evict("the budget of " + budget.limit(scarce) + " " + scarce
                            + " is used up, and it held " + victim.held(scarce));
                    continue;
                }
            }
            if (scarce == Resource.OBJECTS && !collected && collect()) {
                collected = true;
                began = System.nanoTime();
            }
            Waits.park(Math.min(pause, Waits.remaining(limit)));
            pause = Math.min(2 * pause, LAST_POLL_NANOS);
        }
    }

    /** Returns whether the session has room for that many more addresses, or got it by collecting and waiting. */
    static boolean admitObjects(Session session, int more, @Nullable TimeLimit limit) throws SocketTimeoutException {
        AddressTable addresses = session.addresses;
        if (addresses.wantsCollection() && collect()) {
            try (var _ = session.lock.lock()) {
                addresses.startCollection();
            }
        }
        TimeLimit patience = null;
        while (addresses.size() + more > AddressTable.MAX_ADDRESSES) {
            if (patience == null && collect()) patience = new TimeLimit(Budget.PATIENCE_NANOS, null);
            if (patience != null && patience.remainingNanos() <= 0) return false;
            Waits.park(Math.min(LAST_POLL_NANOS, Waits.remaining(limit)));
        }
        return true;
    }

    /** Finds the proxies that the program has dropped, and returns false if it is too soon for that. */
    private static boolean collect() {
        try (var _ = COLLECTING.lock()) {
            long began = System.nanoTime();
            if (began - nextCollection < 0) return false;
            System.gc();
            nextCollection = began + COLLECTOR_SHARE * (System.nanoTime() - began);
            return true;
        }
    }
}
