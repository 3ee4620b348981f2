package io.jbinder.testkit;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/**
 * Keeps a process stopped. A shell sends SIGCONT when its input ends, so also if this JVM is killed: a process that stayed
 * stopped would never learn that it should end.
 */
final class Suspension {
    private final Process shell;

    /** Returns when every thread has stopped. */
    Suspension(ProcessHandle process) {
        String pid = String.valueOf(process.pid());
        try {
            shell = new ProcessBuilder("sh", "-c", "trap '' INT HUP; kill -STOP $0; read -r _; kill -CONT $0", pid)
                    .start();
        } catch (IOException failure) {
            throw new UncheckedIOException("Cannot stop process " + pid, failure);
        }
        File threads = new File("/proc/" + pid + "/task");
        while (shell.isAlive() && runs(threads)) LockSupport.parkNanos(1_000_000);
    }

    private static boolean runs(File folder) {
        File[] threads = folder.listFiles();
        if (threads == null) return false;
        for (File thread : threads) {
            try {
                if (Files.readString(Path.of(thread.getPath(), "status")).matches("(?s).*\nState:\t[RSD].*")) {
                    return true;
                }
            } catch (IOException ended) {
                // So it does not run.
            }
        }
        return false;
    }

    void end() {
        try {
            shell.getOutputStream().close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        shell.onExit().join();
    }
}
