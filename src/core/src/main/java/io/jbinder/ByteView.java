package io.jbinder;

import io.jbinder.sys.Native;
import io.jbinder.transport.Payload;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A {@code byte[]} argument that is not copied to or from the heap. Code that the AIDL compiler writes with {@code
 * --views} takes it.
 *
 * <pre>{@code
 * screen.show(ByteView.filledBy(size, frame -> render(frame)));                      // the caller
 * public void show(ByteView frame) { display.write(frame.segment().asByteBuffer()); } // the service
 * }</pre>
 *
 * <p>What a service receives lasts until its method returns, and belongs to the thread that runs it.
 */
public final class ByteView {
    private final int size;
    private final @Nullable MemorySegment bytes;
    private final @Nullable Consumer<MemorySegment> filler;

    private ByteView(int size, @Nullable MemorySegment bytes, @Nullable Consumer<MemorySegment> filler) {
        this.size = size;
        this.bytes = bytes;
        this.filler = filler;
    }

    /** Bytes that exist already, and are copied into each request. For an array, see {@link MemorySegment#ofArray}. */
    public static ByteView of(MemorySegment bytes) {
        return new ByteView(requireSize(bytes.byteSize()), bytes, null);
    }

    /** Bytes that {@code filler} writes straight into each request. Those that it leaves out are zero. */
    public static ByteView filledBy(int size, Consumer<MemorySegment> filler) {
        return new ByteView(requireSize(size), null, Objects.requireNonNull(filler));
    }

    private static int requireSize(long size) {
        if (size < 0 || size > Payload.MAX_SIZE) {
            throw new IllegalArgumentException("A view has 0 to " + Payload.MAX_SIZE + " bytes, not " + size);
        }
        return (int) size;
    }

    /** The number of bytes. */
    public int size() {
        return size;
    }

    /** The bytes, read-only. If a filler makes them and they have not crossed to another process, this runs it. */
    public MemorySegment segment() {
        if (bytes != null) return bytes.isReadOnly() ? bytes : bytes.asReadOnly();
        // Of longs, so that it is aligned at least as well as the bytes of a parcel.
        MemorySegment made = MemorySegment.ofArray(new long[Math.ceilDiv(size, Long.BYTES)]);
        made = made.asSlice(0, size);
        Objects.requireNonNull(filler).accept(made);
        return made.asReadOnly();
    }

    void writeTo(Parcel parcel) {
        if (filler != null) {
            filler.accept(writeInPlace(parcel, size, false));
            parcel.payload.endViews();
            return;
        }
        parcel.writeInt(size);
        long at = parcel.payload.putPadded(size);
        try {
            MemorySegment.copy(Objects.requireNonNull(bytes), 0, Native.view(at, size), 0, size);
        } catch (RuntimeException unreadable) {
            // The memory may hold an earlier transaction.
            Native.zero(at, size);
            throw unreadable;
        } finally {
            parcel.payload.wrote();
        }
    }

    static MemorySegment writeInPlace(Parcel parcel, int length, boolean keepsOwnBytes) {
        parcel.writeInt(requireSize(length));
        Payload payload = parcel.payload;
        int own = keepsOwnBytes ? Math.min(length, payload.size() - payload.position()) : 0;
        long at = payload.put(Payload.pad(length));
        // Beyond the parcel's own bytes, the memory may hold an earlier transaction.
        Native.zero(at + own, Payload.pad(length) - own);
        return payload.view(at, length);
    }
}
