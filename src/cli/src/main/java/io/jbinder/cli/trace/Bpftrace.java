package io.jbinder.cli.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.output.Text;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A bpftrace that runs {@code data.bt}. */
final class Bpftrace implements AutoCloseable {
    /** Before 0.22 it cannot copy enough at a time, and before 0.23 {@code -k} does not report reads that fail. */
    private static final int OLDEST_MINOR_VERSION = 23;

    private static final Pattern VERSION = Pattern.compile("bpftrace v?((\\d{1,9})\\.(\\d{1,9})\\S*)");
    private static final String REMEDY = " Install the package 'bpftrace' of Debian 13, Ubuntu 25.04, Fedora or Arch,"
            + " or a release from github.com/bpftrace/bpftrace. Name one outside PATH with --bpftrace.";

    /** Each piece takes this much of the kernel's buffer, however short it is. */
    private static final int PIECE_BYTES = 512;

    private static final int MOST_BUFFER_PAGES = 1 << 16;
    private static final int MOST_MESSAGES = 12;

    private final Process process;
    private final BufferedReader output;
    private final Deque<String> lastMessages = new ArrayDeque<>();

    /**
     * Returns once the probes are attached.
     *
     * @param group that of the driver's tracepoints
     * @param bufferKib the size of the buffer for events. That for their data is four times as large.
     */
    Bpftrace(String program, String group, int bufferKib) throws IOException {
        // In a session of its own it misses a Ctrl-C, and goes on until we have the data of the last calls.
        ProcessBuilder builder = new ProcessBuilder("setsid", program, "-k", "-q", "-B", "line", "-e", script(group));
        // A buffer's length counts as part of it.
        builder.environment().put("BPFTRACE_MAX_STRLEN", Integer.toString(PIECE_BYTES + Integer.BYTES));
        int pages = Math.min(Integer.highestOneBit(bufferKib), MOST_BUFFER_PAGES);
        builder.environment().put("BPFTRACE_PERF_RB_PAGES", Integer.toString(pages));
        process = builder.redirectErrorStream(true).start();
        output = process.inputReader(UTF_8);
        try {
            while (!nextLine().startsWith("N ")) {
                // It prints what the probes send only once all of them are attached.
            }
            lastMessages.clear();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Fails with the remedy unless {@code program} is a bpftrace that is new enough. */
    static void check(String program) throws IOException {
        String needs = "--data needs bpftrace 0." + OLDEST_MINOR_VERSION + " or later";
        Process process;
        try {
            process = new ProcessBuilder(program, "--version")
                    .redirectErrorStream(true)
                    .start();
        } catch (IOException e) {
            throw new Failure(Exit.NO_DRIVER, needs + ", and cannot run '" + Text.line(program) + "'." + REMEDY);
        }
        process.getOutputStream().close();
        String said;
        try (InputStream out = process.getInputStream()) {
            said = new String(out.readNBytes(1024), UTF_8).strip();
        }
        Matcher version = VERSION.matcher(said);
        if (!version.find()) {
            throw new Failure(
                    Exit.NO_DRIVER,
                    Text.line(needs + ", but '" + program + " --version' says '" + said + "'.") + REMEDY);
        }
        if (Integer.parseInt(version.group(2)) == 0 && Integer.parseInt(version.group(3)) < OLDEST_MINOR_VERSION) {
            throw new Failure(Exit.NO_DRIVER, needs + ", and this is " + Text.line(version.group(1)) + "." + REMEDY);
        }
    }

    private static String script(String group) throws IOException {
        try (InputStream text = Objects.requireNonNull(Bpftrace.class.getResourceAsStream("data.bt"))) {
            // The first piece may be short.
            int pieces = Captures.MOST_BYTES / PIECE_BYTES + 1;
            // The Rust driver's tracepoints use this type, and bpftrace would need BTF or the kernel's headers for it.
            String types = Host.THIS.has("/sys/kernel/btf/vmlinux") ? "" : "#define uint32_t unsigned int\n";
            return (types + new String(text.readAllBytes(), UTF_8))
                    .lines()
                    .filter(line -> !line.strip().startsWith("//"))
                    .collect(Collectors.joining("\n"))
                    .replace("GROUP", group)
                    .replace("PIECE_BYTES", Integer.toString(PIECE_BYTES))
                    .replace("MOST_PIECES", Integer.toString(pieces));
        }
    }

    /** Waits for a line. One comes ten times a second at least. */
    String nextLine() {
        String line;
        try {
            line = output.readLine();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (line == null) {
            throw new Failure(
                    Exit.OTHER,
                    "bpftrace has ended. It needs root, and a kernel with CONFIG_BPF_EVENTS that is not locked down."
                            + String.join("", lastMessages));
        }
        if (!line.startsWith("D ") && !line.startsWith("T ") && !line.startsWith("N ")) {
            if (lastMessages.size() == MOST_MESSAGES) lastMessages.removeFirst();
            lastMessages.add("\n  " + Text.line(line));
        }
        return line;
    }

    /** The kernel detaches the probes when their process ends. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
