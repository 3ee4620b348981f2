package io.jbinder.socket;

import io.jbinder.sys.Native;
import io.jbinder.sys.Sockets;

/** A {@code msghdr} in zeroed memory, followed by room for two ranges of bytes and then by its control data. */
final class MessageHeader {
    private static final int RANGES = Sockets.MSGHDR_BYTES;
    private static final int RANGE_BYTES = 2 * Long.BYTES;
    static final int CONTROL = RANGES + 2 * RANGE_BYTES;

    private MessageHeader() {}

    /** Makes {@code index} the last range. */
    static void putRange(long header, int index, long address, int bytes) {
        long range = header + RANGES + (long) index * RANGE_BYTES;
        Native.putLong(range, 0, address);
        Native.putLong(range, Long.BYTES, bytes);
        Native.putLong(header, Sockets.MSGHDR_IOV_OFFSET, header + RANGES);
        Native.putLong(header, Sockets.MSGHDR_IOVLEN_OFFSET, index + 1);
    }

    static void putControl(long header, int bytes) {
        Native.putLong(header, Sockets.MSGHDR_CONTROL_OFFSET, header + CONTROL);
        Native.putLong(header, Sockets.MSGHDR_CONTROLLEN_OFFSET, bytes);
    }
}
