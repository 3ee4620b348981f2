package io.jbinder.system.support;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The real adbd on a lab's device, for tests tagged "adb", which run in the guest of {@code ci/with-adb}. */
public final class StandInPhone {
    public static final String SERIAL = "localhost:5555";

    private static final Path PLUG_IN = Path.of("/run/adb/bin/plug-in");

    private StandInPhone() {}

    /** Killing the result pulls the cable. */
    public static Child plugIn(Lab lab) {
        if (!Files.isExecutable(PLUG_IN)) throw new IllegalStateException("This test runs only under ci/with-adb");
        Child adbd = lab.start(PLUG_IN.toString());
        adbd.awaitLine("plugged");
        return adbd;
    }

    /** Waits until no agent runs, and no jar of one is left. */
    public static void awaitNoAgent() {
        Wait.until("no agent runs", () -> agents().isEmpty());
        Wait.until("no jar is left", () -> Path.of("/data/local/tmp").toFile().list().length == 0);
    }

    public static List<ProcessHandle> agents() {
        return ProcessHandle.allProcesses()
                .filter(process -> process.info().command().orElse("").endsWith("/app_process"))
                .toList();
    }
}
