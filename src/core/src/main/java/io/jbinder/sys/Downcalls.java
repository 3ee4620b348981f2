package io.jbinder.sys;

import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/**
 * The two ways into C. Both pass six integer registers, since each further shape costs start-up time, and on the 64-bit
 * Linux ABIs a function, variadic or not, ignores the registers that it does not need.
 */
final class Downcalls {
    private static final FunctionDescriptor SHAPE =
            FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG);
    private static final MethodHandle PLAIN = Linker.nativeLinker().downcallHandle(SHAPE);
    private static final MethodHandle WITH_ERRNO =
            Linker.nativeLinker().downcallHandle(SHAPE, Linker.Option.captureCallState("errno"));

    private Downcalls() {}

    /** Keeps no errno. It costs half of the other way, and takes no heap once the JDK has warmed the handle up. */
    static long plain(MemorySegment function, long a, long b, long c, long d, long e, long f) {
        try {
            return (long) PLAIN.invokeExact(function, a, b, c, d, e, f);
        } catch (Throwable failure) {
            throw unchecked(failure);
        }
    }

    static long keepingErrno(
            MemorySegment function, MemorySegment state, long a, long b, long c, long d, long e, long f) {
        try {
            return (long) WITH_ERRNO.invokeExact(function, state, a, b, c, d, e, f);
        } catch (Throwable failure) {
            throw unchecked(failure);
        }
    }

    private static RuntimeException unchecked(Throwable failure) {
        if (failure instanceof Error error) throw error;
        return failure instanceof RuntimeException unchecked ? unchecked : new IllegalStateException(failure);
    }
}
