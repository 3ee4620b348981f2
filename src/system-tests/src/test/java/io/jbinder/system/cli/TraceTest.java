package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.jbinder.Binder;
import io.jbinder.DeadObjectException;
import io.jbinder.FrozenObjectException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.cli.Main;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Launcher;
import io.jbinder.system.support.Linux;
import io.jbinder.system.support.Wait;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * trace, on the two kernels that have tracepoints. A tracer hides the calls of its own process, so either it
 * or the caller is a child.
 */
@Tag("trace")
class TraceTest {
    private static final long PID = ProcessHandle.current().pid();
    /** The Rust driver tells no sizes, and refuses a call for its size or a frozen target before it tells the target. */
    private static final boolean RUST = Lab.isOnRustDriver();

    private static final int ADD = 1;
    private static final int NEST = 4;
    private static final int FAIL = 8;
    private static final int NOTE = 9;
    private static final int DIE = 13;
    private static final int SIGTERM = 15;
    private static final int SIGCONT = 18;
    private static final int SIGSTOP = 19;

    /** The guest has mounted it. */
    private static final Path TRACEFS = Path.of("/sys/kernel/tracing");

    @TempDir
    Path folder;

    @RegisterExtension
    final Lab lab = new Lab();

    private Child first;
    private ProcessState process;

    @BeforeEach
    void serve() throws IOException {
        lab.androidManager("a14");
        first = cpp("first");
        process = lab.open();
        Files.writeString(
                Files.createDirectories(folder.resolve("jbinder/test")).resolve("IInterop.aidl"), """
                package jbinder.test;
                interface IInterop {
                    int add(int a, int b) = 0;
                    int nest(IBinder other, int depth) = 3;
                    void fail(int status) = 7;
                    oneway void note(int number) = 8;
                    void die() = 12;
                }
                """);
    }

    @AfterEach
    void nothingIsLeftInTheKernel() throws IOException {
        assertThat(TRACEFS.resolve("instances")).isEmptyDirectory();
        assertThat(Files.readString(TRACEFS.resolve("set_event"))).isEmpty();
    }

    private Child cpp(String name) {
        Child service = lab.cpp("a14", "interop_service", name);
        service.awaitLine("serving");
        return service;
    }

    private Child childTracer(String... words) {
        Child tracer =
                lab.java(Main.class, Run.line(lab.device(), "trace", words).toArray(String[]::new));
        tracer.awaitLine("jbinder: tracing");
        return tracer;
    }

    private Run tracer(String... words) {
        Run tracer = Run.on(lab.device(), "trace", words);
        Wait.until("it traces", () -> !tracer.isRunning() || tracer.err().contains("jbinder: tracing"));
        return tracer;
    }

    private static void call(IBinder target, int code, int flags, Consumer<Parcel> arguments) throws RemoteException {
        try (Parcel data = Parcel.obtain(target)) {
            data.writeInterfaceToken("jbinder.test.IInterop");
            arguments.accept(data);
            target.transact(code, data, null, flags);
        }
    }

    private static List<JsonNode> jsonLines(String output) {
        return output.lines()
                .filter(line -> line.startsWith("{"))
                .map(Run::parse)
                .toList();
    }

    private static String brief(JsonNode call) {
        return call.at("/services/0").asText("-") + " "
                + call.get("method").asText(call.get("code").asText()) + " "
                + call.get("outcome").asText();
    }

    /** Serves code 1 until the gate opens. */
    private static final class Slow extends Binder {
        final Semaphore entered = new Semaphore(0);
        final Semaphore gate = new Semaphore(0);

        Slow() {
            super("jbinder.test.ISlow");
        }

        @Override
        protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
            if (code != FIRST_CALL_TRANSACTION) return false;
            entered.release();
            gate.acquireUninterruptibly();
            return true;
        }
    }

    @Test
    void everyOutcomeIsToldAndSigtermEndsTheTraceInOrder() throws Exception {
        Path timeline = folder.resolve("timeline.json");
        Child tracer = childTracer("--json", "--aidl", folder.toString(), "--out", timeline.toString());
        IBinder service = process.serviceManager().checkService("first");
        Instant before = Instant.now();
        call(service, ADD, 0, data -> data.writeLong(0));
        Duration taken = Duration.between(before, Instant.now());
        tracer.awaitLine("\"add\"");
        call(service, NOTE, IBinder.FLAG_ONEWAY, data -> data.writeInt(0));
        tracer.awaitLine("\"note\"");
        assertThatThrownBy(() -> call(service, FAIL, 0, data -> data.writeInt(-61)))
                .isInstanceOf(RemoteException.class);
        assertThatThrownBy(() -> call(service, ADD, 0, data -> data.writeByteArray(new byte[2_000_000])))
                .isInstanceOf(TransactionTooLargeException.class);
        process.freeze(first.pid(), Duration.ofSeconds(30));
        assertThatThrownBy(() -> call(service, ADD, 0, _ -> {})).isInstanceOf(FrozenObjectException.class);
        process.unfreeze(first.pid());

        // A service that is newer than the trace, and that calls back into the waiting thread of the first.
        Child late = cpp("late");
        IBinder other = process.serviceManager().checkService("late");
        call(service, NEST, 0, data -> {
            data.writeStrongBinder(other);
            data.writeInt(2);
        });
        for (int i = 0; i < 3; i++) tracer.awaitLine("\"nest\"");
        assertThatThrownBy(() -> call(other, DIE, 0, _ -> {})).isInstanceOf(DeadObjectException.class);

        first.signal(SIGSTOP);
        Wait.until("it has stopped", () -> isStopped(first));
        call(service, NOTE, IBinder.FLAG_ONEWAY, data -> data.writeInt(1));
        first.kill();
        assertThat(tracer.awaitLine("\"note\"")).contains("\"dead\"");
        Wait.until("the driver has let go of it", () -> lab.booksOf(first.pid()).isEmpty());
        assertThat(service.pingBinder()).isFalse();

        Slow slow = new Slow();
        process.serviceManager().addService("slow", slow);
        process.startThreadPool();
        Child impatient = lab.peer("a14", "service", "call", "slow", "1");
        slow.entered.acquire();
        impatient.kill();
        Child waiting = lab.peer("a14", "service", "call", "slow", "1");
        slow.entered.acquire();
        tracer.signal(SIGTERM);
        assertThat(tracer.waitFor()).as(tracer.output()).isEqualTo(128 + SIGTERM);
        slow.gate.release(2);
        waiting.waitFor();

        assertThat(jsonLines(tracer.output()))
                .noneMatch(call -> call.get("fromPid").asInt() == tracer.pid());
        // The library follows each BR_DEAD_REPLY with a ping, so there are several calls to objects that are gone.
        assertThat(jsonLines(tracer.output())).map(TraceTest::brief).contains("- null dead");
        List<JsonNode> calls = jsonLines(tracer.output()).stream()
                .filter(call -> !brief(call).equals("- null dead"))
                .filter(call ->
                        !brief(call).startsWith("manager ") && call.get("code").asLong() < 1 << 24)
                .toList();
        assertThat(calls.stream().map(TraceTest::brief))
                .containsExactly(
                        "first add ok",
                        "first note ok",
                        "first fail error",
                        RUST ? "- null failed" : "first add failed",
                        RUST ? "- null frozen" : "first add frozen",
                        "first nest ok",
                        "late nest ok",
                        "first nest ok",
                        "late die dead",
                        "first note dead",
                        "slow 1 abandoned",
                        "slow 1 unfinished");
        JsonNode add = calls.getFirst();
        // A header of 12 bytes, a descriptor of 4 + 44, and two ints. The reply has a status and a sum.
        assertThat(add.get("bytes")).hasToString(RUST ? "null" : "68");
        assertThat(add.get("replyBytes")).hasToString(RUST ? "null" : "8");
        assertThat(add.get("fromPid").asLong()).isEqualTo(PID);
        assertThat(add.get("fromTid").asInt()).isEqualTo(Linux.threadId());
        assertThat(add.get("toPid").asInt()).isEqualTo(first.pid());
        assertThat(add.get("toProcess").asText()).isEqualTo("interop_service");
        assertThat(add.get("micros").asLong()).isBetween(add.get("waitMicros").asLong(), taken.toNanos() / 1000);
        assertThat(Instant.parse(add.get("time").asText()))
                .isBetween(before.minusSeconds(2), before.plus(taken).plusSeconds(2));
        assertThat(calls.get(5).get("fromPid").asInt()).isEqualTo(late.pid());
        assertThat(calls.get(5).get("toTid")).isEqualTo(calls.get(7).get("toTid"));
        assertThat(calls.get(10).get("fromPid").asInt()).isEqualTo(impatient.pid());
        theTimelineHasBothSidesOf(add, Run.parse(Files.readString(timeline)));
    }

    private static boolean isStopped(Child child) {
        try (var threads = Files.list(Path.of("/proc/" + child.pid() + "/task"))) {
            for (Path thread : threads.toList()) {
                if (!Files.readString(thread.resolve("stat")).contains(") T ")) return false;
            }
            return true;
        } catch (IOException e) {
            throw new AssertionError(e);
        }
    }

    private void theTimelineHasBothSidesOf(JsonNode add, JsonNode timeline) {
        List<JsonNode> sides = timeline.valueStream()
                .filter(event -> event.get("name").asText().equals("first add"))
                .toList();
        JsonNode calling = sides.get(0);
        JsonNode serving = sides.get(1);
        assertThat(calling.get("tid")).isEqualTo(add.get("fromTid"));
        assertThat(calling.get("dur")).isEqualTo(add.get("micros"));
        assertThat(serving.get("tid")).isEqualTo(add.get("toTid"));
        assertThat(serving.get("bind_id")).isNotNull().isEqualTo(calling.get("bind_id"));
        long delay = serving.get("ts").asLong() - calling.get("ts").asLong();
        assertThat(delay).isEqualTo(add.get("waitMicros").asLong());
        assertThat(delay + serving.get("dur").asLong())
                .isLessThanOrEqualTo(add.get("micros").asLong());
    }

    @Test
    void filtersChooseCallsAndASummaryCountsThem() {
        cpp("second");
        Path otherDevice = lab.newDevice();
        lab.androidManager("a14", otherDevice);
        Run byService = tracer("--service", "second", "--count", "2", "--aidl", folder.toString());
        Run byPid = tracer("--pid", "" + first.pid(), "--count", "6", "--summary", "--json");
        Run thisDevice = tracer("--count", "1", "--json");
        Run allDevices = tracer("--count", "1", "--json", "--all", "--no-names");

        Child stranger = lab.on(otherDevice).peer("a14", "service", "check", "manager");
        stranger.succeed();
        // Each run asks for the interface, and then calls.
        Child caller = lab.peer("a14", "service", "call", "second", "1", "i32", "1", "i32", "2");
        caller.succeed();
        for (String status : List.of("0", "-61", "0")) {
            lab.peer("a14", "service", "call", "first", "8", "i32", status).waitFor();
        }

        assertThat(byService.succeeds().lines())
                .hasSize(3)
                .startsWith("TIME             CALLER                  SERVICE                   METHOD"
                        + "               BYTES    REPLY     DURATION  OUTCOME")
                .last()
                .asString()
                .matches("[0-9:]{8}\\.\\d{6}  service\\[" + caller.pid() + "] +second +add +"
                        + (RUST ? "- +-" : "68 +8") + " +[0-9.]+ ms  ok");
        assertThat(thisDevice.json().get("fromPid").asInt()).isEqualTo(caller.pid());
        assertThat(allDevices.json().get("fromPid").asInt()).isEqualTo(stranger.pid());
        assertThat(byPid.json().get("methods").valueStream())
                .map(row -> row.get("service").asText() + " "
                        + row.get("method").asText() + " " + row.get("calls") + " " + row.get("failed"))
                .containsExactlyInAnyOrder("first _NTF 3 0", "first 8 3 1");
        assertThat(byPid.json().at("/methods/0/bytes").isNull()).isEqualTo(RUST);
        assertThat(byPid.err()).doesNotContain("unknown form");
    }

    @Test
    @Tag("slow")
    void aSummaryThatIsFarBehindAtSigtermPrintsWhatItHasAndSaysWhatIsMissing() throws Exception {
        IBinder service = process.serviceManager().checkService("first");
        // Without a compiler the tracer needs minutes for what the service handles in seconds.
        List<String> line = Run.line(lab.device(), "trace", "--summary", "--json", "--buffer", "32768");
        Child tracer = lab.on(lab.device()).java(List.of("-Xint"), Main.class.getName(), line.toArray(String[]::new));
        tracer.awaitLine("jbinder: tracing");
        tracer.signal(SIGSTOP);
        int made = 20_000;
        for (int i = 0; i < made; i++) call(service, ADD, 0, data -> data.writeLong(0));
        tracer.signal(SIGTERM);
        tracer.signal(SIGCONT);

        assertThat(tracer.waitFor()).isEqualTo(128 + SIGTERM);
        String output = tracer.output();
        JsonNode summary = Run.parse(output.substring(output.indexOf('{'), output.lastIndexOf('}') + 1));
        long missing = summary.get("lostEvents").asLong();
        int counted = summary.at("/methods/0/calls").asInt();
        assertThat(counted).isBetween(1, made - 1);
        // Each driver records 6 to 12 events for a call.
        assertThat(missing).isBetween(6L * (made - counted), 12L * (made - counted) + 1000);
        assertThat(output).contains("the calls of the last " + missing + " events are missing");
    }

    @Test
    @Tag("slow")
    void lostEventsAreReportedAndAKilledTracerLeavesNothingRunning() throws Exception {
        IBinder service = process.serviceManager().checkService("first");
        Child tracer = childTracer("--buffer", "16", "--json", "--service", "first");
        tracer.signal(SIGSTOP);
        for (int i = 0; i < 500; i++) call(service, ADD, 0, _ -> {});
        tracer.signal(SIGCONT);
        assertThat(Run.parse(tracer.awaitLine("lostEvents")).get("lostEvents").asLong())
                .isGreaterThan(1000);
        call(service, 77, 0, _ -> {});
        assertThat(tracer.awaitLine("\"code\":77")).contains("\"outcome\":\"error\"");

        tracer.kill();
        Path instance;
        try (var instances = Files.list(TRACEFS.resolve("instances"))) {
            instance = instances.findAny().orElseThrow();
        }
        assertThat(instance.resolve("tracing_on")).content().isEqualTo("0\n");
        assertThat(tracer("--duration", "0.1", "--summary").succeeds()).startsWith("SERVICE  METHOD  CALLS");
        assertThat(instance).doesNotExist();
    }

    @Test
    @Tag("slow")
    void aContainerGetsMarkedPidsAndAFrameworkJarNamesMethods() {
        String jar = System.getProperty("jbinder.frameworks") + "/android-all-14-robolectric-10818077.jar";
        List<String> command = new ArrayList<>(List.of("--pid", "--kill-child", "--mount-proc", "sh", "-c"));
        command.addAll(List.of("\"$@\" --pid 1; exec \"$@\" --count 4 --framework \"$0\"", jar));
        command.addAll(Launcher.javaCommand(Main.class.getName()));
        command.addAll(Run.line(lab.device(), "trace"));
        Child tracer = lab.start("unshare", command.toArray(String[]::new));
        tracer.awaitLine("--pid would pick the wrong process");
        tracer.awaitLine("jbinder: tracing");

        // The second caller comes after the tracer has asked for the interface, which must not count as a call.
        for (int i = 0; i < 2; i++) {
            Child caller = lab.peer("a14", "service", "check", "first");
            assertThat(tracer.awaitLine("checkService")).containsPattern("\\[" + caller.pid() + "@host] +manager ");
        }
        tracer.succeed();
    }

    @Test
    void itSaysWhatIsNeeded() {
        List<String> line = Run.line(lab.device(), "trace", "--duration", "0.1");
        Runnable hideMounts = () -> {
            Linux.call("unshare", 0x20000);
            Linux.call("mount", "none", "/", null, 0x44000, null);
            Linux.call("mount", "/dev/null", "/proc/self/mounts", null, 0x1000, null);
        };
        assertThat(new Run(hideMounts, "", line).fails(3)).contains("sudo mount -t tracefs");
        assertThat(new Run(() -> Linux.call("setfsuid", 65534), "", line).fails(5))
                .contains("sudo");
        assertThat(Run.on(lab.device(), "trace", "--out", folder + "/absent/timeline")
                        .fails(10))
                .contains("absent");
    }
}
