package io.jbinder.hidl;

import java.io.Closeable;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * HIDL's {@code memory}: a handle to shared memory, with its size and kind. Map an {@code ashmem} one with {@link
 * io.jbinder.SharedMemory#fromFileDescriptor}. One that was read from a parcel is closed with that parcel, so {@link
 * #dup} it to keep it.
 */
public final class HidlMemory implements Closeable {
    private final String name;
    private final long size;
    private final @Nullable NativeHandle handle;

    /** {@code name} is the kind of memory, usually {@code ashmem}. */
    public HidlMemory(String name, long size, @Nullable NativeHandle handle) {
        this.name = Objects.requireNonNull(name);
        this.size = size;
        this.handle = handle;
    }

    public String getName() {
        return name;
    }

    /** What the sender claims; the file may be smaller. */
    public long getSize() {
        return size;
    }

    public @Nullable NativeHandle getHandle() {
        return handle;
    }

    /** A second object for the same memory, which the caller closes. */
    public HidlMemory dup() throws IOException {
        return new HidlMemory(name, size, handle == null ? null : handle.dup());
    }

    @Override
    public void close() {
        if (handle != null) handle.close();
    }
}
