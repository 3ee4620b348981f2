package io.jbinder.system.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** A process that a test started. Its output and error streams are read as one. */
public final class Child {
    /** The pipes to running children, which are no leak. */
    static final Set<String> PIPES = ConcurrentHashMap.newKeySet();

    private final String name;
    private final Process process;
    private final Thread reader;
    private final List<String> pipes = new ArrayList<>();
    private final List<String> lines = new ArrayList<>();
    private final BitSet taken = new BitSet();
    private boolean ended;

    Child(String name, Process process) {
        this.name = name;
        this.process = process;
        for (int fd = 0; fd < 2; fd++) pipes.add(Resources.target("/proc/" + process.pid() + "/fd/" + fd));
        PIPES.addAll(pipes);
        reader = Thread.ofPlatform().daemon().name("output of " + name).start(this::read);
    }

    private void read() {
        try (BufferedReader in = process.inputReader(UTF_8)) {
            for (String line = in.readLine(); line != null; line = in.readLine()) add(line);
        } catch (IOException closed) {
            add("(" + closed + ")");
        } finally {
            synchronized (this) {
                ended = true;
                notifyAll();
            }
        }
    }

    private synchronized void add(String line) {
        lines.add(line);
        notifyAll();
    }

    /** Waits for a line that contains {@code text} and that no earlier call returned. */
    public synchronized String awaitLine(String text) {
        int found = find(text);
        taken.set(found);
        return lines.get(found);
    }

    /** Like {@link #awaitLine}, but leaves the line to be found again. */
    synchronized int find(String text) {
        long end = System.nanoTime() + Wait.PATIENCE.toNanos();
        for (int i = taken.nextClearBit(0); ; i = taken.nextClearBit(i + 1)) {
            while (i >= lines.size()) {
                long left = end - System.nanoTime();
                if (ended || left <= 0) {
                    throw new AssertionError(
                            (ended ? "It ended" : "Time ran out") + " before the line \"" + text + "\": " + this);
                }
                try {
                    TimeUnit.NANOSECONDS.timedWait(this, left);
                } catch (InterruptedException interrupt) {
                    throw interrupted(interrupt);
                }
            }
            if (lines.get(i).contains(text)) return i;
        }
    }

    /** Writes a line to the standard input. */
    public void send(String line) {
        try {
            process.getOutputStream().write((line + "\n").getBytes(UTF_8));
            process.getOutputStream().flush();
        } catch (IOException failure) {
            throw new UncheckedIOException("Cannot write to " + this, failure);
        }
    }

    public void closeInput() {
        try {
            process.getOutputStream().close();
        } catch (IOException failure) {
            add("(" + failure + ")");
        }
    }

    /** Waits for the end of the process and of its output, and returns the exit code. */
    public int waitFor() {
        try {
            if (!process.waitFor(Wait.PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
                throw new AssertionError("It did not end: " + this);
            }
            // A grandchild may keep the pipe open.
            reader.join(10_000);
            return process.exitValue();
        } catch (InterruptedException interrupt) {
            throw interrupted(interrupt);
        }
    }

    /** Waits without a limit, for a program that has one of its own. */
    public void awaitEnd() {
        process.onExit().join();
    }

    /** Waits for exit code 0 and returns the output. */
    public String succeed() {
        int exit = waitFor();
        if (exit != 0) throw new AssertionError("Exit code " + exit + " from " + this);
        return output();
    }

    /** Everything printed so far, each line ended by a newline. */
    public synchronized String output() {
        return lines.isEmpty() ? "" : String.join("\n", lines) + "\n";
    }

    public int pid() {
        return (int) process.pid();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    /** Sends a signal, such as 1 for SIGHUP or 15 for SIGTERM. */
    public void signal(int number) {
        Linux.call("kill", pid(), number);
    }

    /** Sends SIGKILL and waits for the end. The driver tells peers a moment later. */
    public void kill() {
        // Process.destroy would also discard unread output.
        if (process.isAlive()) process.toHandle().destroyForcibly();
        waitFor();
        closeInput();
        pipes.forEach(PIPES::remove);
    }

    private AssertionError interrupted(InterruptedException interrupt) {
        Thread.currentThread().interrupt();
        return new AssertionError("Interrupted while waiting for " + this, interrupt);
    }

    @Override
    public synchronized String toString() {
        List<String> last = lines.subList(Math.max(0, lines.size() - 60), lines.size());
        return name + " (pid " + pid() + "), whose output ends:\n" + String.join("\n", last);
    }
}
