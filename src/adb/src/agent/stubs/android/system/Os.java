package android.system;

import java.io.FileDescriptor;

public final class Os {
    private Os() {}

    public static native FileDescriptor[] pipe() throws ErrnoException;

    public static native StructStat fstat(FileDescriptor fd) throws ErrnoException;

    public static native int fcntlInt(FileDescriptor fd, int command, int argument) throws ErrnoException;

    public static native int poll(StructPollfd[] fds, int millis) throws ErrnoException;
}
