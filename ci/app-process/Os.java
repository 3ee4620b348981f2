package android.system;

import java.io.FileDescriptor;

/** In place of libcore's: the few system calls that binder's classes and the adb agent make. */
public final class Os {
    public static native int getuid();

    public static native int getpid();

    public static FileDescriptor[] pipe() throws ErrnoException {
        FileDescriptor[] ends = {new FileDescriptor(), new FileDescriptor()};
        check("pipe", sysPipe(ends[0], ends[1]));
        return ends;
    }

    public static FileDescriptor[] pipe2(int flags) throws ErrnoException {
        return pipe();
    }

    public static StructStat fstat(FileDescriptor fd) throws ErrnoException {
        return new StructStat(0, 0, check("fstat", sysStat(fd, false)), sysStat(fd, true), 0, 0, 0, 0, 0L, 0L, 0L, 0, 0);
    }

    public static int fcntlInt(FileDescriptor fd, int command, int argument) throws ErrnoException {
        return check("fcntl", sysFcntl(fd, command, argument));
    }

    public static int poll(StructPollfd[] fds, int millis) throws ErrnoException {
        if (fds.length != 1) throw new UnsupportedOperationException("This stand-in polls one descriptor");
        return check("poll", sysPoll(fds[0].fd, fds[0].events, millis));
    }

    private static int check(String function, int result) throws ErrnoException {
        if (result < 0) throw new ErrnoException(function, -result);
        return result;
    }

    private static native int sysPipe(FileDescriptor readEnd, FileDescriptor writeEnd);

    private static native int sysStat(FileDescriptor fd, boolean links);

    private static native int sysFcntl(FileDescriptor fd, int command, int argument);

    private static native int sysPoll(FileDescriptor fd, int events, int millis);
}
