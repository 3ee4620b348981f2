package io.jbinder.cli.trace;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A tracefs instance of our own that records the driver's events. A read blocks while there are none, so a thread
 * writes a mark into the recording ten times a second. The marks wake the reader, and the last one tells it to stop.
 */
final class Recording implements AutoCloseable {
    static final String LAST_MARK = "stop";

    private static final long TICK_NANOS = 100_000_000;
    /** Whoever sends SIGTERM may send SIGKILL after 10 seconds, and the reports have to be written by then. */
    private static final long CATCH_UP_NANOS = 4_000_000_000L;

    private static final Pattern NOT_READ = Pattern.compile("(?m)^(?:entries|overrun): (\\d+)$");
    private static final int REMOVAL_TRIES = 20;

    private final Path instance;
    private final List<FileChannel> files = new ArrayList<>();
    private final FileChannel pipe;
    private final FileChannel marks;
    private volatile boolean stopping;
    private volatile long stoppedAtNanos;

    /** Prepares everything, but records nothing yet. */
    Recording(TraceFs fs, int kibibytesPerCpu) throws IOException {
        instance = fs.newInstance();
        try {
            // When this file closes, even through SIGKILL, the kernel stops recording and frees the buffers.
            open("free_buffer", WRITE);
            set("options/disable_on_free", "1");
            set("tracing_on", "0");
            set("buffer_size_kb", Integer.toString(kibibytesPerCpu));
            chooseFormat();
            for (Tracepoint tracepoint : fs.tracepoints()) enable(tracepoint);
            pipe = open("trace_pipe", READ);
            marks = open("trace_marker", WRITE);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    /** An instance starts with the machine's options, which another tracer may have changed. */
    private void chooseFormat() throws IOException {
        // The clock of System.nanoTime, which unlike the default one agrees between CPUs.
        set("trace_clock", "mono");
        for (String option : List.of("context-info", "record-tgid", "overwrite", "markers")) {
            set("options/" + option, "1");
        }
        for (String option : List.of("irq-info", "latency-format", "raw", "hex", "bin", "fields", "printk-msg-only")) {
            if (Files.exists(instance.resolve("options/" + option))) set("options/" + option, "0");
        }
    }

    private void enable(Tracepoint tracepoint) throws IOException {
        if (!tracepoint.filter().isEmpty()) set(tracepoint.folder() + "/filter", tracepoint.filter());
        set(tracepoint.folder() + "/enable", "1");
    }

    /** Records until {@link #stop}, or for as long as {@code limit}. */
    void start(@Nullable Duration limit) throws IOException {
        set("tracing_on", "1");
        long end = System.nanoTime() + (limit == null ? 0 : limit.toNanos());
        Thread.ofPlatform().daemon().name("jbinder-trace-marks").start(() -> {
            try {
                while (!stopping) {
                    mark("tick");
                    long left = limit == null ? TICK_NANOS : end - System.nanoTime();
                    if (left <= 0) break;
                    LockSupport.parkNanos(Math.min(left, TICK_NANOS));
                }
                markTheEnd();
            } catch (IOException closedOrSwitchedOff) {
                closeFiles();
            }
        });
    }

    /** In a full buffer a mark may be overwritten, so this goes on until the recording is closed. */
    private void markTheEnd() throws IOException {
        mark(LAST_MARK);
        set("events/enable", "0");
        while (marks.isOpen()) {
            mark(LAST_MARK);
            LockSupport.parkNanos(TICK_NANOS);
        }
    }

    /** Any thread may call this. The reader still gets what was recorded before, until it {@link #isOverdue}. */
    void stop() {
        stoppedAtNanos = System.nanoTime();
        stopping = true;
    }

    /** Whether the reader has had its time to catch up after {@link #stop}. */
    boolean isOverdue() {
        return stopping && System.nanoTime() - stoppedAtNanos > CATCH_UP_NANOS;
    }

    /** Counts the events that were never read: those that the kernel has overwritten, and those that still wait. */
    long eventsNotRead() throws IOException {
        long events = 0;
        try (DirectoryStream<Path> cpus = Files.newDirectoryStream(instance.resolve("per_cpu"))) {
            for (Path cpu : cpus) {
                // In one read, since the kernel prints the counts anew for each.
                try (InputStream stats = Files.newInputStream(cpu.resolve("stats"))) {
                    Matcher count = NOT_READ.matcher(new String(stats.readNBytes(4096), US_ASCII));
                    while (count.find()) events += Long.parseLong(count.group(1));
                }
            }
        }
        return events;
    }

    /** Waits for more of the recording's text. */
    void read(ByteBuffer into) throws IOException {
        try {
            if (pipe.read(into) >= 0) return;
        } catch (ClosedChannelException e) {
            if (stopping) throw new Failure(Exit.OTHER, "The trace was stopped before all of it was shown.");
        }
        throw new Failure(Exit.OTHER, Text.line("Another program has switched off " + instance + "."));
    }

    private void mark(String text) throws IOException {
        marks.write(US_ASCII.encode(text));
    }

    private void set(String file, String value) throws IOException {
        try {
            Files.writeString(instance.resolve(file), value, WRITE);
        } catch (IOException e) {
            throw new IOException(
                    "The kernel refused '" + value + "' for tracefs's " + file + ": " + e.getMessage(), e);
        }
    }

    private synchronized FileChannel open(String file, OpenOption mode) throws IOException {
        files.add(FileChannel.open(instance.resolve(file), mode));
        return files.getLast();
    }

    private synchronized void closeFiles() {
        for (FileChannel file : files.reversed()) {
            try {
                file.close();
            } catch (IOException e) {
                // The descriptor is gone all the same.
            }
        }
    }

    /** Removes the instance. Any thread may call this, and more than once. */
    @Override
    public void close() {
        closeFiles();
        // A file that the other thread is just setting keeps the instance busy for a moment.
        for (int tries = 0; !TraceFs.tryToRemove(instance); tries++) {
            if (tries == REMOVAL_TRIES) {
                throw new Failure(
                        Exit.OTHER,
                        Text.line("Another program is using " + instance
                                + ". It records nothing now, and the next trace removes it."));
            }
            LockSupport.parkNanos(TICK_NANOS);
        }
    }
}
