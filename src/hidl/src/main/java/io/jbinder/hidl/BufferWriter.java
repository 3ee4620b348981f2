package io.jbinder.hidl;

import static io.jbinder.driver.BufferObject.NO_PARENT;
import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.ParcelFileDescriptor;
import io.jbinder.driver.BufferObject;
import io.jbinder.driver.FlatObject;
import io.jbinder.kernel.ScatterGather;
import io.jbinder.memory.ParcelMemory;
import io.jbinder.memory.ParcelObjects;
import io.jbinder.sys.Native;
import io.jbinder.transport.Payload;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * Writes the buffer objects of one parcel, and owns a copy of all that they point to. The parcel holds a count for each
 * object, so the copy lasts until the parcel is closed and the driver has taken it.
 */
final class BufferWriter extends ScatterGather {
    private final Payload bytes;
    private @Nullable ConcurrentLinkedQueue<NativeHandle> handles;
    private boolean listed;

    BufferWriter(Payload like) {
        bytes = like.blank();
    }

    /** Copies a buffer, pads it with zeros to {@code length}, and returns its index in the object table. */
    int write(Payload out, byte[] content, int length, int parent, int parentOffset) {
        if (length > ParcelMemory.MAX_SIZE - Long.BYTES) {
            throw new IllegalArgumentException("A buffer of " + length + " bytes fits into no parcel");
        }
        int position = out.position();
        long object = out.put(BufferObject.SIZE);
        long before = bytes.address();
        int room = (length + 7) & ~7;
        long at = bytes.put(room);
        if (bytes.address() != before) follow(out, bytes.address() - before);
        if (room > 0) Native.putLong(at + room - Long.BYTES, 0);
        Native.copyFromArray(content, 0, content.length, JAVA_BYTE, at);
        BufferObject.put(object, at, length, parent, parentOffset);
        return list(out, position, BufferObject.SIZE);
    }

    /** The copies have moved to a larger block. Blocks double, so this is rare. */
    private static void follow(Payload out, long distance) {
        ParcelObjects objects = out.objects();
        for (int i = 0; i < objects.count(); i++) {
            long at = out.address() + objects.offset(i);
            if (FlatObject.type(at) == BufferObject.TYPE) BufferObject.move(at, distance);
        }
    }

    int list(Payload out, int position, int size) {
        // The first object takes over the count that this was made with.
        if (listed && !tryRetain()) throw new IllegalStateException("This parcel is closed");
        listed = true;
        try {
            out.listObject(position, size, this);
        } catch (RuntimeException | Error failure) {
            drop();
            throw failure;
        }
        return out.objects().count() - 1;
    }

    void writeString(Payload out, String text) {
        byte[] utf8 = text.getBytes(UTF_8);
        int header = write(out, HwBlob.header(utf8.length), Layout.HEADER_SIZE, NO_PARENT, 0);
        write(out, utf8, utf8.length + 1, header, 0);
    }

    /** Writes a blob and its children, depth first and by rising offset, which is the order that the driver demands. */
    void writeBlob(Payload out, HwBlob blob, int parent, int parentOffset) {
        byte[] content = blob.content();
        int index = write(out, content, content.length, parent, parentOffset);
        for (HwBlob.Child child : blob.children()) {
            if (child.blob() != null) writeBlob(out, child.blob(), index, child.offset());
            else writeHandle(out, child.handle(), index, child.offset());
        }
    }

    void writeHandle(Payload out, @Nullable NativeHandle handle, int parent, int parentOffset) {
        if (handle == null) {
            Native.putLong(out.put(Long.BYTES), 0);
            return;
        }
        NativeHandle own = duplicate(handle);
        try {
            HwBlob child = describe(own);
            Native.putLong(out.put(Long.BYTES), child.size());
            int index = write(out, child.content(), child.size(), parent, parentOffset);
            int position = out.position();
            int count = own.getFileDescriptors().size();
            BufferObject.putFdArray(out.put(BufferObject.FD_ARRAY_SIZE), count, index, Layout.HANDLE_FDS);
            list(out, position, BufferObject.FD_ARRAY_SIZE);
            if (count == 0) return;
            if (handles == null) handles = new ConcurrentLinkedQueue<>();
            handles.add(own);
        } catch (RuntimeException | Error failure) {
            own.close();
            throw failure;
        }
    }

    private static NativeHandle duplicate(NativeHandle handle) {
        try {
            return handle.dup();
        } catch (IOException failure) {
            throw new UncheckedIOException("Cannot write a handle: it is closed, or too many files are open", failure);
        }
    }

    private static HwBlob describe(NativeHandle handle) {
        List<ParcelFileDescriptor> descriptors = handle.getFileDescriptors();
        int[] ints = handle.getInts();
        HwBlob child = new HwBlob(Layout.HANDLE_FDS + (descriptors.size() + ints.length) * Integer.BYTES);
        child.putInt32(0, Layout.HANDLE_FDS);
        child.putInt32(Layout.HANDLE_FD_COUNT, descriptors.size());
        child.putInt32(Layout.HANDLE_INT_COUNT, ints.length);
        int at = Layout.HANDLE_FDS;
        for (ParcelFileDescriptor descriptor : descriptors) {
            child.putInt32(at, descriptor.getFd());
            at += Integer.BYTES;
        }
        child.putInt32Array(at, ints);
        return child;
    }

    @Override
    protected int size() {
        return bytes.size();
    }

    @Override
    protected boolean hasDescriptors() {
        return handles != null;
    }

    @Override
    protected void onLastRef() {
        bytes.close();
        if (handles != null) handles.forEach(NativeHandle::close);
    }
}
