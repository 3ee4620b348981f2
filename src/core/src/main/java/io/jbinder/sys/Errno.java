package io.jbinder.sys;

import java.io.IOException;

/** The error numbers that we tell apart, in the generic Linux numbering. */
public final class Errno {
    public static final int EPERM = 1;
    public static final int ENOENT = 2;
    public static final int ESRCH = 3;
    public static final int EINTR = 4;
    public static final int ENXIO = 6;
    public static final int EBADF = 9;
    public static final int EAGAIN = 11;
    public static final int ENOMEM = 12;
    public static final int EACCES = 13;
    public static final int EBUSY = 16;
    public static final int EEXIST = 17;
    public static final int ENODEV = 19;
    public static final int EINVAL = 22;
    public static final int EMFILE = 24;
    public static final int ENOSPC = 28;
    public static final int EPIPE = 32;
    public static final int EOPNOTSUPP = 95;
    public static final int EADDRINUSE = 98;
    public static final int ECONNABORTED = 103;
    public static final int ECONNRESET = 104;
    public static final int ESHUTDOWN = 108;
    public static final int ECONNREFUSED = 111;
    public static final int EINPROGRESS = 115;

    private Errno() {}

    public static String describe(int errno) {
        return Libc.strerror(errno) + " (errno " + errno + ")";
    }

    /** Passes on the result of a {@link Libc} call, unless it is an error. */
    public static long check(long result, String what) throws IOException {
        if (result < 0) throw new IOException(what + ": " + describe((int) -result));
        return result;
    }
}
