package io.jbinder.sys;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Calls into libc. A failure is returned as a negative errno, as the kernel does it. */
public final class Libc {
    public static final int O_RDONLY = 0;
    public static final int O_WRONLY = 1;
    public static final int O_RDWR = 2;
    public static final int O_CREAT = 0x40;
    public static final int O_TRUNC = 0x200;
    public static final int O_APPEND = 0x400;
    public static final int O_NONBLOCK = 0x800;
    public static final int O_CLOEXEC = 0x80000;
    public static final int F_DUPFD_CLOEXEC = 1030;
    public static final int F_ADD_SEALS = 1033;
    public static final int F_GET_SEALS = 1034;
    public static final int F_SEAL_SHRINK = 0x2;
    public static final int F_SEAL_GROW = 0x4;
    public static final int F_SEAL_FUTURE_WRITE = 0x10;
    public static final int MFD_CLOEXEC = 0x1;
    public static final int MFD_ALLOW_SEALING = 0x2;
    public static final int PROT_READ = 1;
    public static final int PROT_WRITE = 2;
    public static final int MAP_SHARED = 1;
    public static final int MAP_PRIVATE = 2;
    public static final int MAP_FIXED = 0x10;
    public static final int MAP_ANONYMOUS = 0x20;
    public static final int MAP_NORESERVE = 0x4000;
    static final int MREMAP_MAYMOVE = 1;
    static final int MREMAP_FIXED = 2;
    public static final int SEEK_SET = 0;
    public static final int SEEK_CUR = 1;
    public static final int SEEK_END = 2;
    public static final int POLLIN = 1;
    public static final int POLLOUT = 4;
    public static final int AF_UNIX = 1;
    public static final int SOCK_STREAM = 1;
    public static final int SOCK_SEQPACKET = 5;
    public static final int MSG_DONTWAIT = 0x40;
    public static final int MSG_NOSIGNAL = 0x4000;
    public static final int AT_EMPTY_PATH = 0x1000;
    public static final int S_IFMT = 0xf000;
    public static final int S_IFREG = 0x8000;
    public static final int STATX_BASIC_STATS = 0x7ff;
    public static final int FIONBIO = 0x5421;
    static final int MADV_DONTNEED = 4;
    public static final int STATX_BYTES = 256;
    static final int STATX_MODE_OFFSET = 28;
    static final int STATX_SIZE_OFFSET = 40;
    static final int STATX_RDEV_OFFSET = 128;

    /** Room for the errno of one call. */
    public static final MemoryLayout CALL_STATE = Linker.Option.captureStateLayout();

    private static final long ERRNO = CALL_STATE.byteOffset(MemoryLayout.PathElement.groupElement("errno"));
    private static final Map<String, MemorySegment> FUNCTIONS = new ConcurrentHashMap<>();
    private static final MemorySegment IOCTL = function("ioctl");
    private static final MemorySegment CLOSE = function("close");
    private static final MemorySegment READ = function("read");
    private static final MemorySegment WRITE = function("write");
    private static final MemorySegment MADVISE = function("madvise");
    private static final MemorySegment MEMSET = function("memset");
    private static final MemorySegment STRLEN = function("strlen");
    private static final MemorySegment SCHED_YIELD = function("sched_yield");
    private static final MemorySegment POLL = function("poll");

    private Libc() {}

    /** Calls any function that returns an int, with up to six integers or addresses. It is for rare calls. */
    public static int call(String name, long... arguments) {
        return (int) callByName(name, true, arguments);
    }

    /** Like {@link #call}, for a function that returns a long. */
    public static long callForLong(String name, long... arguments) {
        return callByName(name, false, arguments);
    }

    private static long callByName(String name, boolean returnsInt, long[] arguments) {
        long[] a = Arrays.copyOf(arguments, 6);
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment state = arena.allocate(CALL_STATE);
            long register = Downcalls.keepingErrno(function(name), state, a[0], a[1], a[2], a[3], a[4], a[5]);
            long result = returnsInt ? (int) register : register;
            return result != -1 ? result : -state.get(JAVA_INT, ERRNO);
        }
    }

    /** For a request that may be repeated when it fails: it is first tried without errno, which needs no memory. */
    public static int ioctl(int fd, int request, long argument) {
        int result = ioctlWithoutErrno(fd, request, argument);
        return result != -1 ? result : ioctlOnce(fd, request, argument);
    }

    /** Returns -1 for any failure, and so takes no memory to report it. */
    public static int ioctlWithoutErrno(int fd, int request, long argument) {
        return (int) Downcalls.plain(IOCTL, fd, Integer.toUnsignedLong(request), argument, 0, 0, 0);
    }

    public static int ioctlOnce(int fd, int request, long argument) {
        return callInt(IOCTL, fd, Integer.toUnsignedLong(request), argument, 0, 0);
    }

    /** Always adds close-on-exec. */
    public static int open(String path, int flags, int mode) {
        try (Arena arena = Arena.ofConfined()) {
            return callInt(function("open"), arena.allocateFrom(path).address(), flags | O_CLOEXEC, mode, 0, 0);
        }
    }

    /** Linux frees the descriptor even when it reports an error, so there is nothing to act on. */
    public static void close(int fd) {
        Downcalls.plain(CLOSE, fd, 0, 0, 0, 0, 0);
    }

    public static int fcntl(int fd, int command, long argument) {
        return callInt(function("fcntl"), fd, command, argument, 0, 0);
    }

    public static int dup(int fd) {
        return fcntl(fd, F_DUPFD_CLOEXEC, 0);
    }

    public static int dupOnto(int fd, int target) {
        return callInt(function("dup3"), fd, target, O_CLOEXEC, 0, 0);
    }

    public static long read(int fd, long address, long bytes) {
        return callLong(READ, fd, address, bytes, 0, 0, 0);
    }

    public static long write(int fd, long address, long bytes) {
        return callLong(WRITE, fd, address, bytes, 0, 0, 0);
    }

    public static long send(int fd, long address, long bytes, int flags) {
        return callLong(function("send"), fd, address, bytes, flags, 0, 0);
    }

    public static long recv(int fd, long address, long bytes, int flags) {
        return callLong(function("recv"), fd, address, bytes, flags, 0, 0);
    }

    public static long lseek(int fd, long offset, int whence) {
        return callLong(function("lseek"), fd, offset, whence, 0, 0, 0);
    }

    /** Close-on-exec, and open to sealing. */
    public static int memfdCreate(String name) {
        try (Arena arena = Arena.ofConfined()) {
            long text = arena.allocateFrom(name).address();
            return callRecent(Recent.MEMFD_CREATE, text, MFD_CLOEXEC | MFD_ALLOW_SEALING, 0, 0, 0);
        }
    }

    public static int ftruncate(int fd, long size) {
        return callInt(function("ftruncate"), fd, size, 0, 0, 0);
    }

    /**
     * Fills {@link #STATX_BYTES} at {@code status}, whose layout, unlike that of stat, is one on every architecture.
     */
    public static int statx(int fd, long status) {
        try (Arena arena = Arena.ofConfined()) {
            long noPath = arena.allocateFrom("").address();
            return callRecent(Recent.STATX, fd, noPath, AT_EMPTY_PATH, STATX_BASIC_STATS, status);
        }
    }

    /** The size of a regular file; {@code -EINVAL} for anything else. */
    public static long fileSize(int fd) {
        try (Arena arena = Arena.ofConfined()) {
            long status = arena.allocate(STATX_BYTES, Long.BYTES).address();
            int result = statx(fd, status);
            if (result < 0) return result;
            boolean regular = (Native.getChar(status + STATX_MODE_OFFSET) & S_IFMT) == S_IFREG;
            return regular ? Native.getLong(status + STATX_SIZE_OFFSET) : -Errno.EINVAL;
        }
    }

    /** The major and minor number of a device file, in one word. */
    public static long deviceNumber(int fd) {
        try (Arena arena = Arena.ofConfined()) {
            long status = arena.allocate(STATX_BYTES, Long.BYTES).address();
            int result = statx(fd, status);
            return result < 0 ? result : Native.getLong(status + STATX_RDEV_OFFSET);
        }
    }

    /** Stores two descriptors at {@code pair}. */
    public static int pipe(long pair) {
        return callInt(function("pipe2"), pair, O_CLOEXEC, 0, 0, 0);
    }

    /** Stores two descriptors at {@code pair}. */
    public static int socketpair(long pair) {
        return callInt(function("socketpair"), AF_UNIX, SOCK_STREAM | O_CLOEXEC, 0, pair, 0);
    }

    /** Like {@link #socketpair}, for packets and with no waiting. */
    public static int packetSocketpair(long pair) {
        return callInt(function("socketpair"), AF_UNIX, SOCK_SEQPACKET | O_NONBLOCK | O_CLOEXEC, 0, pair, 0);
    }

    /** Waits until one of {@code fds} has one of {@code events}, and returns a bit for each that woke the call. */
    public static int poll(int events, int timeoutMillis, int... fds) {
        try (Arena arena = Arena.ofConfined()) {
            long list = arena.allocate(JAVA_LONG, fds.length).address();
            for (int i = 0; i < fds.length; i++) {
                Native.putInt(list + 8L * i, fds[i]);
                Native.putChar(list + 8L * i + 4, (char) events);
            }
            int result = callInt(POLL, list, fds.length, timeoutMillis, 0, 0);
            if (result < 0) return result;
            int ready = 0;
            for (int i = 0; i < fds.length; i++) {
                if (Native.getChar(list + 8L * i + 6) != 0) ready |= 1 << i;
            }
            return ready;
        }
    }

    public static int eventfd() {
        return callInt(function("eventfd"), 0, O_CLOEXEC, 0, 0, 0);
    }

    public static int signalEventfd(int fd) {
        return callInt(function("eventfd_write"), fd, 1, 0, 0, 0);
    }

    public static long mmap(long address, long bytes, int protection, int flags, int fd, long offset) {
        return callLong(function("mmap"), address, bytes, protection, flags, fd, offset);
    }

    /** Moves a mapping to {@code target}, in place of what is there and with no moment in which neither is. */
    public static long mremapOnto(long address, long bytes, long target) {
        return callLong(function("mremap"), address, bytes, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, target, 0);
    }

    public static int munmap(long address, long bytes) {
        return callInt(function("munmap"), address, bytes, 0, 0, 0);
    }

    /** Gives the pages of a private mapping back to the kernel. They read as zeros afterwards. */
    public static void discardPages(long address, long bytes) {
        Downcalls.plain(MADVISE, address, bytes, MADV_DONTNEED, 0, 0, 0);
    }

    public static int mount(String type, String folder, String options) {
        try (Arena arena = Arena.ofConfined()) {
            long name = arena.allocateFrom(type).address();
            long target = arena.allocateFrom(folder).address();
            long data = arena.allocateFrom(options).address();
            return callInt(function("mount"), name, target, name, 0, data);
        }
    }

    public static int getpid() {
        return query("getpid");
    }

    public static int gettid() {
        return callRecent(Recent.GETTID, 0, 0, 0, 0, 0);
    }

    public static int geteuid() {
        return query("geteuid");
    }

    public static int getpagesize() {
        return query("getpagesize");
    }

    /** Offers the OS thread's processor to others, also on a virtual thread. */
    public static void schedYield() {
        Downcalls.plain(SCHED_YIELD, 0, 0, 0, 0, 0, 0);
    }

    /** Blocks the OS thread for a millisecond. */
    static void nap() {
        Downcalls.plain(POLL, 0, 0, 1, 0, 0, 0);
    }

    static void zero(long address, long bytes) {
        Downcalls.plain(MEMSET, address, 0, bytes, 0, 0, 0);
    }

    static int strlen(long address) {
        return (int) Downcalls.plain(STRLEN, address, 0, 0, 0, 0, 0);
    }

    public static String strerror(int errno) {
        return Native.getCString(Downcalls.plain(function("strerror"), errno, 0, 0, 0, 0, 0));
    }

    private static int query(String name) {
        return (int) Downcalls.plain(function(name), 0, 0, 0, 0, 0, 0);
    }

    static MemorySegment function(String name) {
        MemorySegment address = FUNCTIONS.get(name);
        if (address != null) return address;
        address = Linker.nativeLinker().defaultLookup().find(name).orElse(null);
        if (address == null) throw new UnsupportedOperationException("This system's C library has no " + name);
        FUNCTIONS.put(name, address);
        return address;
    }

    /** System calls that older C libraries have no function for, such as musl 1.2.3 and glibc 2.26. */
    enum Recent {
        GETTID("gettid", 186, 178),
        MEMFD_CREATE("memfd_create", 319, 279),
        STATX("statx", 332, 291);

        private final String function;
        /** Every 64-bit architecture that is younger than x86-64 has the generic numbers. */
        final int number;

        Recent(String function, int onX86, int generic) {
            this.function = function;
            number = switch (System.getProperty("os.arch", "")) {
                case "amd64", "x86_64" -> onX86;
                case "aarch64", "riscv64", "loongarch64" -> generic;
                default -> -1;
            };
        }
    }

    private static int callRecent(Recent call, long a, long b, long c, long d, long e) {
        MemorySegment function =
                Linker.nativeLinker().defaultLookup().find(call.function).orElse(null);
        return function != null ? callInt(function, a, b, c, d, e) : callByNumber(call, a, b, c, d, e);
    }

    static int callByNumber(Recent call, long a, long b, long c, long d, long e) {
        return (int) callLong(function("syscall"), call.number, a, b, c, d, e);
    }

    static int callInt(MemorySegment function, long a, long b, long c, long d, long e) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment state = arena.allocate(CALL_STATE);
            int result = (int) Downcalls.keepingErrno(function, state, a, b, c, d, e, 0);
            return result != -1 ? result : -state.get(JAVA_INT, ERRNO);
        }
    }

    private static long callLong(MemorySegment function, long a, long b, long c, long d, long e, long f) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment state = arena.allocate(CALL_STATE);
            long result = Downcalls.keepingErrno(function, state, a, b, c, d, e, f);
            return result != -1 ? result : -state.get(JAVA_INT, ERRNO);
        }
    }

    /** For frequent calls: the caller brings room of {@link #CALL_STATE}. */
    static int callInt(MemorySegment function, MemorySegment state, long a, long b, long c, long d) {
        int result = (int) Downcalls.keepingErrno(function, state, a, b, c, d, 0, 0);
        return result != -1 ? result : -state.get(JAVA_INT, ERRNO);
    }
}
