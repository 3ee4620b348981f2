package io.jbinder;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.jbinder.transport.InlineLimit;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Byte arrays that can travel in shared memory, so that a transaction's size does not limit them. */
final class Blobs {
    /** A sparse file costs its sender nothing, so the receiver needs a limit. */
    static final int MAX_BYTES = 64 << 20;

    private static final int INLINE = 0;
    private static final int SHARED_READ_ONLY = 1;
    private static final int SHARED_WRITABLE = 2;

    private Blobs() {}

    static void write(Parcel out, byte[] bytes, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, bytes.length);
        if (length > MAX_BYTES) throw new IllegalArgumentException(tooLarge(length));
        if (InlineLimit.allows(length, out.dataSize(), out.format(), out.isForRpc())) {
            out.writeInt(length);
            out.writeInt(INLINE);
            out.writeRaw(bytes, offset, length);
            return;
        }
        try (SharedMemory memory = SharedMemory.create("blob", length);
                Arena arena = Arena.ofConfined()) {
            MemorySegment.copy(bytes, offset, memory.mapReadWrite(arena), JAVA_BYTE, 0, length);
            memory.setProtect(SharedMemory.PROT_READ);
            out.writeInt(length);
            out.writeInt(SHARED_READ_ONLY);
            memory.writeToParcel(out, 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static byte @Nullable [] read(Parcel in) {
        int length = in.readInt();
        if (length == -1) return null;
        if (length < 0 || length > MAX_BYTES) throw new BadParcelableException(tooLarge(length));
        int kind = in.readInt();
        if (kind == INLINE) return in.readRaw(length);
        if (kind != SHARED_READ_ONLY && kind != SHARED_WRITABLE) {
            throw new BadParcelableException("Unknown kind of blob " + kind);
        }
        try (SharedMemory memory = SharedMemory.CREATOR.createFromParcel(in);
                Arena arena = Arena.ofConfined()) {
            if (length > memory.getSize()) {
                throw new BadParcelableException("A blob of " + length + " bytes came in " + memory);
            }
            return memory.mapReadOnly(arena).asSlice(0, length).toArray(JAVA_BYTE);
        } catch (IOException | InternalError e) {
            // The JVM reports a file that shrank under its mapping as an InternalError.
            throw new BadParcelableException("Cannot read a blob: " + e.getMessage());
        }
    }

    private static String tooLarge(int length) {
        return "A blob holds 0 to " + MAX_BYTES + " bytes, not " + length + "; use SharedMemory for more";
    }
}
