package io.jbinder.system.support;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** Takes something of the real kernel away from the calling thread, for good. */
public final class Seccomp {
    private static final int CALL_NUMBER = 0;
    private static final int SECOND_ARGUMENT = 24;
    private static final int EAGAIN = 11;

    private Seccomp() {}

    public static void failIoctl(int request, int errno) {
        failIf(SECOND_ARGUMENT, request, errno);
    }

    /** As when the limit on threads is reached. */
    public static void failNewThreads() {
        int clone = System.getProperty("os.arch").equals("amd64") ? 56 : 220;
        int clone3 = 435;
        failIf(CALL_NUMBER, clone, EAGAIN);
        failIf(CALL_NUMBER, clone3, EAGAIN);
    }

    private static void failIf(int field, int value, int errno) {
        try (Arena arena = Arena.ofConfined()) {
            // An instruction is an opcode, two jump distances and an operand.
            MemorySegment filter = arena.allocateFrom(
                    JAVA_LONG,
                    0x20 | (long) field << 32, // Load the field.
                    0x15 | 1 << 24 | (long) value << 32, // Skip one unless it has the value.
                    0x06 | (0x50000L | errno) << 32, // Return the errno.
                    0x06 | 0x7fff0000L << 32); // Allow.
            int setSeccomp = 22;
            int filterMode = 2;
            Linux.call("prctl", setSeccomp, filterMode, arena.allocateFrom(JAVA_LONG, 4, filter.address()));
        }
    }
}
