package io.jbinder.sys;

import java.lang.ref.Cleaner;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What the whole library shares. Each part starts on first use, since a short program may never need it. */
public final class Support {
    private Support() {}

    public static Cleaner cleaner() {
        return SafetyNet.CLEANER;
    }

    /** A thread that keeps no JVM alive and takes nothing over from whoever happened to need it. */
    public static Thread daemon(String name, Runnable task) {
        Thread thread = new Thread(null, task, name, 0, false);
        thread.setDaemon(true);
        return thread;
    }

    /**
     * Parks for that long, or without end for 0, and may return early. To park, a virtual thread needs memory, and
     * stack in proportion to its depth. If it lacks either, it keeps its carrier for a moment instead of failing.
     */
    public static void park(Object blocker, long nanos) {
        try {
            if (nanos == 0) LockSupport.park(blocker);
            else LockSupport.parkNanos(blocker, nanos);
        } catch (OutOfMemoryError | StackOverflowError cannotUnmount) {
            Libc.nap();
        }
    }

    public static System.Logger log() {
        return Logging.LOG;
    }

    /** Reports a failure of user code that has no caller to go to. Logging may fail too, and must not end a looper. */
    public static void warn(String message, @Nullable Throwable cause) {
        try {
            log().log(System.Logger.Level.WARNING, message, cause);
        } catch (RuntimeException | Error nowhereToReport) {
            // Even noting this on the cause could throw, when the heap is full.
        }
    }

    /** Like the other, and says which object it was about. */
    public static void warn(String message, Object about, Throwable cause) {
        try {
            warn(message + ", for " + about, cause);
        } catch (RuntimeException | Error nowhereToReport) {
            // As above.
        }
    }

    private static final class SafetyNet {
        static final Cleaner CLEANER = Cleaner.create();
    }

    private static final class Logging {
        static final System.Logger LOG = System.getLogger("io.jbinder");
    }
}
