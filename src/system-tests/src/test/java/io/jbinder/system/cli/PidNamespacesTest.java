package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.jbinder.ProcessState;
import io.jbinder.cli.Main;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Launcher;
import io.jbinder.system.support.Wait;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The manager, each service and the driver count pids in their own ways, and the command in yet another. */
class PidNamespacesTest {
    private static final String MANAGER = System.getenv("JBINDER_PEERS") + "/a14/servicemanager";
    private static final String SERVICE =
            System.getProperty("jbinder.root") + "/src/system-tests/target/peers/a14/interop_service";

    @RegisterExtension
    final Lab lab = new Lab();

    private Child contained(List<String> command) {
        Stream<String> words = Stream.of("--pid", "--kill-child", "--mount-proc");
        return lab.start("unshare", Stream.concat(words, command.stream()).toArray(String[]::new));
    }

    private static long pidOf(Child container, String program) {
        return ProcessHandle.of(container.pid())
                .orElseThrow()
                .descendants()
                .filter(process -> process.info().command().orElse("").endsWith(program.replaceFirst(".*/", "/")))
                .findFirst()
                .orElseThrow()
                .pid();
    }

    private static List<String> pids(JsonNode services) {
        return services.valueStream()
                .map(s -> s.get("name").asText() + " " + s.get("pid") + " "
                        + s.path("pidNamespace").asText())
                .toList();
    }

    @Test
    void theHostSeesItsOwnPidsForServicesInContainers() {
        Child android = contained(
                List.of("sh", "-c", "exec 3<&0; (read -r _ <&3; exec \"$1\" inside) & exec \"$0\"", MANAGER, SERVICE));
        ProcessState probe = lab.open();
        Wait.until("the manager answers", () -> probe.getContextObject().pingBinder());
        android.send("");
        android.awaitLine("serving");
        // The manager cannot see these two, so they are asked. Like the manager, one of them calls itself 1.
        Child neighbour = contained(List.of(SERVICE, "neighbour"));
        neighbour.awaitLine("serving");
        Child outside = lab.cpp("a14", "interop_service", "outside");
        outside.awaitLine("serving");

        assertThat(pids(Run.on(lab.device(), "list", "--json").json()))
                .containsExactly(
                        "inside " + pidOf(android, SERVICE) + " own",
                        "manager " + pidOf(android, MANAGER) + " own",
                        "neighbour " + pidOf(neighbour, SERVICE) + " own",
                        "outside " + outside.pid() + " own");
    }

    @Test
    @Tag("slow")
    @Tag("rust")
    void aContainerIsToldWhosePidsItSees() {
        Child manager = lab.androidManager("a14");
        Child service = lab.cpp("a14", "interop_service", "outside");
        service.awaitLine("serving");
        List<String> command = new ArrayList<>(List.of("sh", "-c", "\"$@\" list --timeout 90 && \"$@\" state", "sh"));
        command.addAll(Launcher.javaCommand(Main.class.getName()));

        String output = contained(command).succeed();
        assertThat(output)
                .containsPattern("manager +" + manager.pid() + "@manager +alive")
                .containsPattern("outside +" + service.pid() + "@manager +alive");
        if (Lab.isOnRustDriver()) assertThat(output).contains("\n[?] on ").doesNotContain("@host] on ");
        else assertThat(output).contains("\n[" + service.pid() + "@host] on ", "the driver's pids are the host's");
    }
}
