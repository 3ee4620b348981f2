package io.jbinder.memory;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.jbinder.BadParcelableException;
import io.jbinder.sys.Native;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;
import java.lang.ref.Reference;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * A parcel's bytes, position and object slots, whatever they mean.
 *
 * <p>A read or write compares against one limit, and everything unusual (the end, an object, a closed or read-only
 * parcel) is a limit that is too low. After reading, call {@link #verify} before the value goes anywhere: freeing a
 * buffer unmaps nothing, so a read that raced with close may have seen another transaction. After writing, call {@link
 * #wrote}.
 */
public abstract class ParcelMemory implements AutoCloseable {
    public static final int MAX_SIZE = 256 << 20;
    public static final int SCRATCH_CHARS = 1024;

    /**
     * Unlike a VarHandle, an updater needs no linking and little compiling, which a new JVM's first calls would pay
     * for.
     */
    private static final AtomicReferenceFieldUpdater<ParcelMemory, @Nullable ParcelStorage> STORAGE =
            AtomicReferenceFieldUpdater.newUpdater(ParcelMemory.class, ParcelStorage.class, "storage");

    /** Null once closed. */
    private volatile @Nullable ParcelStorage storage;
    /** Outlives close, so that a racing access still finds memory. */
    private Block block;
    /** Set while the bytes are a received buffer. */
    private @Nullable Region region;

    private @Nullable BufferOwner owner;
    private @Nullable Views views;

    private int readLimit;
    private int writeLimit;
    private long address;
    private int size;
    private int position;

    @SuppressWarnings("this-escape") // The updater only stores, and spares each new parcel a fence.
    protected ParcelMemory() {
        ParcelStorage open = ParcelStorage.obtain();
        STORAGE.lazySet(this, open);
        // Starting with the pooled block keeps a small parcel off the slow path, which the JIT then leaves out.
        Block first = open.block;
        block = first;
        address = first.address;
        writeLimit = first.capacity;
    }

    public final long address() {
        return address;
    }

    public final int size() {
        return size;
    }

    public final int position() {
        return position;
    }

    /** Steps over {@code bytes} bytes, a multiple of 4, and returns their address. */
    public final long take(int bytes) {
        int at = position;
        if (bytes > readLimit - at) raiseReadLimit(bytes);
        position = at + bytes;
        return address + at;
    }

    /** Makes room for {@code bytes} bytes, a multiple of 4, and returns their address. */
    public final long put(int bytes) {
        int at = position;
        if (bytes > writeLimit - at) raiseWriteLimit(bytes);
        int end = at + bytes;
        position = end;
        if (end > size) size = end;
        return address + at;
    }

    /** Like {@link #put} for any length; the padding is zeroed. */
    public final long putPadded(long bytes) {
        if (bytes > MAX_SIZE) throw tooLarge(bytes);
        int padded = pad((int) bytes);
        long at = put(padded);
        if (padded > 0) Native.putInt(at + padded - Integer.BYTES, 0);
        return at;
    }

    public final void verify() {
        VarHandle.acquireFence();
        Region source = region;
        if (storage == null) throw closed();
        if (source != null && source.isRevoked()) throw source.refusal();
    }

    @SuppressWarnings("ReachabilityFenceUsage") // A write that throws needs its memory no longer.
    public final void wrote() {
        Reference.reachabilityFence(this);
    }

    public final void writeInt(int value) {
        Native.putInt(put(Integer.BYTES), value);
        wrote();
    }

    public final int readInt() {
        int value = Native.getInt(take(Integer.BYTES));
        verify();
        return value;
    }

    public static int pad(int bytes) {
        return (bytes + 3) & ~3;
    }

    private void raiseReadLimit(int bytes) {
        ParcelObjects objects = objects();
        int next = objects.firstEndingAfter(position);
        readLimit = next < objects.count() ? objects.offset(next) : size;
        if (bytes <= readLimit - position) return;
        if (bytes > size - position) throw tooShort(bytes);
        throw new BadParcelableException("Cannot read " + bytes + " bytes of plain data at position " + position
                + ": there is a binder or descriptor at " + readLimit);
    }

    private void raiseWriteLimit(int bytes) {
        ParcelStorage open = writableStorage();
        if (bytes > MAX_SIZE - position) throw tooLarge((long) position + bytes);
        int next = open.objects.firstEndingAfter(position);
        boolean beforeObject = next < open.objects.count();
        if (beforeObject && bytes > open.objects.offset(next) - position) {
            throw new IllegalStateException("Cannot write " + bytes + " bytes at position " + position
                    + ": there is a binder or descriptor at " + open.objects.offset(next));
        }
        int capacity = reserve(open, position + bytes);
        writeLimit = beforeObject ? open.objects.offset(next) : capacity;
    }

    public final int capacity() {
        verify();
        return region != null ? size : block.capacity;
    }

    /** Grows the memory now, and leaves the content as it is. */
    public final void reserve(int bytes) {
        if (bytes > MAX_SIZE) throw tooLarge(bytes);
        reserve(writableStorage(), bytes);
        forgetLimits();
    }

    /** Returns the capacity, which is at least {@code needed}. */
    private int reserve(ParcelStorage open, int needed) {
        Block outgrown = needed > open.block.capacity ? open.grow(needed, size) : Block.NONE;
        Block current = open.block;
        // Only a close on another thread puts a smaller block back.
        if (needed > current.capacity) throw closed();
        block = current;
        address = current.address;
        if (outgrown != Block.NONE) {
            // Either a close on another thread sees the new block, or we see that it may be releasing the old one.
            VarHandle.fullFence();
            open.release(outgrown);
        }
        return current.capacity;
    }

    /** Steps over an object without the check that plain data gets, and returns its address. */
    public final long takeObject(int bytes) {
        verify();
        if (bytes > size - position) throw tooShort(bytes);
        position += bytes;
        return address + position - bytes;
    }

    /** Steps over a listed descriptor, and returns it with a count for the caller. */
    public final Descriptor takeDescriptor(int bytes) {
        ParcelObjects objects = objects();
        int offset = position;
        int index = objects.indexAt(offset);
        takeObject(bytes);
        Entry entry = index < 0 ? null : objects.retained(index);
        try {
            verify();
            if (entry instanceof Descriptor descriptor) return descriptor;
            throw missing("file descriptor", offset);
        } catch (RuntimeException | Error failure) {
            if (entry != null) entry.drop();
            throw failure;
        }
    }

    /** Lists the object that lies at {@code offset}, and takes over the entry's count unless it throws. */
    public final void listObject(int offset, int bytes, @Nullable Entry entry) {
        ParcelObjects objects = storageToChange().guardedObjects();
        objects.add(offset, bytes, entry);
        forgetLimits();
        clearIfClosed(objects);
    }

    /** A close on another thread may have come too early to see what was just added. */
    private void clearIfClosed(ParcelObjects objects) {
        if (storage == null) objects.clear();
    }

    public final ParcelObjects objects() {
        return storage().objects;
    }

    /** Room for {@link #SCRATCH_CHARS} characters on their way in or out. */
    public final char[] scratch() {
        return storageToChange().scratch();
    }

    /** Has the parcel's own memory wiped when it is freed. */
    public final void markSensitive() {
        storage().sensitive = true;
    }

    public final boolean isSensitive() {
        return storage().sensitive;
    }

    /** The interface that this request is for, if it has a token and is open. */
    public final @Nullable String descriptor() {
        ParcelStorage open = storage;
        return open == null ? null : open.descriptor;
    }

    /** Likewise its method. */
    public final @Nullable String method() {
        ParcelStorage open = storage;
        return open == null ? null : open.method;
    }

    public final void setName(String descriptor, @Nullable String method) {
        ParcelStorage open = storage();
        open.descriptor = descriptor;
        open.method = method;
    }

    private ParcelStorage storage() {
        ParcelStorage open = storage;
        if (open == null) throw closed();
        return open;
    }

    private ParcelStorage writableStorage() {
        ParcelStorage open = storageToChange();
        if (region != null) {
            throw new IllegalStateException("A received parcel is read-only. Copy it with appendFrom to change it.");
        }
        endViews();
        return open;
    }

    /** Open, and with nothing to free. */
    public final boolean isBlank() {
        return size == 0 && region == null && storage != null;
    }

    public final boolean isReceived() {
        return region != null;
    }

    /** Whether closing it would free more than memory. */
    public final boolean holdsAnything() {
        ParcelStorage open = storage;
        return open != null && (region != null || open.objects.count() > 0);
    }

    public final void moveTo(int target) {
        if (objects().count() > 0) forgetLimits();
        else readLimit = size;
        if (target < 0 || target > size) throw outside(target);
        position = target;
    }

    public final void resize(int newSize) {
        if (newSize < 0) throw new IllegalArgumentException("Negative parcel size " + newSize);
        if (newSize > MAX_SIZE) throw tooLarge(newSize);
        if (newSize == 0) {
            clear();
            return;
        }
        ParcelStorage open = writableStorage();
        reserve(open, newSize);
        if (newSize > size) Native.zero(address + size, newSize - size);
        else open.objects.truncate(newSize);
        size = newSize;
        position = Math.min(position, size);
        forgetLimits();
    }

    /** Empties the parcel, which makes a received one writable. */
    public void clear() {
        ParcelObjects objects = storageToChange().objects;
        endViews();
        forgetLimits();
        size = 0;
        position = 0;
        region = null;
        owner = null;
        objects.clear();
    }

    /**
     * Shows a received buffer in place, in a parcel that is empty but for that buffer's objects. The owner is told
     * to free the buffer unless this throws.
     */
    protected final void setDataReference(BufferOwner from, Region in, long buffer, int bytes) {
        ParcelObjects objects = storageToChange().guardedObjects();
        address = buffer;
        size = bytes;
        position = 0;
        writeLimit = -1;
        readLimit = objects.count() == 0 ? bytes : -1;
        region = in;
        owner = from;
        objects.setDataReference(from, buffer);
        clearIfClosed(objects);
    }

    /** Whose buffer this parcel shows. */
    public final @Nullable BufferOwner bufferOwner() {
        return owner;
    }

    /** Makes a parcel into which a message was copied read-only, like one that shows a buffer in place. */
    protected final void seal(Region in) {
        position = 0;
        writeLimit = -1;
        readLimit = objects().count() == 0 ? size : -1;
        region = in;
    }

    /**
     * For a thread that will give the bytes to a transport. Should another thread close the parcel meanwhile, the
     * storage stays out of the pool, and so out of the next transaction.
     */
    public final ParcelObjects objectsToSend() {
        return storageToChange().objects;
    }

    private ParcelStorage storageToChange() {
        ParcelStorage open = storage();
        open.noteUser();
        if (storage == null) throw closed();
        return open;
    }

    /** Shows bytes that were just put or taken, until the parcel is next written to, emptied or closed. */
    public final MemorySegment view(long at, int bytes) {
        ParcelStorage open = storageToChange();
        if (owner != null) {
            open.objects.keepReadable(size);
            clearIfClosed(open.objects);
        }
        Views current = views;
        if (current == null) {
            current = new Views(this, open.isObtainedHere());
            views = current;
        }
        writeLimit = -1;
        MemorySegment view = current.of(at, bytes);
        // Either a close on another thread sees the views, or we see the close.
        VarHandle.fullFence();
        verify();
        return view;
    }

    public final void endViews() {
        Views current = views;
        if (current == null) return;
        current.end();
        views = null;
    }

    /** Any thread may close, any number of times, unless {@link Views} are confined to another. */
    @Override
    public final void close() {
        ParcelStorage open = STORAGE.getAndSet(this, null);
        if (open == null) return;
        if (views != null) endViewsOrReopen(open);
        forgetLimits();
        open.recycle();
    }

    private void endViewsOrReopen(ParcelStorage open) {
        try {
            endViews();
        } catch (RuntimeException | Error stillShown) {
            storage = open;
            throw stillShown;
        }
    }

    private void forgetLimits() {
        // Below any position, so that even an empty access takes the slow path.
        readLimit = -1;
        writeLimit = -1;
    }

    public final void putArray(Object array, int from, int count, ValueLayout element) {
        long at = putPadded(count * element.byteSize());
        Native.copyFromArray(array, from, count, element, at);
        wrote();
    }

    /** The caller has checked {@code count} with {@link #requireRoom}. */
    public final void takeArray(Object array, int count, ValueLayout element) {
        Native.copyToArray(take(pad(count * (int) element.byteSize())), element, array, 0, count);
        verify();
    }

    /** Refuses a length that the remaining bytes cannot back, before anything is allocated for it. */
    public final void requireRoom(int count, int leastElementSize, String what) {
        if (count < 0 || (long) count * leastElementSize > size - position) {
            throw new BadParcelableException("The " + what + " before position " + position + " claims a length of "
                    + count + ", but " + (size - position) + " bytes remain");
        }
    }

    /** Fills an empty parcel with those bytes, and moves to their end. */
    public final void setBytes(byte[] bytes, int offset, int length) {
        putArray(bytes, offset, length, JAVA_BYTE);
        size = length;
        moveTo(length);
    }

    public final byte[] copyOfBytes() {
        if (objects().count() > 0) {
            throw new IllegalStateException("A parcel with binders or descriptors cannot be turned into bytes");
        }
        verify();
        byte[] bytes = new byte[size];
        Native.copyToArray(address, JAVA_BYTE, bytes, 0, bytes.length);
        verify();
        return bytes;
    }

    /** Writes a range of {@code source}, with the objects in it. */
    protected final void copyFrom(ParcelMemory source, int offset, int length) {
        ParcelObjects objects = source.objects();
        if (offset < 0 || length < 0 || length > source.size - offset) {
            throw new BadParcelableException(
                    "Cannot copy " + length + " bytes from position " + offset + " of a parcel of " + source.size);
        }
        if (this == source) throw new IllegalArgumentException("A parcel cannot be appended to itself");
        int end = offset + length;
        int first = objects.firstEndingAfter(offset);
        int last = objects.firstEndingAfter(end);
        if ((first < objects.count() && objects.offset(first) < offset)
                || (last < objects.count() && objects.offset(last) < end)) {
            throw new BadParcelableException("The range to copy cuts through a binder or descriptor");
        }
        source.verify();
        int start = position;
        int oldSize = size;
        long at = putPadded(length);
        Entry unlisted = null;
        try {
            Native.copy(source.address + offset, at, length);
            for (int i = first; i < last; i++) {
                unlisted = objects.retained(i);
                if (unlisted == null) throw missing("binder or descriptor", objects.offset(i));
                listObject(start + objects.offset(i) - offset, objects.size(i), unlisted);
                unlisted = null;
            }
            source.verify();
        } catch (RuntimeException | Error failure) {
            if (unlisted != null) unlisted.drop();
            // The bytes may be another transaction's.
            Native.zero(at, length);
            resize(Math.min(oldSize, start));
            throw failure;
        }
    }

    public static BadParcelableException missing(String what, int offset) {
        return new BadParcelableException("There is no " + what + " at position " + offset + " of this parcel");
    }

    private static IllegalStateException closed() {
        return new IllegalStateException("This parcel is closed");
    }

    private BadParcelableException outside(int target) {
        return new BadParcelableException("Position " + target + " is outside this parcel of " + size + " bytes");
    }

    private BadParcelableException tooShort(int bytes) {
        return new BadParcelableException(
                "Cannot read " + bytes + " bytes at position " + position + " of a parcel of " + size);
    }

    private static IllegalArgumentException tooLarge(long bytes) {
        return new IllegalArgumentException("A parcel holds at most " + MAX_SIZE + " bytes, not " + bytes);
    }
}
