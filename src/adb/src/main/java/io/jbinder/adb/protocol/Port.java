package io.jbinder.adb.protocol;

import java.io.IOException;

/** An open file descriptor, by the system calls that each side has for it. */
public interface Port {
    /** {@code st_mode}. */
    int mode() throws IOException;

    /** Whether a folder has it. */
    boolean hasName() throws IOException;

    /** For a command without an argument. Negative if it fails. */
    int fcntl(int command);

    /** Whether {@link #read} would return at once. */
    boolean awaitInput(int millis) throws IOException;

    /** Returns -1 at the end, and 0 if there was nothing after all. */
    int read(byte[] buffer, int most) throws IOException;

    void write(byte[] bytes) throws IOException;

    void close();
}
