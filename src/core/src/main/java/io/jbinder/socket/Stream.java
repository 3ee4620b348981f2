package io.jbinder.socket;

import java.io.IOException;

/** The bytes of one connection, in the clear or through TLS. One thread at a time may use it. */
interface Stream {
    /**
     * Returns 0 if nothing has come, and then poll tells of whatever comes next.
     *
     * @param wait whether to wait a tick or two of the kernel's clock
     */
    int read(long address, int bytes, boolean wait) throws IOException;

    /** Whether bytes have come that {@link #read} cannot give yet. */
    default boolean hasPartialInput() {
        return false;
    }

    /** The memory that it holds. */
    default int bytes() {
        return 0;
    }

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
