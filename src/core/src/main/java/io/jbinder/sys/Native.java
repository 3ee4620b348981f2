package io.jbinder.sys;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_CHAR_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;

/**
 * Memory by address. One constant segment lets the JIT reduce each access to a load or store, and a call needs no
 * segment objects. Callers check bounds, and keep the memory's owner reachable.
 */
public final class Native {
    private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);
    /** Changes no address of ours. It shows the JIT that an access needs no bounds check. */
    private static final long IN_RANGE = Long.MAX_VALUE >> 1;

    /** From here on, libc's wider stores are worth a downcall. */
    private static final long LONG_FILL = 4096;

    private Native() {}

    public static int getInt(long address) {
        return ALL.get(JAVA_INT_UNALIGNED, address & IN_RANGE);
    }

    public static void putInt(long address, int value) {
        ALL.set(JAVA_INT_UNALIGNED, address & IN_RANGE, value);
    }

    public static long getLong(long address) {
        return ALL.get(JAVA_LONG_UNALIGNED, address & IN_RANGE);
    }

    public static void putLong(long address, long value) {
        ALL.set(JAVA_LONG_UNALIGNED, address & IN_RANGE, value);
    }

    public static int getInt(long struct, long offset) {
        return ALL.get(JAVA_INT_UNALIGNED, (struct & IN_RANGE) + offset);
    }

    public static void putInt(long struct, long offset, int value) {
        ALL.set(JAVA_INT_UNALIGNED, (struct & IN_RANGE) + offset, value);
    }

    public static long getLong(long struct, long offset) {
        return ALL.get(JAVA_LONG_UNALIGNED, (struct & IN_RANGE) + offset);
    }

    public static void putLong(long struct, long offset, long value) {
        ALL.set(JAVA_LONG_UNALIGNED, (struct & IN_RANGE) + offset, value);
    }

    public static char getChar(long address) {
        return ALL.get(JAVA_CHAR_UNALIGNED, address);
    }

    public static void putChar(long address, char value) {
        ALL.set(JAVA_CHAR_UNALIGNED, address, value);
    }

    public static void copyToArray(long address, ValueLayout element, Object array, int from, int count) {
        MemorySegment.copy(ALL, element, address, array, from, count);
    }

    public static void copyFromArray(Object array, int from, int count, ValueLayout element, long address) {
        MemorySegment.copy(array, from, ALL, element, address, count);
    }

    /** The ranges may overlap. */
    public static void copy(long from, long to, long bytes) {
        MemorySegment.copy(ALL, JAVA_BYTE, from, ALL, JAVA_BYTE, to, bytes);
    }

    public static void zero(long address, long bytes) {
        if (bytes >= LONG_FILL) Libc.zero(address, bytes);
        else view(address, bytes).fill((byte) 0);
    }

    public static String getCString(long address) {
        return ALL.getString(address);
    }

    /** A segment that owns nothing. */
    public static MemorySegment view(long address, long bytes) {
        return ALL.asSlice(address, bytes);
    }
}
