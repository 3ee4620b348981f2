package io.jbinder.driver;

import io.jbinder.sys.Native;
import io.jbinder.sys.uapi.binder_buffer_object;
import io.jbinder.sys.uapi.binder_fd_array_object;
import io.jbinder.sys.uapi.binder_h;

/**
 * The objects of a scatter-gather transaction, at an address: a buffer that the driver copies, and an array of
 * descriptors inside such a buffer. A parent is an index into the transaction's object table.
 */
public final class BufferObject {
    public static final int TYPE = binder_h.BINDER_TYPE_PTR();
    public static final int SIZE = (int) binder_buffer_object.sizeof();
    public static final int FD_ARRAY_TYPE = binder_h.BINDER_TYPE_FDA();
    public static final int FD_ARRAY_SIZE = (int) binder_fd_array_object.sizeof();
    public static final int NO_PARENT = -1;

    private static final int HAS_PARENT = binder_h.BINDER_BUFFER_FLAG_HAS_PARENT();
    private static final long FLAGS = binder_buffer_object.flags$offset();
    private static final long ADDRESS = binder_buffer_object.buffer$offset();
    private static final long LENGTH = binder_buffer_object.length$offset();
    private static final long PARENT = binder_buffer_object.parent$offset();
    private static final long PARENT_OFFSET = binder_buffer_object.parent_offset$offset();

    private BufferObject() {}

    public static void put(long at, long address, int length, int parent, int parentOffset) {
        Native.putInt(at, TYPE);
        Native.putInt(at, FLAGS, parent == NO_PARENT ? 0 : HAS_PARENT);
        Native.putLong(at, ADDRESS, address);
        Native.putLong(at, LENGTH, length);
        Native.putLong(at, PARENT, Math.max(parent, 0));
        Native.putLong(at, PARENT_OFFSET, parentOffset);
    }

    public static long address(long at) {
        return Native.getLong(at, ADDRESS);
    }

    public static void move(long at, long distance) {
        Native.putLong(at, ADDRESS, address(at) + distance);
    }

    public static long length(long at) {
        return Native.getLong(at, LENGTH);
    }

    public static long parent(long at) {
        return (Native.getInt(at, FLAGS) & HAS_PARENT) == 0 ? NO_PARENT : Native.getLong(at, PARENT);
    }

    public static long parentOffset(long at) {
        return Native.getLong(at, PARENT_OFFSET);
    }

    public static void putFdArray(long at, int count, int parent, int parentOffset) {
        Native.putInt(at, FD_ARRAY_TYPE);
        Native.putInt(at, binder_fd_array_object.pad$offset(), 0);
        Native.putLong(at, binder_fd_array_object.num_fds$offset(), count);
        Native.putLong(at, binder_fd_array_object.parent$offset(), parent);
        Native.putLong(at, binder_fd_array_object.parent_offset$offset(), parentOffset);
    }

    public static boolean isFdArray(long at, int count, int parent, int parentOffset) {
        return Native.getInt(at) == FD_ARRAY_TYPE
                && Native.getLong(at, binder_fd_array_object.num_fds$offset()) == count
                && Native.getLong(at, binder_fd_array_object.parent$offset()) == parent
                && Native.getLong(at, binder_fd_array_object.parent_offset$offset()) == parentOffset;
    }
}
