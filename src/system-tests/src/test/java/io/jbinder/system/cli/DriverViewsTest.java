package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.nio.file.Path;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** state, stats, log and graph. Android 10's manager is used because it takes any name. */
@Tag("rust")
class DriverViewsTest {
    private static final String HOSTILE = "x\"];evil[label=\"\\N<&lt;\u001b";
    private static final long PID = ProcessHandle.current().pid();

    @RegisterExtension
    final Lab lab = new Lab();

    private Child manager;
    private Child hostile;
    private Child zebra;
    private IBinder held;

    @BeforeEach
    void serve() {
        manager = lab.androidManager("a10");
        // Neither in the order of the names, nor one name for each object.
        zebra = lab.cpp("a10", "interop_service", "zebra");
        zebra.awaitLine("serving");
        hostile = lab.cpp("a10", "interop_service", HOSTILE);
        hostile.awaitLine("serving");
        ProcessState process = lab.open();
        held = process.serviceManager().checkService("zebra");
        process.serviceManager().addService("zebra2", held);
    }

    private Run run(String command, String... words) {
        return Run.on(lab.device(), command, words);
    }

    private static JsonNode withPid(JsonNode processes, long pid) {
        return processes
                .valueStream()
                .filter(p -> p.get("pid").asLong() == pid)
                .findFirst()
                .orElseThrow();
    }

    private void send(int bytes, int flags) throws RemoteException {
        try (Parcel data = Parcel.obtain(held)) {
            data.writeByteArray(new byte[bytes - 4]);
            held.transact(77, data, null, flags);
        }
    }

    @Test
    void stateNamesProcessesServicesAndWaitingCalls() {
        JsonNode state = run("state", "--json").json();
        assertThat(withPid(state, hostile.pid()).at("/nodes/0/services/0").asText())
                .isEqualTo(HOSTILE);
        assertThat(withPid(state, manager.pid()).get("process").asText()).isEqualTo("servicemanager");

        assertThat(run("state").exits(0).err()).isEmpty();

        zebra.signal(19);
        Run ping = run("ping", "zebra");
        String waiting = "call _PNG from .*\\[" + PID + "] to zebra, zebra2 in interop_service\\[" + zebra.pid() + "]";
        Wait.until("the ping waits", () -> run("state", "--no-names").succeeds().contains("_PNG"));
        assertThat(run("state").succeeds())
                .containsPattern(waiting)
                .containsPattern("holds +handle 1  zebra, zebra2 in interop_service\\[" + zebra.pid() + "]")
                .containsPattern("interop_service\\[" + zebra.pid() + "] .* buffers 1 \\(\\d+ bytes")
                .contains("(service manager)")
                .doesNotContain("\u001b");
        zebra.signal(18);
        ping.succeeds();
    }

    @Test
    void statsCountCalls() throws RemoteException {
        for (int i = 0; i < 5; i++) send(8, 0);
        JsonNode stats = run("stats", "--json").json();
        JsonNode served = withPid(stats.get("processes"), zebra.pid());
        assertThat(served.at("/commands/BR_TRANSACTION").asInt()).isEqualTo(5);
        assertThat(served.get("nodes").asInt()).isEqualTo(1);
        assertThat(served.get("maxThreads").asInt()).isEqualTo(15);
        assertThat(served.get("services")).hasToString("[\"zebra\",\"zebra2\"]");
        assertThat(served.get("freeOnewayBytes").asInt()).isGreaterThan(500_000);
        assertThat(run("stats").exits(0).err()).isEmpty();
        if (Lab.isOnRustDriver()) {
            assertThat(served.get("readyThreads").isNull()).isTrue();
            assertThat(served.get("pending").isNull()).isTrue();
            assertThat(stats.get("objects")).isEmpty();
        } else {
            assertThat(stats.at("/objects/proc/active").asInt()).isGreaterThanOrEqualTo(4);
        }
        assertThat(run("stats").succeeds())
                .containsPattern("interop_service\\[" + zebra.pid() + "] +\\S+ +\\d+ +5 .* zebra, zebra2\n");
    }

    @Test
    void theLogShowsCallsAndWhyTheyFailed() throws RemoteException {
        if (Lab.isOnRustDriver()) {
            assertThat(run("log").fails(3)).contains("The Rust driver keeps no log", "jbinder trace");
            return;
        }
        // The log is the whole machine's, so other traffic may push our entry out.
        Pattern entry = Pattern.compile(
                "oneway +\\S*\\[" + PID + "] +interop_service\\[" + zebra.pid() + "] +zebra, zebra2 +1236 ");
        String log = "";
        for (int tries = 0; tries < 20 && !entry.matcher(log).find(); tries++) {
            send(1236, IBinder.FLAG_ONEWAY);
            log = run("log").succeeds();
        }
        assertThat(log).containsPattern(entry);
        assertThatThrownBy(() -> send(2_000_000, 0)).isInstanceOf(TransactionTooLargeException.class);
        assertThat(run("log", "--failed", "--json").json())
                .filteredOn(failed -> failed.get("bytes").asInt() == 2_000_000)
                .singleElement()
                .satisfies(failed -> assertThat(failed.get("error").asText()).contains("ENOSPC"));
    }

    @Test
    void theGraphHasWhoHoldsWhomAndGraphvizTakesAnyName() {
        JsonNode graph = run("graph", "--json").json();
        String edge = "p" + withPid(graph.get("processes"), PID).get("id") + " -> n"
                + withPid(graph.get("processes"), zebra.pid()).at("/nodes/0/node") + " [style=solid]";
        assertThat(run("graph").succeeds()).contains(edge, "label=\"zebra\\nzebra2\"");
        assertThat(run("graph", "--svg").succeeds())
                .contains(">x&quot;];evil[label=&quot;\\N&lt;&amp;lt;\\u001b</text>")
                .doesNotContain("<title>evil");
    }

    @Test
    void aManagerOfThisLibraryIsLabelledAndOneThatWasRefusedIsNot() {
        Path device = lab.newDevice();
        lab.open(device).becomeContextManager(new Binder());
        assertThatThrownBy(() -> lab.open(device).becomeContextManager(new Binder()))
                .isInstanceOf(BinderException.class);
        assertThat(Run.on(device, "state", "--no-names").succeeds().lines())
                .filteredOn(line -> line.contains("serves"))
                .singleElement()
                .asString()
                .endsWith("(service manager)");
    }

    @Test
    void theDoctorNamesTheDriver() {
        assertThat(run("doctor").succeeds()).contains(Lab.isOnRustDriver() ? "the Rust driver" : "the C driver");
    }

    @Test
    void withoutAManagerTheStateStillShowsWhatIsDead() {
        manager.kill();
        zebra.kill();
        Wait.until("the driver has seen the death", () -> !held.pingBinder());
        Run state = run("state");
        assertThat(state.succeeds()).contains("(dead)", "interop_service[" + hostile.pid() + "]");
        assertThat(state.err()).contains("no service names");
    }
}
