package io.jbinder.android.internal;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.jbinder.BadParcelableException;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.SharedMemory;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** The bytes of a bitmap or a cursor window, on their way through shared memory. Each side has a copy of its own. */
public final class SharedBytes {
    /** A sparse file costs its sender nothing, so the receiver needs a limit. Android draws no larger bitmap. */
    public static final int MOST_BYTES = 100 << 20;

    /** For {@link #read}: as many bytes as the memory has. */
    public static final int ALL = -1;

    private SharedBytes() {}

    /** The caller closes the descriptor. */
    public static ParcelFileDescriptor share(String name, byte[] bytes, boolean writable) {
        try (SharedMemory memory = SharedMemory.create(name, bytes.length);
                Arena arena = Arena.ofConfined()) {
            memory.mapReadWrite(arena).copyFrom(MemorySegment.ofArray(bytes));
            if (!writable) memory.setProtect(SharedMemory.PROT_READ);
            return memory.getFdDup();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Closes {@code file}. Anything wrong with it is a {@link BadParcelableException}. */
    public static byte[] read(ParcelFileDescriptor file, int size) {
        try (file;
                SharedMemory memory = SharedMemory.fromFileDescriptor(file);
                Arena arena = Arena.ofConfined()) {
            int wanted = size == ALL ? memory.getSize() : size;
            if (wanted > MOST_BYTES) throw new BadParcelableException("its " + wanted + " bytes exceed 100 MiB");
            if (memory.getSize() < wanted) throw new BadParcelableException("its " + size + " bytes came in " + memory);
            return memory.mapReadOnly(arena).asSlice(0, wanted).toArray(JAVA_BYTE);
        } catch (IOException | InternalError e) {
            // The JVM reports a file that shrank under its mapping as an InternalError.
            throw new BadParcelableException(e.getMessage(), e);
        }
    }
}
