package io.jbinder.hidl;

import static io.jbinder.driver.BufferObject.NO_PARENT;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.BadParcelableException;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.driver.BufferObject;
import io.jbinder.driver.FlatObject;
import io.jbinder.memory.ParcelObjects;
import io.jbinder.sys.Native;
import io.jbinder.transport.Payload;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads the buffer objects of one parcel.
 *
 * <p>Only an object in the driver's table leads to memory, since the driver has written its address and copied just its
 * length. The addresses inside buffers are never looked at, and a count only has to agree with such a length.
 */
final class BufferReader {
    private final Payload in;
    private final List<NativeHandle> handles = new ArrayList<>(0);
    /** The index of each child by its parent and offset, for a string that is asked for out of turn. */
    private @Nullable Map<Long, Integer> children;
    /** The buffer that {@link #string} last checked. */
    private int lastString = -1;

    private boolean ended;

    BufferReader(Payload in) {
        this.in = in;
    }

    /** Call it before and after looking at a buffer: once the parcel is closed or reused, the bytes are another's. */
    void verify() {
        in.verify();
        if (ended) throw new IllegalStateException("The parcel of this blob is closed, or holds another reply");
    }

    /** Steps over the next object, which must be the buffer that is described. */
    HwBlob read(long size, long parent, long parentOffset, boolean mayBeUnlisted) {
        int position = in.position();
        int index = in.objects().indexAt(position);
        if (index < 0) return readUnlisted(position, size, mayBeUnlisted);
        long at = in.takeObject(BufferObject.SIZE);
        if (!isChild(at, parent, parentOffset)) throw malformed(position, "is not the buffer that belongs here");
        HwBlob blob = blobAt(at, index);
        // Generated code works out a string's size from the decoded text, which need not give the same bytes.
        if (blob.size() == size || index == lastString) return blob;
        throw malformed(position, "has " + blob.size() + " bytes where " + size + " are expected");
    }

    /** Android leaves the child of an empty vector out of the table. */
    private HwBlob readUnlisted(int position, long size, boolean allowed) {
        if (allowed && size == 0) {
            long at = in.take(BufferObject.SIZE);
            boolean empty = FlatObject.type(at) == BufferObject.TYPE
                    && BufferObject.address(at) == 0
                    && BufferObject.length(at) == 0;
            in.verify();
            if (empty) return new HwBlob(this, Native.view(0, 0), Long.MIN_VALUE);
        }
        throw new BadParcelableException("There is no buffer at position " + position + " of this parcel");
    }

    private static boolean isChild(long at, long parent, long parentOffset) {
        return FlatObject.type(at) == BufferObject.TYPE
                && BufferObject.parent(at) == parent
                && (parent == NO_PARENT || BufferObject.parentOffset(at) == parentOffset);
    }

    private HwBlob blobAt(long at, int index) {
        long address = BufferObject.address(at);
        long length = BufferObject.length(at);
        verify();
        return new HwBlob(this, Native.view(address, length), index);
    }

    /** The text of a string in a buffer, wherever in the parcel its child is. */
    String string(HwBlob parent, long offset) {
        long count = Integer.toUnsignedLong(parent.getInt32(offset + Layout.COUNT));
        int index = findChild(parent.handle(), offset);
        HwBlob child = blobAt(in.address() + in.objects().offset(index), index);
        if (child.size() != count + 1 || child.getInt8(count) != 0) {
            throw new BadParcelableException("A string claims " + count + " bytes and a zero, which its buffer of "
                    + child.size() + " bytes does not hold");
        }
        byte[] utf8 = new byte[(int) count];
        child.copyToInt8Array(0, utf8, utf8.length);
        lastString = index;
        return new String(utf8, UTF_8);
    }

    private int findChild(long parent, long offset) {
        ParcelObjects objects = in.objects();
        int next = objects.firstEndingAfter(in.position());
        if (next < objects.count() && isChild(in.address() + objects.offset(next), parent, offset)) return next;
        if (children == null) children = indexChildren(objects);
        Integer found = children.get(parent << Integer.SIZE | offset);
        if (found != null) return found;
        throw new BadParcelableException("Buffer " + parent + " has no string at offset " + offset);
    }

    private Map<Long, Integer> indexChildren(ParcelObjects objects) {
        Map<Long, Integer> found = new HashMap<>();
        for (int i = 0; i < objects.count(); i++) {
            long at = in.address() + objects.offset(i);
            if (FlatObject.type(at) == BufferObject.TYPE && BufferObject.parent(at) != NO_PARENT) {
                found.put(BufferObject.parent(at) << Integer.SIZE | BufferObject.parentOffset(at), i);
            }
        }
        return found;
    }

    /** The result has duplicates, since freeing the transaction closes the descriptors that came with it. */
    @Nullable
    NativeHandle readHandle(long parent, long parentOffset) {
        int position = in.position();
        long size = Native.getLong(in.take(Long.BYTES));
        in.verify();
        if (size == 0) return null;
        HwBlob child = read(size, parent, parentOffset, false);
        int fdCount = child.getInt32(Layout.HANDLE_FD_COUNT);
        int intCount = child.getInt32(Layout.HANDLE_INT_COUNT);
        if (child.getInt32(0) != Layout.HANDLE_FDS
                || Math.min(fdCount, intCount) < 0
                || Math.max(fdCount, intCount) > NativeHandle.MOST
                || child.size() != Layout.HANDLE_FDS + (fdCount + intCount) * Integer.BYTES) {
            throw malformed(position, "is no handle");
        }
        // Without this array the driver has not translated the numbers, and they would name files of our own.
        if (in.objects().indexAt(in.position()) < 0
                || !BufferObject.isFdArray(
                        in.takeObject(BufferObject.FD_ARRAY_SIZE), fdCount, (int) child.handle(), Layout.HANDLE_FDS)) {
            throw malformed(position, "is a handle without its " + fdCount + " descriptors");
        }
        int[] fds = new int[fdCount];
        int[] ints = new int[intCount];
        child.copyToInt32Array(Layout.HANDLE_FDS, fds, fdCount);
        child.copyToInt32Array(Layout.HANDLE_FDS + (long) fdCount * Integer.BYTES, ints, intCount);
        return duplicate(fds, ints);
    }

    private NativeHandle duplicate(int[] fds, int[] ints) {
        List<ParcelFileDescriptor> copies = new ArrayList<>();
        try {
            for (int fd : fds) copies.add(ParcelFileDescriptor.fromFd(fd));
            verify();
            handles.add(new NativeHandle(copies, ints));
            return handles.getLast();
        } catch (IOException failure) {
            copies.forEach(ParcelFileDescriptor::close);
            throw new UncheckedIOException(failure);
        } catch (RuntimeException | Error failure) {
            copies.forEach(ParcelFileDescriptor::close);
            throw failure;
        }
    }

    /** Closes the handles that were read, and makes the blobs refuse further use. */
    void end() {
        ended = true;
        while (!handles.isEmpty()) handles.removeLast().close();
    }

    private BadParcelableException malformed(int position, String fault) {
        in.verify();
        return new BadParcelableException("The object at position " + position + " of this parcel " + fault);
    }
}
