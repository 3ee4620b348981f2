package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.cli.Main;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Launcher;
import io.jbinder.system.support.Linux;
import io.jbinder.system.support.Wait;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** trace --data, with a real bpftrace and a service on Android's libbinder. */
@Tag("trace")
class TraceDataTest {
    private static final String INTEROP = "jbinder.test.IInterop";
    private static final String HAL = "android.hardware.interop.IInterop/default";
    private static final int ADD = 1;
    private static final int NEST = 4;
    private static final int THROW = 7;
    private static final int FAIL = 8;
    private static final int NOTE = 9;
    private static final int REVERSE = 11;
    private static final int GET_INTERFACE_VERSION = 0xffffff;
    private static final int EX_SERVICE_SPECIFIC = -8;
    private static final int MADV_DONTNEED = 4;
    private static final int PAGE = 4096;
    private static final int SIGINT = 2;
    private static final int SIGTERM = 15;
    private static final int SIGCONT = 18;
    private static final int SIGSTOP = 19;

    @TempDir
    Path folder;

    @RegisterExtension
    final Lab lab = new Lab();

    private ProcessState process;
    private IBinder service;

    @BeforeEach
    void serve() throws Exception {
        lab.androidManager("a14");
        lab.cpp("a14", "interop_service", HAL).awaitLine("serving");
        process = lab.open();
        service = process.serviceManager().checkService(HAL);
        Files.writeString(
                Files.createDirectories(folder.resolve("jbinder/test")).resolve("IInterop.aidl"), """
                package jbinder.test;
                interface IInterop {
                    int add(int a, int b) = 0;
                    int nest(IBinder other, int depth) = 3;
                    void raise(int exception) = 6;
                    void fail(int status) = 7;
                    oneway void note(int number) = 8;
                    byte[] reverse(in byte[] bytes) = 10;
                }
                """);
    }

    private List<String> line(String... words) {
        List<String> line = Run.line(lab.device(), "trace", words);
        line.addAll(List.of("--data", "--bpftrace", System.getenv("JBINDER_BPFTRACE"), "--aidl", folder.toString()));
        return line;
    }

    private Child tracer(String... words) {
        Child tracer = lab.java(Main.class, line(words).toArray(String[]::new));
        tracer.awaitLine("jbinder: tracing");
        return tracer;
    }

    private void call(String token, int code, int flags, Consumer<Parcel> arguments) throws RemoteException {
        try (Parcel data = Parcel.obtain(service)) {
            data.writeInterfaceToken(token);
            arguments.accept(data);
            service.transact(code, data, null, flags);
        }
    }

    private void add(int flags, int a, int b) throws RemoteException {
        call(INTEROP, ADD, flags, data -> {
            data.writeInt(a);
            data.writeInt(b);
        });
    }

    private static JsonNode next(Child tracer) {
        return Run.parse(tracer.awaitLine("\"outcome\""));
    }

    private static String data(JsonNode call) {
        return (call.get("method").asText() + " " + call.get("outcome").asText() + " " + call.get("request") + " "
                        + call.get("reply"))
                .replace('"', '\'');
    }

    private static ProcessHandle bpftraceOf(Child tracer) {
        return ProcessHandle.of(tracer.pid()).orElseThrow().children().findAny().orElseThrow();
    }

    private static String mode(Path file) throws IOException {
        return PosixFilePermissions.toString(Files.getPosixFilePermissions(file));
    }

    @Test
    void argumentsResultsAndExceptionsAreShownAndWhatIsMissingIsMarked() throws Exception {
        Path timeline = Files.writeString(folder.resolve("timeline.json"), "an older trace");
        Files.setPosixFilePermissions(timeline, PosixFilePermissions.fromString("rw-r--r--"));
        Child tracer = tracer("--json", "--out", timeline.toString());

        add(0, 40, 2);
        JsonNode add = next(tracer);
        assertThat(data(add)).isEqualTo("add ok {'arguments':{'a':40,'b':2}} {'result':42}");
        assertThat(add.get("interface").asText()).isEqualTo(INTEROP);
        assertThat(add.get("bytes") + " " + add.get("replyBytes")).isEqualTo("68 8");

        call(INTEROP, THROW, 0, data -> data.writeInt(EX_SERVICE_SPECIFIC));
        assertThat(data(next(tracer)))
                .isEqualTo("raise exception {'arguments':{'exception':-8}} {'exception':"
                        + "{'type':'ServiceSpecificException','message':'asked for','errorCode':42}}");
        assertThatThrownBy(() -> call(INTEROP, FAIL, 0, data -> data.writeInt(-61)))
                .isInstanceOf(RemoteException.class);
        assertThat(data(next(tracer))).isEqualTo("fail error {'arguments':{'status':-61}} {'status':-61}");
        call(INTEROP, NOTE, IBinder.FLAG_ONEWAY, data -> data.writeInt(7));
        assertThat(data(next(tracer))).isEqualTo("note ok {'arguments':{'number':7}} null");
        call(INTEROP, GET_INTERFACE_VERSION, 0, _ -> {});
        assertThat(next(tracer).get("method").asText()).isEqualTo("getInterfaceVersion");
        add(IBinder.FLAG_CLEAR_BUF, 987_654_321, 0);
        assertThat(data(next(tracer))).isEqualTo("add ok {'missing':'hidden'} {'missing':'hidden'}");

        aCallbackIsNamedByItsToken(tracer);
        anUnknownInterfaceShowsStringsAndHex(tracer);
        largeAndUnreadableDataIsMarked(tracer);

        ProcessHandle bpftrace = bpftraceOf(tracer);
        tracer.signal(SIGTERM);
        assertThat(tracer.waitFor()).as(tracer.output()).isEqualTo(128 + SIGTERM);
        Wait.until("bpftrace has ended", () -> bpftrace.info().command().isEmpty());
        assertThat(mode(timeline)).isEqualTo("rw-------");
        String events = Files.readString(timeline);
        assertThat(Run.parse(events).findValues("request")).contains(add.get("request"));
        assertThat(events + tracer.output()).doesNotContain("987654321", "b168de3a", "\u001b");
    }

    private void aCallbackIsNamedByItsToken(Child tracer) throws RemoteException {
        Binder callback = new Binder(INTEROP) {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                reply.writeNoException();
                reply.writeInt(99);
                return true;
            }
        };
        call(INTEROP, NEST, 0, data -> {
            data.writeStrongBinder(callback);
            data.writeInt(1);
        });
        JsonNode inner = next(tracer);
        assertThat(inner.get("services")).isEmpty();
        assertThat(data(inner))
                .startsWith("nest ok {'arguments':{'other':{'binder'")
                .endsWith("'depth':0}} {'result':99}");
        assertThat(data(next(tracer))).endsWith("'depth':1}} {'result':100}");
    }

    private void anUnknownInterfaceShowsStringsAndHex(Child tracer) throws RemoteException {
        call("other.IUnknown", 77, 0, data -> {
            data.writeString("red\u001b[2J");
            data.writeInt(0x0badcafe);
        });
        JsonNode call = next(tracer);
        assertThat(call.get("interface").asText()).isEqualTo("other.IUnknown");
        assertThat(call.at("/request/strings").valueStream().map(JsonNode::asText))
                .containsExactly("other.IUnknown", "red\u001b[2J");
        assertThat(call.at("/request/hex").asText()).endsWith("fecaad0b");
    }

    private void largeAndUnreadableDataIsMarked(Child tracer) throws RemoteException {
        byte[] bytes = new byte[10_000];
        // With a stretch of real zeros, which must not be taken for a failed read.
        for (int i = 0; i < 5000; i++) bytes[i] = (byte) (i % 101);
        call(INTEROP, REVERSE, 0, data -> data.writeByteArray(bytes));
        JsonNode whole = next(tracer);
        assertThat(whole.at("/request/arguments/bytes")).hasSize(bytes.length);
        for (int i = 0; i < bytes.length; i++) {
            assertThat(whole.at("/reply/result").get(bytes.length - 1 - i).asInt())
                    .isEqualTo(bytes[i]);
        }

        call(INTEROP, REVERSE, 0, data -> data.writeByteArray(new byte[100_000]));
        JsonNode cut = next(tracer);
        assertThat(cut.at("/request/missing").asText()).isEqualTo("cut off");
        assertThat(cut.at("/request/arguments").toString()).contains("{\"cutOff\":true}");
        assertThat(cut.at("/reply/missing").asText()).isEqualTo("cut off");

        call(INTEROP, REVERSE, 0, data -> {
            MemorySegment array = data.writeInPlace(3 * PAGE).fill((byte) 1);
            Linux.call("madvise", (array.address() + PAGE) & -PAGE, PAGE, MADV_DONTNEED);
        });
        // The Rust driver has copied the parcel by the time of its tracepoint, which brought the page back.
        assertThat(next(tracer).at("/request/missing").asText()).isEqualTo(Lab.isOnRustDriver() ? "" : "unreadable");
    }

    @Test
    @Tag("slow")
    void aFrameworkJarShowsItsOwnParcelables() throws Exception {
        String jar = System.getProperty("jbinder.frameworks") + "/android-all-14-robolectric-10818077.jar";
        Child tracer = tracer("--json", "--android", "14", "--framework", jar);

        int takePersistableUriPermission = 1;
        call("android.app.IUriGrantsManager", takePersistableUriPermission, IBinder.FLAG_ONEWAY, data -> {
            int present = 1;
            int stringUri = 1;
            data.writeInt(present);
            data.writeInt(stringUri);
            data.writeString8("content://notes/7");
            data.writeInt(3);
            data.writeString("com.example");
            data.writeInt(10);
        });

        assertThat(data(next(tracer)))
                .isEqualTo("takePersistableUriPermission ok {'arguments':{'uri':'content://notes/7','modeFlags':3,"
                        + "'toPackage':'com.example','userId':10}} null");
    }

    @Test
    @Tag("slow")
    void aFloodLosesDataButNeverMixesItUpAndAKilledTracerEndsBpftrace() throws Exception {
        Child tracer = tracer("--json", "--buffer", "512");
        ProcessHandle bpftrace = bpftraceOf(tracer);
        // Its buffer of 2 MiB holds the data of fewer calls than this, and that for events holds them all.
        int made = 600;
        Linux.call("kill", bpftrace.pid(), SIGSTOP);
        for (int i = 0; i < made; i++) {
            int number = i;
            call(INTEROP, ADD, 0, data -> {
                data.writeInt(number);
                data.writeInt(number);
                data.writeByteArray(new byte[4000]);
            });
        }
        Linux.call("kill", bpftrace.pid(), SIGCONT);

        int lost = 0;
        for (int i = 0; i < made; i++) {
            JsonNode call = next(tracer);
            if (call.findValuesAsText("missing").contains("lost")) lost++;
            assertThat(call.at("/request/arguments/a").asInt(i)).isEqualTo(i);
            assertThat(call.at("/reply/result").asInt(2 * i)).isEqualTo(2 * i);
        }
        assertThat(lost).isBetween(1, made - 100);
        add(0, 1, 2);
        assertThat(data(next(tracer))).endsWith("{'result':3}");

        tracer.kill();
        Wait.until("bpftrace has ended", () -> bpftrace.info().command().isEmpty());
        // The next trace removes what the killed one has left.
        Run.on(lab.device(), "trace", "--duration", "0.1").succeeds();
    }

    @Test
    @Tag("slow")
    void inAContainerCtrlCKeepsTheLastCallAndRedirectedOutputIsPrivate() throws Exception {
        Path file = folder.resolve("calls.txt");
        // The shell signals its whole process group, as a terminal does.
        String script = "umask 022; exec 3<&0; (read -r _ <&3; kill -" + SIGINT + " 0) & exec \"$@\" >\"$0\"";
        List<String> command = new ArrayList<>(List.of("--pid", "--kill-child", "--mount-proc", "setsid"));
        command.addAll(List.of("env", "--default-signal=INT", "sh", "-c", script, file.toString()));
        command.addAll(Launcher.javaCommand(Main.class.getName()));
        command.addAll(line("--service", HAL));
        Child tracer = lab.start("unshare", command.toArray(String[]::new));
        tracer.awaitLine("jbinder: tracing");
        add(0, 40, 2);
        Wait.until("it has caught up", () -> file.toFile().length() > 200);
        add(0, 1, 2);
        tracer.send("");

        assertThat(tracer.waitFor()).as(tracer.output()).isEqualTo(128 + SIGINT);
        assertThat(mode(file)).isEqualTo("rw-------");
        List<String> lines = Files.readAllLines(file);
        assertThat(lines).hasSize(3);
        assertThat(lines.get(1)).endsWith("ok          (a: 40, b: 2) -> 42");
        assertThat(lines.get(2)).endsWith("(a: 1, b: 2) -> 3");
        assertThat(lines.get(2).indexOf("(a:")).isEqualTo(lines.getFirst().indexOf("DATA"));
    }
}
