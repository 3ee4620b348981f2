package io.jbinder.transport;

import io.jbinder.memory.Counted;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/**
 * What keeps a {@link RemoteObject}: each parcel and call has a count, and the program has one for all its uses. A use
 * is a read of the binder that was not yet released, or a link.
 *
 * <p>It stands apart from the remote object, so that the transport can {@link #endUses} once that is collected.
 */
public abstract class ProxyCount extends Counted {
    private static final AtomicLongFieldUpdater<ProxyCount> USES =
            AtomicLongFieldUpdater.newUpdater(ProxyCount.class, "uses");
    private static final long LINK = 1L << 32;

    /** Links in the high half and reads in the low one, so that a release too many cannot end a link. */
    private volatile long uses;

    final boolean isUsed() {
        return uses != 0;
    }

    /** A read that races with the last release takes the program's count anew, since its parcel still has one. */
    final void addRead() {
        for (long seen = uses; (int) seen != Integer.MAX_VALUE; seen = uses) {
            if (seen == 0 && !tryRetain()) return;
            if (USES.compareAndSet(this, seen, seen + 1)) return;
            if (seen == 0) drop();
        }
    }

    final void removeRead() {
        for (long seen = uses; (int) seen != 0; seen = uses) {
            if (!USES.compareAndSet(this, seen, seen - 1)) continue;
            if (seen == 1) drop();
            return;
        }
    }

    /** Fails if the program has no use left. */
    final boolean addLink() {
        for (long seen = uses; seen != 0; seen = uses) {
            if (USES.compareAndSet(this, seen, seen + LINK)) return true;
        }
        return false;
    }

    final void removeLink() {
        if (USES.addAndGet(this, -LINK) == 0) drop();
    }

    /** Returns whether the program had a count, which the caller must then drop. */
    public final boolean endUses() {
        return USES.getAndSet(this, 0) != 0;
    }
}
