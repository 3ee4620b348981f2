package io.jbinder.sys;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import org.jspecify.annotations.Nullable;

/** A downcall that keeps no errno, and so costs half of {@link Libc}'s and takes no memory. It is linked on first use. */
public final class QuickCalls {
    private static final @Nullable MethodHandle CALL;

    static {
        MethodHandle linked;
        try {
            linked = Linker.nativeLinker()
                    .downcallHandle(FunctionDescriptor.of(JAVA_INT, JAVA_INT, JAVA_LONG, JAVA_LONG));
        } catch (OutOfMemoryError | StackOverflowError badMoment) {
            // A class that fails to initialise stays broken, and would take every later call with it.
            linked = null;
        }
        CALL = linked;
    }

    private QuickCalls() {}

    /** Returns whether it succeeded. Use it only for a request that can be repeated to learn the error. */
    public static boolean tryIoctl(int fd, int request, long argument) {
        return tryCall(Libc.IOCTL, fd, Integer.toUnsignedLong(request), argument);
    }

    static boolean tryCall(MemorySegment function, int fd, long a, long b) {
        try {
            return CALL != null && (int) CALL.invokeExact(function, fd, a, b) >= 0;
        } catch (RuntimeException | Error unchecked) {
            throw unchecked;
        } catch (Throwable impossible) {
            throw new IllegalStateException(impossible);
        }
    }
}
