package android.system;

/** In place of libcore's, whose message needs its native library. */
public final class ErrnoException extends Exception {
    public final int errno;

    public ErrnoException(String function, int errno) {
        super(function + " failed with errno " + errno);
        this.errno = errno;
    }
}
