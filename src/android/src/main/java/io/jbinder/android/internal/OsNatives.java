package io.jbinder.android.internal;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_CHAR;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import java.io.FileDescriptor;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The part of {@code android.system.Os} that {@code ParcelFileDescriptor} and {@code Process} rest on. */
final class OsNatives {
    private static final int EAI_NONAME = 8;

    private final Reflection reflection;

    OsNatives(Reflection reflection) {
        this.reflection = reflection;
    }

    @NativeAliases("nativeGetuid")
    int getuid() {
        return callInt("getuid");
    }

    @NativeAliases("nativeGeteuid")
    int geteuid() {
        return callInt("geteuid");
    }

    @NativeAliases("nativeGetgid")
    int getgid() {
        return callInt("getgid");
    }

    @NativeAliases("nativeGetpid")
    int getpid() {
        return callInt("getpid");
    }

    @NativeAliases("nativeGetppid")
    int getppid() {
        return callInt("getppid");
    }

    @NativeAliases("nativeGettid")
    int gettid() {
        return Libc.gettid();
    }

    long sysconf(int name) {
        return callLong("sysconf", name);
    }

    static @Nullable String getenv(String name) {
        return System.getenv(name);
    }

    /** Only for an address that is written out, as in a {@code LinkAddress}: no name is ever looked up. */
    InetAddress[] android_getaddrinfo(String node, Object hints, int network) {
        try {
            return new InetAddress[] {InetAddress.ofLiteral(node)};
        } catch (IllegalArgumentException notNumeric) {
            throw Reflection.raise((Throwable)
                    reflection.get("android/system/GaiException.new(Ljava/lang/String;I)V", node, EAI_NONAME));
        }
    }

    String strerror(int errno) {
        return Libc.strerror(errno);
    }

    FileDescriptor open(String path, int flags, int mode) {
        FileDescriptor opened = Descriptors.of(-1);
        try (Arena arena = Arena.ofConfined()) {
            Descriptors.setInt$(
                    opened, callInt("open", arena.allocateFrom(path).address(), flags | Libc.O_CLOEXEC, mode));
            return opened;
        }
    }

    void close(FileDescriptor descriptor) {
        callInt("close", number(Descriptors.release$(descriptor)));
    }

    FileDescriptor dup(FileDescriptor descriptor) {
        return Descriptors.of(fcntlInt(descriptor, Libc.F_DUPFD_CLOEXEC, 0));
    }

    int fcntlInt(FileDescriptor descriptor, int command, int argument) {
        return callInt("fcntl", number(descriptor), command, argument);
    }

    int fcntlVoid(FileDescriptor descriptor, int command) {
        return fcntlInt(descriptor, command, 0);
    }

    long lseek(FileDescriptor descriptor, long offset, int whence) {
        return callLong("lseek", number(descriptor), offset, whence);
    }

    void ftruncate(FileDescriptor descriptor, long size) {
        callInt("ftruncate", number(descriptor), size);
    }

    void fsync(FileDescriptor descriptor) {
        callInt("fsync", number(descriptor));
    }

    FileDescriptor[] pipe2(int flags) {
        FileDescriptor[] ends = {Descriptors.of(-1), Descriptors.of(-1)};
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment pair = arena.allocate(JAVA_INT, 2);
            callInt("pipe2", pair.address(), flags);
            store(pair, ends);
            return ends;
        }
    }

    void socketpair(int domain, int type, int protocol, FileDescriptor one, FileDescriptor other) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment pair = arena.allocate(JAVA_INT, 2);
            callInt("socketpair", domain, type, protocol, pair.address());
            store(pair, one, other);
        }
    }

    int readBytes(FileDescriptor descriptor, Object buffer, int offset, int count) {
        MemorySegment target = slice(buffer, offset, count);
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment bytes = arena.allocate(JAVA_BYTE, count);
            int read = (int) callLong("read", number(descriptor), bytes.address(), count);
            target.copyFrom(bytes.asSlice(0, read));
            return read;
        }
    }

    int writeBytes(FileDescriptor descriptor, Object buffer, int offset, int count) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment bytes = arena.allocate(JAVA_BYTE, count).copyFrom(slice(buffer, offset, count));
            return (int) callLong("write", number(descriptor), bytes.address(), count);
        }
    }

    Object fstat(FileDescriptor descriptor) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment stat = arena.allocate(Libc.STATX_BYTES, Long.BYTES);
            int result = Libc.statx(number(descriptor), stat.address());
            if (result < 0) throw errnoException(reflection, "fstat", -result);
            return reflection.get(
                    "android/system/StructStat.new(JJIJIIJJJJJJJ)V",
                    device(stat, 136),
                    stat.get(JAVA_LONG, 32), // inode
                    (int) stat.get(JAVA_CHAR, 28), // mode
                    (long) stat.get(JAVA_INT, 16), // links
                    stat.get(JAVA_INT, 20), // uid
                    stat.get(JAVA_INT, 24), // gid
                    device(stat, 128),
                    stat.get(JAVA_LONG, 40), // size
                    stat.get(JAVA_LONG, 64), // accessed
                    stat.get(JAVA_LONG, 112), // modified
                    stat.get(JAVA_LONG, 96), // changed
                    (long) stat.get(JAVA_INT, 4), // block size
                    stat.get(JAVA_LONG, 48)); // blocks
        }
    }

    private static long device(MemorySegment stat, int offset) {
        long major = Integer.toUnsignedLong(stat.get(JAVA_INT, offset));
        long minor = Integer.toUnsignedLong(stat.get(JAVA_INT, offset + 4L));
        return (major & ~0xfffL) << 32 | (major & 0xfff) << 8 | (minor & ~0xffL) << 12 | (minor & 0xff);
    }

    private static MemorySegment slice(Object buffer, int offset, int count) {
        MemorySegment whole = buffer instanceof ByteBuffer direct
                ? MemorySegment.ofBuffer(direct.duplicate().clear())
                : MemorySegment.ofArray((byte[]) buffer);
        return whole.asSlice(offset, count);
    }

    private static void store(MemorySegment numbers, FileDescriptor... descriptors) {
        for (int i = 0; i < descriptors.length; i++)
            Descriptors.setInt$(descriptors[i], numbers.getAtIndex(JAVA_INT, i));
    }

    private static int number(FileDescriptor descriptor) {
        return Descriptors.getInt$(descriptor);
    }

    private int callInt(String function, long... arguments) {
        return (int) checked(function, () -> Libc.call(function, arguments));
    }

    private long callLong(String function, long... arguments) {
        return checked(function, () -> Libc.callForLong(function, arguments));
    }

    /** Repeats a call that a signal has interrupted, and throws Android's {@code ErrnoException} for a failure. */
    private long checked(String function, LongSupplier call) {
        long result = call.getAsLong();
        // Linux frees the descriptor even when close is interrupted.
        while (result == -Errno.EINTR && !function.equals("close")) result = call.getAsLong();
        if (result < 0) throw errnoException(reflection, function, (int) -result);
        return result;
    }

    static RuntimeException errnoException(Reflection reflection, String function, int errno) {
        throw Reflection.raise(
                (Throwable) reflection.get("android/system/ErrnoException.new(Ljava/lang/String;I)V", function, errno));
    }
}
