package io.jbinder.sys;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_CHAR_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.VarHandle;

/**
 * Memory by address. One constant segment lets the JIT reduce each access to a load or store, and a call needs no
 * segment objects. Callers check bounds, and keep the memory's owner reachable.
 *
 * <p>Zeros and C strings go through libc. The JIT must inline the segment's own methods for them even where they never
 * run, which is dear in a new JVM.
 */
public final class Native {
    private static final MemorySegment ALL = MemorySegment.NULL.reinterpret(Long.MAX_VALUE);
    /** Changes no address of ours. It shows the JIT that an access needs no bounds check. */
    private static final long IN_RANGE = Long.MAX_VALUE >> 1;

    // Until the JIT is done, these are several calls shorter than the segment's get and set.
    private static final VarHandle INT = JAVA_INT_UNALIGNED.varHandle();
    private static final VarHandle LONG = JAVA_LONG_UNALIGNED.varHandle();

    private Native() {}

    public static int getInt(long address) {
        return getInt(address, 0);
    }

    public static void putInt(long address, int value) {
        putInt(address, 0, value);
    }

    public static long getLong(long address) {
        return getLong(address, 0);
    }

    public static void putLong(long address, long value) {
        putLong(address, 0, value);
    }

    public static int getInt(long struct, long offset) {
        return (int) INT.get(ALL, (struct & IN_RANGE) + offset);
    }

    public static void putInt(long struct, long offset, int value) {
        INT.set(ALL, (struct & IN_RANGE) + offset, value);
    }

    public static long getLong(long struct, long offset) {
        return (long) LONG.get(ALL, (struct & IN_RANGE) + offset);
    }

    public static void putLong(long struct, long offset, long value) {
        LONG.set(ALL, (struct & IN_RANGE) + offset, value);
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
        if (bytes > 0) Libc.zero(address, bytes);
    }

    public static String getCString(long address) {
        byte[] text = new byte[Libc.strlen(address)];
        copyToArray(address, JAVA_BYTE, text, 0, text.length);
        return new String(text, UTF_8);
    }

    /** A segment that owns nothing. */
    public static MemorySegment view(long address, long bytes) {
        return ALL.asSlice(address, bytes);
    }
}
