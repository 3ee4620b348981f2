package io.jbinder.socket;

import static io.jbinder.socket.MessageHeader.CONTROL;

import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Native;
import io.jbinder.sys.Sockets;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.ProtocolException;
import java.util.ArrayDeque;
import java.util.Deque;

/** Descriptors on a Unix socket. Reading runs ahead of the messages, so those that have come wait in a queue. */
final class ScmRights {
    private static final int CONTROL_BYTES = Sockets.CMSGHDR_BYTES + align(Wire.MAX_DESCRIPTORS * Integer.BYTES);
    /** A read stops after one set, so there are those of the message in hand and of at most one more. */
    private static final int MAX_QUEUED = 2 * Wire.MAX_DESCRIPTORS;

    private final MemorySegment message = Arena.ofAuto().allocate(CONTROL + CONTROL_BYTES, Long.BYTES);
    private final Deque<Descriptor> arrived = new ArrayDeque<>();

    static int send(int fd, long address, int bytes, Descriptor[] descriptors, int flags, MemorySegment state) {
        try (Arena arena = Arena.ofConfined()) {
            long header = arena.allocate(CONTROL + CONTROL_BYTES, Long.BYTES).address();
            int length = Sockets.CMSGHDR_BYTES + descriptors.length * Integer.BYTES;
            MessageHeader.putRange(header, 0, address, bytes);
            MessageHeader.putControl(header, align(length));
            long item = header + CONTROL;
            Native.putLong(item, length);
            Native.putInt(item, Sockets.CMSGHDR_LEVEL_OFFSET, Sockets.SOL_SOCKET);
            Native.putInt(item, Sockets.CMSGHDR_TYPE_OFFSET, Sockets.SCM_RIGHTS);
            for (int i = 0; i < descriptors.length; i++) {
                Native.putInt(item + Sockets.CMSGHDR_BYTES, (long) i * Integer.BYTES, descriptors[i].fd);
            }
            return Sockets.sendmsg(fd, header, flags, state);
        }
    }

    int receive(int fd, long address, int bytes, int flags, MemorySegment state) throws ProtocolException {
        long header = message.address();
        MessageHeader.putRange(header, 0, address, bytes);
        MessageHeader.putControl(header, CONTROL_BYTES);
        int result = Sockets.recvmsg(fd, header, flags | Sockets.MSG_CMSG_CLOEXEC, state);
        if (result < 0) return result;
        long end = header + CONTROL + Native.getLong(header, Sockets.MSGHDR_CONTROLLEN_OFFSET);
        for (long item = header + CONTROL; item + Sockets.CMSGHDR_BYTES <= end; item += align(Native.getInt(item))) {
            if (Native.getInt(item, Sockets.CMSGHDR_LEVEL_OFFSET) != Sockets.SOL_SOCKET
                    || Native.getInt(item, Sockets.CMSGHDR_TYPE_OFFSET) != Sockets.SCM_RIGHTS) continue;
            for (int at = Sockets.CMSGHDR_BYTES; at < Native.getInt(item); at += Integer.BYTES) {
                arrived.add(new Descriptor(Native.getInt(item, at)));
            }
        }
        if ((Native.getInt(header, Sockets.MSGHDR_FLAGS_OFFSET) & Sockets.MSG_CTRUNC) != 0) {
            throw new ProtocolException("the peer sent descriptors that this process has no room for");
        }
        if (arrived.size() > MAX_QUEUED) throw unlisted();
        return result;
    }

    private static int align(int bytes) {
        return (bytes + Long.BYTES - 1) & -Long.BYTES;
    }

    int count() {
        return arrived.size();
    }

    /** The caller gets the count. */
    Descriptor take() {
        return arrived.remove();
    }

    static ProtocolException unlisted() {
        return new ProtocolException("the peer sent descriptors that no message lists");
    }

    void close() {
        while (!arrived.isEmpty()) take().drop();
    }
}
