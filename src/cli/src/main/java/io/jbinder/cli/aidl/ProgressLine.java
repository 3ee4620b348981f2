package io.jbinder.cli.aidl;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.jbinder.aidl.AidlCompiler;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** One line on a terminal that counts the files of a long run, and is wiped at its end. */
final class ProgressLine implements AidlCompiler.Progress, AutoCloseable {
    private static final long QUIET_START = TimeUnit.SECONDS.toNanos(2);
    private static final long INTERVAL = TimeUnit.MILLISECONDS.toNanos(200);

    private final OutputStream screen;
    private final LongSupplier nanos;
    private long due;
    private int width;

    ProgressLine(OutputStream screen, LongSupplier nanos) {
        this.screen = screen;
        this.nanos = nanos;
        due = nanos.getAsLong() + QUIET_START;
    }

    /** {@code System.console()} would tell about the other two streams. */
    static boolean errorsGoToATerminal() {
        try {
            String target = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
            return target.startsWith("/dev/pts/") || target.startsWith("/dev/tty");
        } catch (IOException e) {
            return false;
        }
    }

    @Override
    public void update(String step, int done, int total) {
        long now = nanos.getAsLong();
        if (now - due >= 0) {
            due = now + INTERVAL;
            String line = step + " " + done + " of " + total + " files";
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
            // A terminal that has gone is no reason to stop compiling.
        }
    }
}
