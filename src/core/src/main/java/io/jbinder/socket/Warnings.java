package io.jbinder.socket;

import io.jbinder.sys.Libc;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.RateLimit;
import io.jbinder.sys.Support;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The log of one server or client, which peers cannot flood. What it leaves out is summed up a little later. */
final class Warnings {
    private static final long SUMMARY_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final RateLimit ofPeers = new RateLimit();
    /** Apart, so that the faults of peers cannot hide those of this process. */
    private final RateLimit ofOurs = new RateLimit();

    private final Mutex lock = new Mutex();
    private @Nullable String latestLeftOut;
    private long leftOut;
    private long lostCalls;

    void warn(String text, @Nullable Throwable cause) {
        warn(text, cause, 0);
    }

    /** {@code lost} is the number of lost one-way calls that the text tells of. */
    void warn(String text, @Nullable Throwable cause, long lost) {
        if ((cause == null ? ofPeers : ofOurs).allows() && canOpenFiles()) {
            Support.warn(text, cause);
            return;
        }
        try (var _ = lock.lock()) {
            if (leftOut++ == 0) summarizeLater();
            latestLeftOut = text;
            lostCalls += lost;
        }
    }

    /** The JDK's logger reads files when it is first used, and stays broken for good if it cannot. */
    private static boolean canOpenFiles() {
        int fd = Libc.eventfd();
        if (fd >= 0) Libc.close(fd);
        return fd >= 0;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // There is nowhere to report a failure.
    private void summarizeLater() {
        Workers.after(SUMMARY_NANOS, () -> Workers.run(this::summarize));
    }

    /** Logs what has been left out so far, if anything. */
    void summarize() {
        if (!canOpenFiles()) {
            summarizeLater();
            return;
        }
        String text;
        try (var _ = lock.lock()) {
            if (leftOut == 0) return;
            text = "Left out " + leftOut + " warnings"
                    + (lostCalls == 0 ? "" : ", which told of " + lostCalls + " lost one-way calls") + ". The last: "
                    + latestLeftOut;
            leftOut = 0;
            lostCalls = 0;
        }
        Support.warn(text, null);
    }
}
