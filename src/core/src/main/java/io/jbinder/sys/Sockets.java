package io.jbinder.sys;

import static java.lang.foreign.ValueLayout.JAVA_INT;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * The socket and epoll calls of libc, in the manner of {@link Libc}. The JDK's channels offer neither vsock nor
 * descriptors. Every new descriptor is close-on-exec. A {@code state} is room of {@link Libc#CALL_STATE}.
 */
public final class Sockets {
    public static final int AF_INET = 2;
    public static final int AF_INET6 = 10;
    public static final int AF_VSOCK = 40;
    public static final int SOCK_DGRAM = 2;
    public static final int SOL_SOCKET = 1;
    public static final int SO_REUSEADDR = 2;
    public static final int SO_TYPE = 3;
    public static final int SO_ERROR = 4;
    public static final int SO_KEEPALIVE = 9;
    public static final int SO_PEERCRED = 17;
    public static final int SO_RCVTIMEO = 20;
    public static final int IPPROTO_TCP = 6;
    public static final int TCP_NODELAY = 1;
    public static final int SCM_RIGHTS = 1;
    public static final int MSG_CTRUNC = 8;
    public static final int MSG_CMSG_CLOEXEC = 0x40000000;
    public static final int SHUT_WR = 1;
    public static final int SHUT_RDWR = 2;
    public static final int S_IFSOCK = 0xc000;
    public static final int O_NOFOLLOW = System.getProperty("os.arch", "").equals("aarch64") ? 0x8000 : 0x20000;
    public static final int EPOLL_CTL_ADD = 1;
    public static final int EPOLL_CTL_DEL = 2;
    public static final int EPOLL_CTL_MOD = 3;
    public static final int EPOLLHUP = 0x10;
    public static final int EPOLLRDHUP = 0x2000;
    public static final int EPOLLONESHOT = 1 << 30;
    /** Only x86-64 packs the struct. */
    public static final int EPOLL_EVENT_BYTES =
            System.getProperty("os.arch", "").matches("amd64|x86_64") ? 12 : 16;

    public static final int EPOLL_DATA_OFFSET = EPOLL_EVENT_BYTES - Long.BYTES;
    public static final int SOCKADDR_BYTES = 128;
    public static final int MSGHDR_BYTES = 56;
    public static final int MSGHDR_IOV_OFFSET = 16;
    public static final int MSGHDR_IOVLEN_OFFSET = 24;
    public static final int MSGHDR_CONTROL_OFFSET = 32;
    public static final int MSGHDR_CONTROLLEN_OFFSET = 40;
    public static final int MSGHDR_FLAGS_OFFSET = 48;
    public static final int CMSGHDR_BYTES = 16;
    public static final int CMSGHDR_LEVEL_OFFSET = 8;
    public static final int CMSGHDR_TYPE_OFFSET = 12;
    static final int SOCK_NONBLOCK = 0x800;

    private static final int LOCK_EX_NB = 2 | 4;
    private static final int RLIMIT_NOFILE = 7;
    private static final int BACKLOG = 4096;
    private static final MemorySegment RECV = Libc.function("recv");
    private static final MemorySegment SEND = Libc.function("send");
    private static final MemorySegment RECVMSG = Libc.function("recvmsg");
    private static final MemorySegment SENDMSG = Libc.function("sendmsg");
    private static final MemorySegment EPOLL_CTL = Libc.function("epoll_ctl");
    private static final MemorySegment EPOLL_WAIT = Libc.function("epoll_wait");

    private Sockets() {}

    /** A stream socket that does not block. */
    public static int socket(int family) {
        return socket(family, Libc.SOCK_STREAM);
    }

    public static int socket(int family, int type) {
        return call("socket", family, type | SOCK_NONBLOCK | Libc.O_CLOEXEC, 0, 0, 0);
    }

    /** Takes an exclusive {@code flock}, or returns {@code -EAGAIN}. */
    public static int tryLock(int fd) {
        return call("flock", fd, LOCK_EX_NB, 0, 0, 0);
    }

    public static int bind(int fd, MemorySegment name) {
        return call("bind", fd, name.address(), name.byteSize(), 0, 0);
    }

    public static int connect(int fd, MemorySegment name) {
        return call("connect", fd, name.address(), name.byteSize(), 0, 0);
    }

    public static int listen(int fd) {
        return call("listen", fd, BACKLOG, 0, 0, 0);
    }

    public static int accept(int fd) {
        return call("accept4", fd, 0, 0, Libc.O_CLOEXEC, 0);
    }

    public static int shutdown(int fd, int how) {
        return call("shutdown", fd, how, 0, 0, 0);
    }

    /** Stores the address of this end or of the peer's, and returns its length. */
    public static int name(int fd, boolean ofPeer, MemorySegment name) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment length = arena.allocateFrom(JAVA_INT, (int) name.byteSize());
            int result = call(ofPeer ? "getpeername" : "getsockname", fd, name.address(), length.address(), 0, 0);
            return result < 0 ? result : length.get(JAVA_INT, 0);
        }
    }

    public static int setBlocking(int fd, boolean blocking) {
        try (Arena arena = Arena.ofConfined()) {
            return Libc.ioctl(
                    fd,
                    Libc.FIONBIO,
                    arena.allocateFrom(JAVA_INT, blocking ? 0 : 1).address());
        }
    }

    /** Sets an option whose value is those words. */
    public static int setOption(int fd, int level, int option, int... words) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment value = arena.allocateFrom(JAVA_INT, words);
            return call("setsockopt", fd, level, option, value.address(), value.byteSize());
        }
    }

    /** Fills {@code words} with an option of level {@code SOL_SOCKET}. */
    public static int getOption(int fd, int option, int[] words) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment value = arena.allocate(JAVA_INT, words.length);
            long length = arena.allocateFrom(JAVA_INT, (int) value.byteSize()).address();
            int result = call("getsockopt", fd, SOL_SOCKET, option, value.address(), length);
            MemorySegment.copy(value, JAVA_INT, 0, words, 0, words.length);
            return result;
        }
    }

    public static int recv(int fd, long address, int bytes, int flags, MemorySegment state) {
        return Libc.callInt(RECV, state, fd, address, bytes, flags);
    }

    public static int send(int fd, long address, int bytes, int flags, MemorySegment state) {
        return Libc.callInt(SEND, state, fd, address, bytes, flags);
    }

    public static int recvmsg(int fd, long header, int flags, MemorySegment state) {
        return Libc.callInt(RECVMSG, state, fd, header, flags, 0);
    }

    public static int sendmsg(int fd, long header, int flags, MemorySegment state) {
        return Libc.callInt(SENDMSG, state, fd, header, flags, 0);
    }

    /** How many descriptors this process may have open. */
    public static long descriptorLimit() {
        try (Arena arena = Arena.ofConfined()) {
            long limits = arena.allocate(2 * Long.BYTES, Long.BYTES).address();
            call("getrlimit", RLIMIT_NOFILE, limits, 0, 0, 0);
            return Native.getLong(limits);
        }
    }

    public static int epollCreate() {
        return call("epoll_create1", Libc.O_CLOEXEC, 0, 0, 0, 0);
    }

    /** The events that are reported carry {@code fd} as their data. */
    public static int epollControl(int epoll, int operation, int fd, int events) {
        try (Arena arena = Arena.ofConfined()) {
            long event = arena.allocate(EPOLL_EVENT_BYTES, Long.BYTES).address();
            Native.putInt(event, events);
            Native.putInt(event, EPOLL_DATA_OFFSET, fd);
            return Libc.callInt(EPOLL_CTL, epoll, operation, fd, event, 0);
        }
    }

    public static int epollWait(int epoll, long events, int most, MemorySegment state) {
        return Libc.callInt(EPOLL_WAIT, state, epoll, events, most, -1);
    }

    private static int call(String function, long a, long b, long c, long d, long e) {
        return Libc.callInt(Libc.function(function), a, b, c, d, e);
    }
}
