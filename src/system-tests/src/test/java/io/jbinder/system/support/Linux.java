package io.jbinder.system.support;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;
import java.nio.file.Files;
import java.nio.file.Path;

/** The libc functions that tests need and the library does not. */
public final class Linux {
    private static final Linker LINKER = Linker.nativeLinker();
    private static final MethodHandle CALL = LINKER.downcallHandle(
            FunctionDescriptor.of(JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG, JAVA_LONG),
            Linker.Option.captureCallState("errno"));

    private Linux() {}

    /** Calls a function that returns an int. Arguments are numbers, segments, strings, paths or null. */
    public static int call(String function, Object... arguments) {
        try (Arena arena = Arena.ofConfined()) {
            long[] words = new long[6];
            for (int i = 0; i < arguments.length; i++) {
                words[i] = switch (arguments[i]) {
                    case null -> 0;
                    case Number number -> number.longValue();
                    case MemorySegment segment -> segment.address();
                    default -> arena.allocateFrom(arguments[i].toString()).address();
                };
            }
            MemorySegment state = arena.allocate(Linker.Option.captureStateLayout());
            int result = (int) invoke(LINKER.defaultLookup().find(function).orElseThrow(), state, words);
            if (result == -1)
                throw new IllegalStateException(function + " failed with errno " + state.get(JAVA_INT, 0));
            return result;
        }
    }

    private static long invoke(MemorySegment function, MemorySegment state, long[] w) {
        try {
            return (long) CALL.invokeExact(function, state, w[0], w[1], w[2], w[3], w[4], w[5]);
        } catch (Throwable failure) {
            throw new LinkageError("A downcall failed", failure);
        }
    }

    public static int threadId() {
        return call("gettid");
    }

    public static boolean isAsleep(int thread) {
        try {
            return Files.readString(Path.of("/proc/self/task/" + thread + "/stat"))
                    .contains(") S ");
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Makes {@code source} appear at {@code target}, for this thread alone and for the processes that it starts. */
    static void bindPrivately(Path source, Path target) {
        int newMountNamespace = 0x20000;
        int recursivelyPrivate = 0x4000 | 0x40000;
        int bind = 0x1000;
        call("unshare", newMountNamespace);
        call("mount", "none", "/", null, recursivelyPrivate, null);
        call("mount", source, target, null, bind, null);
    }
}
