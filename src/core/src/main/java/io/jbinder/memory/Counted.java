package io.jbinder.memory;

import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;

/**
 * A reference count on a handle or descriptor. The kernel reuses their numbers at once, so only the last user frees
 * one.
 */
public abstract class Counted implements Entry {
    private static final AtomicIntegerFieldUpdater<Counted> USES =
            AtomicIntegerFieldUpdater.newUpdater(Counted.class, "uses");

    private volatile int uses = 1;

    /** Fails once the count has reached zero. */
    public final boolean tryRetain() {
        for (int seen = uses; seen > 0; seen = uses) {
            if (USES.compareAndSet(this, seen, seen + 1)) return true;
        }
        return false;
    }

    @Override
    public final void retain() {
        USES.getAndAdd(this, 1);
    }

    @Override
    public final void drop() {
        if (dropIsLast()) onLastRef();
    }

    /** Leaves the work of {@link #onLastRef} to the caller. */
    public final boolean dropIsLast() {
        return USES.getAndAdd(this, -1) == 1;
    }

    /** Ends the count without {@link #onLastRef}, if the caller is the only user. */
    public final boolean tryTakeOver() {
        return USES.compareAndSet(this, 1, 0);
    }

    protected abstract void onLastRef();
}
