package io.jbinder.memory;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A bounded pool without locks. Each thread looks at a few slots of its own, so, unlike a thread-local pool, it suits
 * virtual and short-lived threads.
 *
 * <p>It is a record since the JIT treats the fields of a constant record as constants.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Slots<T>(@Nullable Object[] slots, int groupMask, int groupSize) {
    /** Keeps small groups off one another's cache lines. */
    private static final int STRIDE = 32;

    private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(Object[].class);

    static {
        // Linking a use of the handle takes heap, and a parcel must be able to close when there is none.
        Slots<Object> rehearsal = new Slots<>(1, 1);
        rehearsal.put(0, rehearsal);
        rehearsal.take(0);
    }

    /** {@code groups} is a power of two, and 1 if a group has more than 16 slots. */
    public Slots(int groups, int groupSize) {
        this(new Object[Math.max(groups * STRIDE, groupSize)], groups - 1, groupSize);
    }

    @SuppressWarnings("unchecked") // Only put stores.
    public @Nullable T take(long threadId) {
        int first = first(threadId);
        for (int i = 0; i < groupSize; i++) {
            if (slots[first + i] == null) continue;
            Object found = SLOT.getAndSet(slots, first + i, (Object) null);
            if (found != null) return (T) found;
        }
        return null;
    }

    /** Returns false if there is no room. */
    public boolean put(long threadId, T spare) {
        int first = first(threadId);
        for (int i = 0; i < groupSize; i++) {
            if (slots[first + i] == null) {
                SLOT.setRelease(slots, first + i, (Object) spare);
                return true;
            }
        }
        return false;
    }

    private int first(long threadId) {
        return ((int) threadId & groupMask) * STRIDE;
    }
}
