package io.jbinder.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A JVM that the test kit has started. What it prints goes to this JVM's standard error, but for its reports. */
final class ChildJvm {
    /** Enough for a JVM to start in a busy emulator. */
    static final Duration PATIENCE = Duration.ofMinutes(2);

    private static final String REPORT = "\0jbinder-testkit ";
    private static final int LINES_IN_AN_ERROR = 60;

    private final String name;
    private final Process process;
    /** An empty one follows the last. */
    private final BlockingQueue<Optional<String>> reports = new LinkedBlockingQueue<>();

    private final Queue<String> lastLines = new ConcurrentLinkedQueue<>();
    private final CompletableFuture<Boolean> drained = new CompletableFuture<>();

    private ChildJvm(String name, Process process) {
        this.name = name;
        this.process = process;
    }

    static ChildJvm start(String name, ProcessBuilder command) {
        ChildJvm child;
        try {
            child = new ChildJvm(name, command.redirectErrorStream(true).start());
        } catch (IOException failure) {
            throw new BinderException(Reason.OTHER, "Cannot start " + name + ": " + failure.getMessage(), failure);
        }
        Thread.ofPlatform().daemon().name(name + " output").start(child::readOutput);
        return child;
    }

    /** In the child: answers {@link #awaitReport}. */
    static void report(String text) {
        System.out.println(REPORT + text);
    }

    /**
     * In the child: keeps it running until standard input ends, so that not even a killed test leaves it behind. It also
     * ends if the calling thread throws.
     */
    static void endWithParent() {
        Thread.currentThread().setUncaughtExceptionHandler((_, failure) -> {
            failure.printStackTrace(System.out);
            Runtime.getRuntime().halt(1);
        });
        InputStream parent = System.in;
        System.setIn(InputStream.nullInputStream());
        Thread.ofPlatform().name("parent watch").start(() -> {
            try {
                parent.transferTo(OutputStream.nullOutputStream());
            } catch (IOException broken) {
                // The parent is gone as well.
            }
            Runtime.getRuntime().halt(0);
        });
    }

    /** If no report comes, kills the child and throws with the end of its output. */
    String awaitReport(Reason reason) {
        String cause;
        try {
            Optional<String> report = reports.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
            if (report != null && report.isPresent()) return report.get();
            cause = report != null ? "it ended" : PATIENCE.toSeconds() + " s have passed";
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            cause = "the test was interrupted";
        }
        kill();
        throw new BinderException(
                reason, "The test's " + name + " did not get ready: " + cause + "\n" + String.join("\n", lastLines));
    }

    private void readOutput() {
        try (BufferedReader output = process.inputReader(UTF_8)) {
            for (String line = output.readLine(); line != null; line = output.readLine()) {
                // The child may have left a line unfinished.
                int report = line.indexOf(REPORT);
                if (report != 0) print(report < 0 ? line : line.substring(0, report));
                if (report >= 0) reports.add(Optional.of(line.substring(report + REPORT.length())));
            }
        } catch (IOException closed) {
            lastLines.add(closed.toString());
        } finally {
            reports.add(Optional.empty());
            drained.complete(true);
        }
    }

    private void print(String line) {
        System.err.println(name + ": " + line);
        lastLines.add(line);
        if (lastLines.size() > LINES_IN_AN_ERROR) lastLines.remove();
    }

    ProcessHandle handle() {
        return process.toHandle();
    }

    /** Sends SIGKILL to it and to what it has started, and returns when it is gone and its output is passed on. */
    void kill() {
        List<ProcessHandle> started = process.isAlive() ? process.descendants().toList() : List.of();
        // Process.destroyForcibly would close the pipe, with the last words in it.
        handle().destroyForcibly();
        started.forEach(ProcessHandle::destroyForcibly);
        process.onExit().join();
        // A daemon that it has started may still hold the pipe.
        drained.completeOnTimeout(false, 5, TimeUnit.SECONDS).join();
    }
}
