package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.jbinder.Binder;
import io.jbinder.ProcessState;
import io.jbinder.cli.Main;
import io.jbinder.servicemanager.ServiceManagerDaemon;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** list, check, wait, ping and watch. */
class ServicesTest {
    private static final long PID = ProcessHandle.current().pid();

    @RegisterExtension
    final Lab lab = new Lab();

    private Run run(String command, String... words) {
        return Run.on(lab.device(), command, words);
    }

    private Child cpp(String release, String name) {
        Child service = lab.cpp(release, "interop_service", name);
        service.awaitLine("serving");
        return service;
    }

    private ProcessState server() {
        ProcessState process = lab.open();
        process.startThreadPool();
        return process;
    }

    @Test
    void oddServicesNeitherHangNorBreakAListing() {
        lab.androidManager("a14");
        Child healthy = cpp("a14", "healthy");
        Child frozen = cpp("a14", "frozen");
        ProcessState process = server();
        process.serviceManager().addService("hostile", OddServices.hostile());
        process.serviceManager().addService("lying", OddServices.lying());
        process.serviceManager().addService("nameless", new Binder());
        process.freeze(frozen.pid(), Duration.ofSeconds(10));

        assertThat(run("list").succeeds().lines().map(line -> line.replaceFirst(" +(\\S+) +(\\S+) +", "|$1|$2|")))
                .hasSize(7)
                .startsWith("NAME|PID|STATE|DESCRIPTOR")
                .contains(
                        "frozen|" + frozen.pid() + "|frozen|-",
                        "healthy|" + healthy.pid() + "|alive|jbinder.test.IInterop",
                        "hostile|" + PID + "|alive|" + OddServices.HOSTILE_ESCAPED,
                        "lying|" + PID + "|alive|-",
                        "nameless|" + PID + "|alive|-");
        assertThat(run("ping", "frozen").fails(9)).contains("frozen");

        try (OddServices odd = new OddServices()) {
            for (int i = 0; i < 3; i++) process.serviceManager().addService("a-stuck" + i, odd.stuck());
            Run ping = run("ping", "a-stuck0", "--timeout", "3");
            JsonNode services = run("list", "--timeout", "3", "--json").json();
            assertThat(services).hasSize(9);
            assertThat(services.get(2))
                    .hasToString("{\"name\":\"a-stuck2\",\"descriptor\":null,\"pid\":" + PID
                            + ",\"alive\":false,\"state\":\"stuck\",\"pidNamespace\":\"own\"}");
            assertThat(services.findValuesAsText("state")).contains("alive");
            ping.exits(8);
        }
    }

    @Test
    void android10KeepsDeadNamesAndAllowsAnyCharacter() {
        lab.androidManager("a10");
        cpp("a10", "a\u001b[2J");
        cpp("a10", "gone").kill();
        assertThat(run("list").succeeds())
                .containsPattern("a\\\\u001b\\[2J +- +alive +jbinder.test.IInterop\n")
                .containsPattern("gone +- +(unavailable|dead) +-\n");
    }

    @Test
    @Tag("slow")
    void aListInAJvmOfItsOwnPrintsNoWarning() {
        Child manager = lab.androidManager("a14");
        assertThat(lab.on(lab.device())
                        .java(Main.class, "list", "--json", "--timeout=90")
                        .succeed())
                .isEqualTo("[{\"name\":\"manager\",\"descriptor\":\"android.os.IServiceManager\",\"pid\":"
                        + manager.pid() + ",\"alive\":true,\"state\":\"alive\",\"pidNamespace\":\"own\"}]\n");
    }

    @Test
    void checkPingAndWait() {
        Run waiting = run("wait", "manager", "late");
        lab.androidManager("a14");
        assertThat(run("check", "late").exits(1).out()).isEqualTo("late: not found\n");
        assertThat(run("ping", "late").fails(1)).contains("No service 'late'");
        assertThat(run("wait", "late", "--timeout", "0.1").fails(8)).contains("did not appear");
        assertThat(waiting.isRunning()).isTrue();

        cpp("a14", "late");
        assertThat(waiting.succeeds()).isEmpty();
        assertThat(run("check", "late", "--json").succeeds()).isEqualTo("{\"name\":\"late\",\"found\":true}\n");
        assertThat(run("ping", "late").succeeds()).matches("late: alive, answered in [0-9.]+ ms\n");
    }

    @Test
    void watchFollowsServicesAndTheManager() {
        Child manager = lab.androidManager("a14");
        Child first = cpp("a14", "first");
        Run all = run("watch", "--interval", "0.1", "--count", "3");
        // With so long an interval, only a notice can bring these events.
        Run named = run("watch", "first", "second", "--interval", "1000", "--count", "3", "--json");
        for (Run watch : List.of(all, named)) watch.awaitOutput("first");
        cpp("a14", "second");
        for (Run watch : List.of(all, named)) watch.awaitOutput("added");
        cpp("a14", "second");
        for (Run watch : List.of(all, named)) watch.awaitOutput("replaced");
        first.kill();

        assertThat(all.succeeds().lines().map(line -> line.substring(line.indexOf(' ') + 1)))
                .containsExactly("present first", "present manager", "added second", "replaced second", "died first");
        assertThat(named.succeeds()
                        .lines()
                        .map(Run::parse)
                        .map(e -> e.get("event").asText() + " " + e.get("name").asText()))
                .containsExactly("present first", "added second", "replaced second", "died first");

        Run orphan = run("watch", "second", "--interval", "0.1", "--count", "3");
        orphan.awaitOutput("present second");
        manager.kill();
        orphan.awaitOutput("removed second");
        lab.androidManager("a10");
        assertThat(orphan.succeeds()).containsSubsequence("manager-lost", "removed second", "manager-found");
    }

    @Test
    @Tag("slow")
    void watchLeavesOneLineInTheLogForANameThatItMayNotFind(@TempDir Path folder) throws IOException {
        Path policy = Files.writeString(folder.resolve("policy"), """
                version 1
                deny find user:* secret
                allow add,find,list user:* *
                """);
        Child manager = lab.java(ServiceManagerDaemon.class, "--policy", policy.toString());
        manager.awaitLine("ready");
        ProcessState process = server();
        process.serviceManager().addService("secret", new Binder());
        Run watch = run("watch", "--interval", "0.001", "--count", "10");
        watch.awaitOutput("present manager");
        for (int i = 0; i < 10; i++) {
            process.serviceManager().addService("open" + i, new Binder());
            watch.awaitOutput("added open" + i);
        }
        assertThat(watch.succeeds()).doesNotContain("secret");

        manager.kill();
        assertThat(manager.output()).containsOnlyOnce("may not find \"secret\"");
    }
}
