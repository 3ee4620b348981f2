package io.jbinder.cli.trace;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** On Ctrl-C or SIGTERM, keeps the JVM alive until the reports are written and the recording is removed. */
final class ShutdownHook implements AutoCloseable {
    /** After this, the output is taken to be blocked for good, as by a pager. */
    private static final int PATIENCE_SECONDS = 20;

    private final Thread hook = new Thread(this::windUp, "jbinder-trace-end");
    private final CountDownLatch done = new CountDownLatch(1);
    private @Nullable Recording recording;
    private boolean interrupted;

    ShutdownHook() {
        Runtime.getRuntime().addShutdownHook(hook);
    }

    synchronized Recording ends(Recording recording) {
        this.recording = recording;
        if (interrupted) recording.stop();
        return recording;
    }

    private void windUp() {
        Recording stopped;
        synchronized (this) {
            interrupted = true;
            stopped = recording;
        }
        if (stopped != null) stopped.stop();
        try {
            if (!done.await(PATIENCE_SECONDS, TimeUnit.SECONDS) && stopped != null) stopped.close();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        done.countDown();
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException alreadyRunning) {
            // It has just been let go.
        }
    }
}
