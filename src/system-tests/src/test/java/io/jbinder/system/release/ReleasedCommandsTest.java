package io.jbinder.system.release;

import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Exit codes and JSON on a real driver. The service is the release's example jar, running on today's library. */
class ReleasedCommandsTest {
    @RegisterExtension
    static final Lab lab = new Lab();

    private static Child stoppable;

    @BeforeAll
    static void serve() {
        lab.androidManager("a14");
        String classPath = Version.RELEASE_FOLDER + "/jbinder/lib/jbinder-examples.jar:" + Version.CHECKOUT
                + "/target/jbinder/lib/jbinder-core.jar";
        Child example = lab.start(
                System.getProperty("java.home") + "/bin/java",
                "--enable-native-access=ALL-UNNAMED",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                classPath,
                "io.jbinder.examples.DemoService");
        stoppable = lab.cpp("a14", "interop_service", "stoppable");
        stoppable.awaitLine("serving");
        example.awaitLine("ready");
    }

    private static List<String> on(Path device, String line) {
        List<String> words = new ArrayList<>(List.of(line.split(" ")));
        words.replaceAll(
                word -> word.equals("AIDL") ? "--aidl=" + Version.RELEASE_FOLDER + "/jbinder/share/aidl" : word);
        words.add(1, "--device=" + device);
        if (!line.contains("--timeout") && !line.matches("(servicemanager|watch).*")) {
            words.add(1, "--timeout=" + Wait.PATIENCE.toSeconds());
        }
        return words;
    }

    private static Comparison exiting(int code, String line) throws Exception {
        return Comparison.exiting(code, on(lab.device(), line));
    }

    @ParameterizedTest
    @CsvSource({
        "0, list",
        "0, check register",
        "1, check absent",
        "0, describe register AIDL",
        "0, call register get AIDL",
        "0, call register 2 i32 42",
        "0, call manager 2 s16 register",
        "9, call room 1 null",
        "9, call room connect null AIDL",
    })
    void theJsonIsTheSame(int code, String line) throws Exception {
        exiting(code, line + " --json").keepsValues();
    }

    @ParameterizedTest
    @CsvSource({"doctor", "ping register", "stats", "log", "graph"})
    void theJsonHasTheSameFields(String line) throws Exception {
        boolean lacksLog = line.equals("log") && Lab.isOnRustDriver();
        if (lacksLog) exiting(3, line + " --json");
        else exiting(0, line + " --json").keepsFields();
    }

    @Test
    void aStuckServiceTimesOutAndItsCallShowsInTheState() throws Exception {
        stoppable.signal(19);
        FutureTask<Comparison> ping = new FutureTask<>(() -> exiting(0, "ping stoppable"));
        try {
            exiting(8, "ping stoppable --timeout 2");
            Thread.ofPlatform().start(ping);
            List<String> state = on(lab.device(), "state --json --no-names");
            Wait.until("a call waits", () -> Version.RELEASED.run(state).out().contains("\"fromTid\":"));
            exiting(0, "state --json").keepsFields();
        } finally {
            stoppable.signal(18);
        }
        ping.get();
    }

    @Test
    void watchingGivesTheSameFields() throws Exception {
        new Comparison(List.of("watch"), watch(Version.RELEASED, "first"), watch(Version.CURRENT, "second"))
                .exits(0)
                .keepsFields();
    }

    /** Adds services until the watch has seen one come. */
    private static Version.Result watch(Version version, String name) throws Exception {
        var watch = new FutureTask<>(() -> version.run(on(lab.device(), "watch --json --count 1 --interval 0.2")));
        Thread.ofPlatform().start(watch);
        List<Child> added = new ArrayList<>();
        Wait.until("the watch ends", () -> {
            added.add(lab.cpp("a14", "interop_service", name + added.size()));
            added.getLast().awaitLine("serving");
            LockSupport.parkNanos(500_000_000);
            return watch.isDone();
        });
        return watch.get();
    }

    @Test
    void devicesAreAddedListedAndRemovedAlike() throws Exception {
        String mount = "--mount=" + lab.device().getParent();
        Comparison.exiting(0, List.of("device", "add", "kept", "--json", mount)).keepsFields();
        Comparison.exiting(0, List.of("device", "list", "--json")).keepsFields();
        Comparison.exiting(0, List.of("device", "remove", "kept", "--json", mount))
                .keepsFields();
    }

    @ParameterizedTest
    @CsvSource({
        "0, wait register room",
        "0, dump register",
        "0, call register set 7 AIDL",
        "1, ping absent",
        "2, call register set seven AIDL",
        "7, servicemanager",
        "9, call register 999",
        "10, call register get --aidl /absent",
    })
    void aLineEndsWithTheSameCode(int code, String line) throws Exception {
        exiting(code, line);
    }

    @Test
    void aWrongSetUpEndsWithTheSameCode() throws Exception {
        Comparison.exiting(4, on(lab.device().resolveSibling("absent"), "list"));
        Comparison.exiting(6, on(lab.newDevice(), "doctor --json")).keepsFields();
    }
}
