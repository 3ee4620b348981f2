package io.jbinder.cli.output;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** One line on a terminal that shows how far a long run has come, and is wiped at its end. */
public final class ProgressLine implements AutoCloseable {
    private static final long QUIET_START = TimeUnit.SECONDS.toNanos(2);
    private static final int BAR = 20;
    private static final long INTERVAL = TimeUnit.MILLISECONDS.toNanos(200);

    private final OutputStream screen;
    private final LongSupplier nanos;
    private long due;
    private int width;

    public ProgressLine(OutputStream screen, LongSupplier nanos) {
        this.screen = screen;
        this.nanos = nanos;
        due = nanos.getAsLong() + QUIET_START;
    }

    /** {@code System.console()} would tell about the other two streams. */
    public static boolean errorsGoToATerminal() {
        try {
            String target = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
            return target.startsWith("/dev/pts/") || target.startsWith("/dev/tty");
        } catch (IOException e) {
            return false;
        }
    }

    public void files(String step, int done, int total) {
        update(step + " " + done + " of " + total + " files");
    }

    public void bytes(String step, long done, long total) {
        int filled = (int) (BAR * done / Math.max(1, total));
        update(step + " [" + "#".repeat(filled) + ".".repeat(BAR - filled) + "] " + (done >> 20) + " of "
                + (total >> 20) + " MiB");
    }

    private void update(String line) {
        long now = nanos.getAsLong();
        if (now - due >= 0) {
            due = now + INTERVAL;
            width = Math.max(width, line.length());
            show(line + " ".repeat(width - line.length()));
        }
    }

    @Override
    public void close() {
        if (width > 0) show(" ".repeat(width) + "\r");
    }

    private void show(String text) {
        try {
            screen.write(("\r" + text).getBytes(US_ASCII));
            screen.flush();
        } catch (IOException e) {
            // A terminal that has gone is no reason to stop.
        }
    }
}
