package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.jbinder.ProcessState;
import io.jbinder.cli.Main;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Launcher;
import io.jbinder.system.support.Linux;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** doctor and device, and what the other commands say when the set-up is wrong. */
class SetUpTest {
    private static final int NOBODY = 65534;
    private static final int SIGCONT = 18;
    private static final int SIGSTOP = 19;

    @RegisterExtension
    final Lab lab = new Lab();

    /** Leaves this thread, and no other, the view of a kernel without binder. */
    private static void hideDriver() {
        int newMountNamespace = 0x20000;
        int recursivelyPrivate = 0x44000;
        Linux.call("unshare", newMountNamespace);
        Linux.call("mount", "none", "/", null, recursivelyPrivate, null);
        for (String file : List.of("/proc/filesystems", "/proc/misc", "/proc/modules")) {
            if (Files.exists(Path.of(file))) Linux.call("mount", "/dev/null", file, null, 0x1000, null);
        }
        for (String folder : List.of("/sys/module", "/lib/modules")) {
            if (Files.exists(Path.of(folder))) Linux.call("mount", "none", folder, "tmpfs", 0, null);
        }
    }

    private static void becomeNobody() {
        Linux.call("setfsuid", NOBODY);
    }

    @Test
    void noDriver() {
        Path absent = Path.of("/dev/absent");
        assertThat(new Run(SetUpTest::hideDriver, "", Run.line(absent, "list")).fails(3))
                .contains("no binder driver", "modprobe");
        assertThat(new Run(SetUpTest::hideDriver, "", Run.line(absent, "doctor"))
                        .exits(3)
                        .out())
                .startsWith("FAILED  kernel");
    }

    @Test
    void noDevice() {
        Path absent = lab.device().resolveSibling("absent");
        assertThat(Run.on(absent, "list").fails(4)).contains(absent.toString(), "no such device", "jbinder device add");
        assertThat(Run.on(absent, "doctor").exits(4).out())
                .contains("FAILED  node", "sudo jbinder device add absent --mount " + absent.getParent());
        assertThat(Run.on(Path.of("/dev/null"), "doctor").exits(4).out()).contains("not a binder device");
    }

    @Test
    void noPermission() throws IOException {
        // Another user may not be able to read our classes, so a first run as root loads them.
        Run.on(lab.device(), "doctor").exits(6);
        Run.on(lab.device().resolveSibling("absent"), "list").exits(4);
        Files.setPosixFilePermissions(lab.device(), PosixFilePermissions.fromString("rw-------"));

        assertThat(new Run(SetUpTest::becomeNobody, "", Run.line(lab.device(), "list")).fails(5))
                .contains("permission denied", "sudo chmod 666 " + lab.device());
        assertThat(new Run(SetUpTest::becomeNobody, "", Run.line(lab.device(), "doctor"))
                        .exits(5)
                        .out())
                .contains("FAILED  permission", "sudo chmod 666 " + lab.device());
    }

    @Test
    void noManager() {
        for (String line : List.of("list", "check x", "call x 1", "dump x", "watch", "wait x --timeout 0.1")) {
            List<String> words = List.of(line.split(" "));
            String[] rest = words.subList(1, words.size()).toArray(String[]::new);
            assertThat(Run.on(lab.device(), words.getFirst(), rest).fails(6)).contains("jbinder servicemanager");
        }
        assertThat(Run.on(lab.device(), "doctor").exits(6).out())
                .contains("FAILED  manager", "jbinder servicemanager --device " + lab.device());
    }

    @Test
    void aManagerIsAlreadyRunning() {
        lab.androidManager("a14");
        assertThat(Run.on(lab.device(), "servicemanager").fails(7)).contains("already running", "jbinder device add");
    }

    @Test
    void aStuckManagerHangsNothing() {
        Child manager = lab.androidManager("a14");
        manager.signal(SIGSTOP);
        assertThat(Run.on(lab.device(), "list", "--timeout", "0.05").fails(8)).contains("manager");
        assertThat(Run.on(lab.device(), "doctor", "--timeout", "0.2").exits(8).out())
                .contains("gave no answer");
        manager.signal(SIGCONT);
    }

    @Test
    void aHealthyHostPassesEveryCheck() {
        lab.androidManager("a10");
        JsonNode report = Run.on(lab.device(), "doctor", "--json").json();
        assertThat(report.get("ok").asBoolean()).isTrue();
        assertThat(report.findValuesAsText("check"))
                .containsExactly(
                        "kernel",
                        "module",
                        "mount",
                        "node",
                        "permission",
                        "protocol",
                        "features",
                        "manager",
                        "release");
        assertThat(report.at("/checks/8/detail").asText()).startsWith("Android 10");
    }

    @Test
    void whereTheRecordsAreRefusedADeviceIsAddedAndTheLossIsTold(@TempDir Path folder) {
        List<String> command = new ArrayList<>(List.of("--user", "--map-root-user", "--mount"));
        command.addAll(Launcher.javaCommand(Main.class.getName()));
        command.addAll(List.of("device", "add", "mine", "--mount", folder.toString()));
        assertThat(lab.start("unshare", command.toArray(String[]::new)).succeed())
                .contains("/mine: added", "without stats=global", "state, stats, log, graph");
    }

    @Test
    void aDeviceIsAddedListedAndRemovedAsOftenAsOneLikes(@TempDir Path folder) {
        String mount = folder.resolve("binder fs").toString();
        String device = mount + "/mine";
        Path another = lab.device();
        try {
            Run add = Run.of("device", "add", "mine", "--mount", mount);
            assertThat(add.succeeds()).isEqualTo(device + ": added, mode 666\n");
            assertThat(add.err()).isEmpty();
            ProcessState.open(Path.of(device)).close();
            assertThat(Run.of("device", "add", "mine", "--mount", mount, "--mode", "640", "--json")
                            .json())
                    .isEqualTo(Run.parse("{\"path\":\"" + device + "\",\"changed\":false}"));
            assertThat(Run.of("device", "list").succeeds()).containsPattern(device + " +640 +root:root");
            assertThat(Run.of("device", "remove", "binder-control", "--mount", mount)
                            .fails(2))
                    .contains("cannot name");
            assertThat(Run.of("device", "remove", "mine", "--mount", mount).succeeds())
                    .endsWith(": removed\n");
            assertThat(Run.of("device", "remove", "mine", "--mount", mount).succeeds())
                    .endsWith(": not there\n");
            assertThat(Run.of("device", "list", "--json").json().findValuesAsText("path"))
                    .contains(another.toString())
                    .doesNotContain(device);
        } finally {
            Linux.call("umount2", mount, 2);
        }
    }
}
