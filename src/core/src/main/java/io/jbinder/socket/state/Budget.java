package io.jbinder.socket.state;

import java.util.Comparator;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What all sessions of a server may hold together. Any thread may use it.
 *
 * <p>Whatever can wait, or be refused, stays below seven eighths of a limit. The rest is for small calls, which thus go
 * on while large ones wait.
 */
public final class Budget {
    /** How long a peer that has no room is waited for. */
    public static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** A queue of this size is never full, so that peers who fall behind cannot starve one that keeps up. */
    private static final int ASSURED_BYTES = 64 * 1024;

    private static final int MOST_QUEUED_DESCRIPTORS = 1024;
    private static final Resource[] RESOURCES = Resource.values();

    private final long[] limits;
    private final AtomicLongArray used = new AtomicLongArray(RESOURCES.length);
    private final Set<Account> accounts = ConcurrentHashMap.newKeySet();

    public enum Resource {
        BYTES(0, "bytes"),
        DESCRIPTORS(1, "descriptors"),
        OBJECTS(2, "objects");

        private final int index;
        private final String unit;

        Resource(int index, String unit) {
            this.index = index;
            this.unit = unit;
        }

        @Override
        public String toString() {
            return unit;
        }
    }

    /** The session behind an account. Any thread may call it. */
    public interface Holder {
        /** Whether a handler runs, after which it may hold less. */
        boolean isWorking();

        /** How long none of its calls has got on. */
        long stalledNanos();

        /** Ends it, and closes its account. */
        void evict(String reason);
    }

    public Budget(long bytes, long descriptors, long objects) {
        limits = new long[] {bytes, descriptors, objects};
    }

    public long limit(Resource resource) {
        return limits[resource.index];
    }

    public long used(Resource resource) {
        return used.get(resource.index);
    }

    /** What is left for things that can wait. It may be negative. */
    public long room(Resource resource) {
        return limit(resource) - limit(resource) / 8 - used(resource);
    }

    private long leftForQueues(Resource resource) {
        return limit(resource) / 2 - used(resource);
    }

    /** Whether memory that is only kept for speed should be given back. */
    public boolean isTight() {
        return leftForQueues(Resource.BYTES) < 0;
    }

    public @Nullable Resource exceeded() {
        for (Resource resource : RESOURCES) {
            if (used(resource) > limit(resource)) return resource;
        }
        return null;
    }

    /**
     * Whom to end for a call that has waited that long for room, or null if it is to wait on. That is whoever holds most,
     * once it has stalled. One that keeps going is spared until the timeout, and one whose handlers are running even then,
     * unless the budget is exceeded.
     */
    public @Nullable Account victim(Resource resource, long waitedNanos, long timeoutNanos) {
        if (waitedNanos < PATIENCE_NANOS) return null;
        Account largest = largest(resource, _ -> true);
        if (largest == null || (!largest.holder.isWorking() && largest.holder.stalledNanos() >= PATIENCE_NANOS)) {
            return largest;
        }
        if (waitedNanos < timeoutNanos) return null;
        if (used(resource) > limit(resource)) return largest;
        return largest(resource, each -> each.held(resource) > ASSURED_BYTES && !each.holder.isWorking());
    }

    private @Nullable Account largest(Resource resource, Predicate<Account> among) {
        return accounts.stream()
                .filter(among)
                .max(Comparator.comparingLong(account -> account.held(resource)))
                .orElse(null);
    }

    public Account open(Holder holder) {
        Account account = new Account(holder);
        accounts.add(account);
        return account;
    }

    /** One session's part. That session's lock guards its changes. */
    public final class Account {
        public final Holder holder;

        private final AtomicLongArray held = new AtomicLongArray(RESOURCES.length);
        private boolean closed;

        private Account(Holder holder) {
            this.holder = holder;
        }

        public Budget budget() {
            return Budget.this;
        }

        public long held(Resource resource) {
            return held.get(resource.index);
        }

        /** Counts what is held already, or gives it back. */
        public void add(Resource resource, long amount) {
            if (closed || amount == 0) return;
            held.addAndGet(resource.index, amount);
            used.addAndGet(resource.index, amount);
        }

        /** Counts what is about to be taken, if there is room for it. */
        public boolean tryAdd(Resource resource, long amount) {
            if (room(resource) < amount) return false;
            add(resource, amount);
            if (room(resource) >= 0) return true;
            add(resource, -amount);
            return false;
        }

        /**
         * Whether a queue of that size takes no more. Queues share half of the budget, and each may be as large as what is
         * left of that, as in a network switch: one alone gets much, and any number of them still leave room for others.
         */
        boolean isFull(long bytes, long descriptors) {
            return bytes > Math.max(ASSURED_BYTES, leftForQueues(Resource.BYTES))
                    || descriptors > Math.clamp(leftForQueues(Resource.DESCRIPTORS), 0, MOST_QUEUED_DESCRIPTORS);
        }

        public void close() {
            for (Resource resource : RESOURCES) add(resource, -held(resource));
            closed = true;
            accounts.remove(this);
        }
    }
}
