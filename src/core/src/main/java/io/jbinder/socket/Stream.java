package io.jbinder.socket;

import java.io.IOException;

/** The bytes of one connection, in the clear or through TLS. One thread at a time may use it. */
interface Stream {
    /** How long a read may wait in the kernel. It may return sooner. */
    enum Patience {
        NONE,
        /** One or two of the kernel's clock ticks. */
        BRIEF,
        /** Until something comes or the socket is shut down. */
        ENDLESS
    }

    /** Returns 0 if nothing has come, and then poll tells of whatever comes next. */
    int read(long address, int bytes, Patience patience) throws IOException;

    /** Never waits, and returns how many bytes it took. */
    int write(long address, int bytes) throws IOException;

    /** Like the other, for two ranges in a row. A stream that would have to copy them takes nothing. */
    default int write(long head, int headBytes, long tail, int tailBytes) throws IOException {
        return 0;
    }

    /** Never waits, and returns whether all that {@link #write} took has reached the kernel. */
    default boolean push() throws IOException {
        return true;
    }

    /** Gives back the buffers that are empty, or all of them. */
    default void rest(boolean forGood) {}
}
