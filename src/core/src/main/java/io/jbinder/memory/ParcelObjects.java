package io.jbinder.memory;

import io.jbinder.sys.Mutex;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * The slots of the binders and descriptors in a parcel, and the buffer if the parcel was received. It is also the
 * cleaner's action for a parcel that was never closed.
 *
 * <p>In a received parcel a binder's entry may be null until it is read, so that the unread ones cost nothing.
 */
public final class ParcelObjects implements Runnable {
    private static final int[] NO_OFFSETS = {};
    private static final @Nullable Entry[] NO_ENTRIES = {};
    private static final int MOST_KEPT = 64;
    private static final AtomicReferenceFieldUpdater<ParcelObjects, @Nullable BufferOwner> OWNER =
            AtomicReferenceFieldUpdater.newUpdater(ParcelObjects.class, BufferOwner.class, "owner");

    private final Mutex lock = new Mutex();
    private int[] offsets = NO_OFFSETS;
    private int[] ends = NO_OFFSETS;
    private @Nullable Entry[] entries = NO_ENTRIES;
    private int count;

    /** Whoever swaps it for null frees the buffer. */
    private volatile @Nullable BufferOwner owner;

    private long buffer;
    /** Undoes {@link BufferOwner#keepReadable}. */
    private volatile @Nullable Runnable stopKeeping;

    ParcelObjects() {}

    public int count() {
        return count;
    }

    /** After a race with close, which the caller finds out about next, this and the next method give any number. */
    public int offset(int index) {
        int[] table = offsets;
        return index < table.length ? table[index] : 0;
    }

    /** The index of the first object that ends after {@code position}, or {@link #count}. */
    public int firstEndingAfter(int position) {
        int known = count;
        int[] table = ends;
        if (known == 0 || known > table.length || table[known - 1] <= position) return known;
        int found = Arrays.binarySearch(table, 0, known, position + 1);
        return found >= 0 ? found : -found - 1;
    }

    /** The index of the object that starts there, or -1. */
    public int indexAt(int offset) {
        int index = firstEndingAfter(offset);
        return index < count && offsets[index] == offset ? index : -1;
    }

    /** Whether a range holds a descriptor or, if {@code descriptors} is false, a binder. */
    public boolean has(boolean descriptors, int start, int end) {
        try (var _ = lock.lockWithStackCheck()) {
            for (int i = firstEndingAfter(start); i < count && offsets[i] < end; i++) {
                if (entries[i] instanceof Descriptor == descriptors) return true;
            }
            return false;
        }
    }

    /** The entry with a count for the caller; null for a kind of object that we do not take, or after close. */
    public @Nullable Entry retained(int index) {
        try (var _ = lock.lock()) {
            Entry entry = resolved(index);
            if (entry != null) entry.retain();
            return entry;
        }
    }

    /** Like {@link #retained}, without the count. */
    public @Nullable Entry entry(int index) {
        try (var _ = lock.lock()) {
            return resolved(index);
        }
    }

    /** The lock keeps the buffer, which is all that holds a received binder, until our own count is taken. */
    private @Nullable Entry resolved(int index) {
        if (index >= count) return null;
        BufferOwner from = owner;
        if (entries[index] == null && from != null) entries[index] = from.resolve(buffer + offsets[index]);
        return entries[index];
    }

    int size(int index) {
        return ends[index] - offsets[index];
    }

    /** Takes over the entry's count, unless it throws. */
    void add(int offset, int size, @Nullable Entry entry) {
        try (var _ = lock.lock()) {
            if (count == offsets.length) enlarge();
            int index = firstEndingAfter(offset);
            if (index < count) {
                System.arraycopy(offsets, index, offsets, index + 1, count - index);
                System.arraycopy(ends, index, ends, index + 1, count - index);
                System.arraycopy(entries, index, entries, index + 1, count - index);
            }
            offsets[index] = offset;
            ends[index] = offset + size;
            entries[index] = entry;
            count++;
        }
    }

    private void enlarge() {
        int length = Math.max(4, count * 2);
        entries = Arrays.copyOf(entries, length);
        ends = Arrays.copyOf(ends, length);
        // Last, since its length says that all three have room.
        offsets = Arrays.copyOf(offsets, length);
    }

    void setDataReference(BufferOwner from, long buffer) {
        this.buffer = buffer;
        owner = from;
    }

    void keepReadable(int bytes) {
        BufferOwner from = owner;
        if (from != null && stopKeeping == null) stopKeeping = from.keepReadable(buffer, bytes);
    }

    /** Drops the objects that do not end within {@code size} bytes. */
    void truncate(int size) {
        try (var _ = lock.lock()) {
            int kept = firstEndingAfter(size);
            while (count > kept) {
                Entry entry = entries[--count];
                entries[count] = null;
                if (entry != null) entry.drop();
            }
            if (count == 0 && offsets.length > MOST_KEPT) {
                offsets = NO_OFFSETS;
                ends = NO_OFFSETS;
                entries = NO_ENTRIES;
            }
        }
    }

    void clear() {
        try {
            if (count > 0) truncate(0);
            Runnable kept = stopKeeping;
            if (kept != null) {
                stopKeeping = null;
                kept.run();
            }
        } finally {
            BufferOwner from = owner;
            long received = buffer;
            if (from != null && OWNER.compareAndSet(this, from, null)) from.freeBuffer(received);
        }
    }

    @Override
    public void run() {
        clear();
    }
}
