package io.jbinder.memory;

import io.jbinder.sys.Native;
import io.jbinder.sys.Support;
import org.jspecify.annotations.Nullable;

/**
 * The reusable part of a parcel. A {@link ParcelMemory} is never reused, so a stale reference stays closed.
 *
 * <p>While in use, a storage is reachable only from its parcel. That lets one cleaner registration, made once, be the
 * safety net for every parcel that it serves.
 */
final class ParcelStorage {
    /** A block up to this size stays with its storage. */
    private static final int SMALL_BLOCK = 8 * 1024;

    /** Saves copying at each doubling up to here. Pages that are not written cost nothing. */
    private static final int LEAST_LARGE_BLOCK = 64 * 1024;

    private static final long NO_OWNER = -1;
    private static final Slots<ParcelStorage> SPARE = new Slots<>(128, 4);

    final ParcelObjects objects = new ParcelObjects();

    @Nullable
    String descriptor;

    @Nullable
    String method;

    boolean sensitive;

    Block block = Block.NONE;

    /** Waits here while a large block is in use. */
    private Block smallBlock = Block.NONE;

    private char @Nullable [] scratch;
    private boolean guarded;
    /** Only this thread may pool the storage: if another is involved, one of them may still be using it. */
    private long owner;

    private volatile boolean shared;

    static ParcelStorage obtain() {
        long thread = Thread.currentThread().threadId();
        ParcelStorage storage = SPARE.take(thread);
        if (storage == null) storage = new ParcelStorage();
        storage.owner = thread;
        return storage;
    }

    char[] scratch() {
        if (scratch == null) scratch = new char[ParcelMemory.SCRATCH_CHARS];
        return scratch;
    }

    /** The object table, for a caller that is about to put something in it. */
    ParcelObjects guardedObjects() {
        if (!guarded) {
            Support.cleaner().register(this, objects);
            guarded = true;
        }
        return objects;
    }

    /** Announces that this thread is about to change the memory or hand it to a transport. */
    void noteUser() {
        if (!isObtainedHere()) shared = true;
    }

    /** Moves the first {@code used} bytes to a block of at least {@code needed}. Returns the block to release. */
    Block grow(int needed, int used) {
        Block old = block;
        Block larger = Block.take(needed > SMALL_BLOCK ? Math.max(needed, LEAST_LARGE_BLOCK) : needed);
        // A close on another thread may have put a smaller block back, or none.
        int kept = Math.min(used, old.capacity);
        if (kept > 0) Native.copy(old.address, larger.address, kept);
        block = larger;
        if (larger.capacity <= SMALL_BLOCK) smallBlock = larger;
        return old == smallBlock ? Block.NONE : old;
    }

    void release(Block old) {
        if (sensitive) Native.zero(old.address, old.capacity);
        old.release(isOwnedHere());
    }

    void recycle() {
        noteUser();
        objects.clear();
        descriptor = null;
        method = null;
        Block last = block;
        Block small = smallBlock;
        if (last != small) {
            block = small;
            release(last);
        }
        if (sensitive) Native.zero(small.address, small.capacity);
        sensitive = false;
        boolean reusable = isOwnedHere();
        long thread = owner;
        if (reusable) owner = NO_OWNER;
        if (!reusable || !SPARE.put(thread, this)) small.release(reusable);
    }

    boolean isObtainedHere() {
        return owner == Thread.currentThread().threadId();
    }

    private boolean isOwnedHere() {
        return isObtainedHere() && !shared;
    }
}
