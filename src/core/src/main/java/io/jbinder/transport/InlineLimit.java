package io.jbinder.transport;

import io.jbinder.Partition;
import io.jbinder.WireFormat;

/** Whether a blob or a bitmap goes in its parcel. Android may take only ashmem in its place, and a host has none. */
public final class InlineLimit {
    /** Up to here Android's own code writes inline too. Every release reads inline bytes of any length. */
    private static final int ALWAYS_INLINE_BYTES = 16 * 1024;
    /** A little under the most that a device takes in one transaction, and a socket in one message. */
    private static final int MOST_DRIVER_BYTES = 1_000_000;

    private static final int MOST_SOCKET_BYTES = 600_000;

    private InlineLimit() {}

    public static boolean allows(int length, int parcelSize, WireFormat format, boolean forSockets) {
        if (length <= ALWAYS_INLINE_BYTES) return true;
        if (format.partition() == Partition.HOST || Boolean.getBoolean("jbinder.memfd")) return false;
        return length <= (forSockets ? MOST_SOCKET_BYTES : MOST_DRIVER_BYTES) - parcelSize;
    }
}
