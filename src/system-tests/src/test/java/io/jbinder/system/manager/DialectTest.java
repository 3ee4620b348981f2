package io.jbinder.system.manager;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.IBinder;
import io.jbinder.LazyServiceRegistrar;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.RpcServer;
import io.jbinder.ServiceManager;
import io.jbinder.ServiceManager.ServiceDebugInfo;
import io.jbinder.WireFormat;
import io.jbinder.cli.Main;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import io.jbinder.transport.FormatChoice;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Client and daemon in every row, each held against {@link Row} and not only against the other. */
class DialectTest {
    @RegisterExtension
    static final Lab lab = new Lab();

    private static ManagerHost host;

    @BeforeAll
    static void startHost() {
        host = new ManagerHost(lab);
    }

    private static ProcessState open(Path device, WireFormat format) {
        return ProcessState.builder().device(device).format(format).open();
    }

    private static Path deviceWith(String kind) {
        host.run(lab.device(), kind);
        return lab.device();
    }

    static void assertFails(Reason reason, String text, ThrowingCallable call) {
        assertThatThrownBy(call)
                .hasMessageContaining(text)
                .isInstanceOfSatisfying(
                        BinderException.class, e -> assertThat(e.reason()).isEqualTo(reason));
    }

    @ParameterizedTest
    @EnumSource
    void ourManagerSendsTheExpectedBytes(Row row) throws RemoteException {
        try (ProcessState process = open(deviceWith(row.release), Words.PLAIN)) {
            ManagerScript script = new ManagerScript(row, process);
            script.run(host.child.pid());
            script.runNewerParts();
        }
    }

    @ParameterizedTest
    @CsvSource({"A10, a10", "A14, a14"})
    void androidsManagerSendsTheExpectedBytes(Row row, String peers) throws RemoteException {
        Path device = lab.newDevice();
        Child manager = lab.androidManager(peers, device);
        try (ProcessState process = open(device, Words.PLAIN)) {
            new ManagerScript(row, process).run(manager.pid());
        }
    }

    @Test
    @Tag("slow")
    @Tag("android15")
    void android15sManagerSendsTheExpectedBytes() throws Exception {
        Path device = lab.newDevice();
        Child manager = lab.androidManager("a15", device);
        try (ProcessState process = open(device, Words.PLAIN)) {
            ManagerScript script = new ManagerScript(Row.A15_QPR1, process);
            script.run(manager.pid());
            script.runNewerParts();
        }
        Path other = lab.newDevice();
        lab.androidManager("a15", other);
        try (ProcessState process = ProcessState.open(other)) {
            assertThat(process.format()).isEqualTo(Row.A15_QPR1.format());
            useEveryMethod(Row.A15_QPR1, process, List.of("manager"));
        }
    }

    @ParameterizedTest
    @EnumSource
    void ourClientSendsTheExpectedBytes(Row row) {
        try (ProcessState process = open(deviceWith("recorder"), row.format())) {
            ServiceManager manager = process.serviceManager();
            boolean priorities = row != Row.A8;

            manager.addService("a", new Binder(), true, 4);
            expectRequest(row, "addService", "'a' " + row.binder + (priorities ? " 1 4" : " 1"));
            expectRefused(() -> manager.checkService("a"), row, newest(row, "checkService"), "'a'");
            expectRefused(() -> manager.getService("a"), row, newest(row, "getService"), "'a'");
            if (row.isLegacy()) {
                assertThat(manager.listServices(3)).isEmpty();
                expectRequest(row, "listServices", priorities ? "0 3" : "0");
                return;
            }
            expectRefused(() -> manager.listServices(3), row, "listServices", "3");
            expectRefused(() -> manager.isDeclared("a"), row, "isDeclared", "'a'");
            if (row != Row.A11) {
                expectRefused(() -> manager.getDeclaredInstances("a"), row, "getDeclaredInstances", "'a'");
                expectRefused(manager::getServiceDebugInfo, row, "getServiceDebugInfo", "");
            }
            manager.registerForNotifications("a", (name, service) -> {}).close();
            expectRequest(row, "registerForNotifications", "'a' " + row.binder);
            expectRequest(row, "unregisterForNotifications", "'a' " + row.binder);
            new LazyServiceRegistrar(manager, () -> {}).registerService(new Binder(), "a");
            boolean marksLazy = row == Row.A15_QPR2 || row == Row.A16 || row == Row.HOST_16;
            expectRequest(row, "addService", "'a' " + row.binder + (marksLazy ? " 0 40000008" : " 0 8"));
            expectRequest(row, "registerClientCallback", "'a' " + row.binder + " " + row.binder);
        }
    }

    @ParameterizedTest
    @CsvSource({"A10, a10", "A14, a14"})
    void androidsClientSendsTheExpectedBytes(Row row, String peers) {
        deviceWith("recorder");

        lab.peer(peers, "service", "check", "a").waitFor();

        expectRequest(row, "checkService", "'a'");
    }

    private static String newest(Row row, String method) {
        return row.code(method + "2") > 0 ? method + "2" : method;
    }

    private static void expectRefused(ThrowingCallable call, Row row, String method, String arguments) {
        assertFails(Reason.UNKNOWN_MANAGER, "PERMISSION_DENIED", call);
        expectRequest(row, method, arguments);
    }

    private static void expectRequest(Row row, String method, String arguments) {
        assertThat(host.nextRequest())
                .as(method)
                .isEqualTo(row.code(method) + ": " + Words.of(row.token("IServiceManager") + arguments));
    }

    @ParameterizedTest
    @EnumSource
    void ourClientDetectsAndUsesOurManager(Row row) throws Exception {
        Path device = deviceWith(row.release);
        String logBefore = host.child.output();
        try (ProcessState process = ProcessState.open(device)) {
            assertThat(process.format()).isEqualTo(row.detected());
            assertThat(host.child.output()).isEqualTo(logBefore);
            useEveryMethod(row, process, !row.isLegacy() || row == Row.A8 ? List.of("manager") : List.of());
        }
    }

    @Test
    void oneJvmUsesAndroid10AndAndroid14AtOnce() throws Exception {
        Path oldDevice = lab.newDevice();
        Path newDevice = lab.newDevice();
        lab.androidManager("a10", oldDevice);
        lab.androidManager("a14", newDevice);
        try (ProcessState android10 = ProcessState.open(oldDevice);
                ProcessState android14 = ProcessState.open(newDevice)) {
            useEveryMethod(Row.A10, android10, List.of());
            useEveryMethod(Row.A14, android14, List.of("manager"));
            Binder shared = new Echo();
            android10.serviceManager().addService("shared", shared);
            android14.serviceManager().addService("shared", shared);

            assertThat(android10.format()).isEqualTo(Row.A10.format());
            assertThat(android14.format()).isEqualTo(Row.A14.format());
            Child oldCall = lab.on(oldDevice).peer("a10", "service", "call", "shared", "1", "i32", "16");
            Child newCall = lab.on(newDevice).peer("a14", "service", "call", "shared", "1", "i32", "20");
            assertThat(oldCall.succeed()).contains("00000010");
            assertThat(newCall.succeed()).contains("00000014");
        }
    }

    static void useEveryMethod(Row row, ProcessState process, List<String> builtIn) throws InterruptedException {
        ServiceManager manager = process.serviceManager();
        process.startThreadPool();
        IBinder first = new Binder();
        IBinder second = new Binder();
        assertThat(manager.listServices()).isEqualTo(builtIn);
        assertThat(manager.checkService("x")).isNull();
        assertThat(manager.waitForService("x", Duration.ZERO)).isNull();
        assertThat(manager.isDeclared("x")).isFalse();

        manager.addService("y", first, false, ServiceManager.DUMP_FLAG_PRIORITY_HIGH);
        manager.addService("x", first);
        manager.addService("x", second);

        assertThat(manager.checkService("x")).isSameAs(second);
        assertThat(manager.getService("y")).isSameAs(first);
        assertThat(manager.listServices()).endsWith("x", "y").hasSize(builtIn.size() + 2);
        if (row != Row.A8) {
            assertThat(manager.listServices(ServiceManager.DUMP_FLAG_PRIORITY_HIGH))
                    .containsExactly("y");
        }
        if (row.code("getServiceDebugInfo") > 0) {
            int pid = (int) ProcessHandle.current().pid();
            assertThat(manager.getServiceDebugInfo()).contains(new ServiceDebugInfo("x", pid));
            assertThat(manager.getDeclaredInstances("x")).isEmpty();
        } else {
            assertFails(Reason.UNSUPPORTED, "Android 12 or later", manager::getServiceDebugInfo);
        }
        BlockingQueue<IBinder> heard = new LinkedBlockingQueue<>();
        ServiceManager.ServiceCallback callback = (name, service) -> heard.add(service);
        if (row.isLegacy()) {
            assertFails(Reason.UNSUPPORTED, "Android 11", () -> manager.registerForNotifications("x", callback));
            return;
        }
        try (var _ = manager.registerForNotifications("x", callback)) {
            manager.addService("x", first);
            Wait.until("both notices came", () -> heard.size() == 2);
            assertThat(heard).containsExactly(second, first);
        }
        assertThatThrownBy(() -> manager.addService("a b", first)).isInstanceOf(IllegalArgumentException.class);
    }

    @ParameterizedTest
    @CsvSource({"10-methods", "12-methods", "15-methods", "17-methods", "2000-methods"})
    void anUnknownManagerIsAnErrorThatNamesTheOverride(String kind) {
        try (ProcessState process = ProcessState.open(deviceWith(kind))) {
            assertFails(
                    Reason.UNKNOWN_MANAGER,
                    "JBINDER_ANDROID",
                    () -> process.serviceManager().checkService("a"));
        }
    }

    @ParameterizedTest
    @CsvSource({"false", "true"})
    void theCodesOf14GoWithTheRepliesOf15q1(boolean named) {
        Path device = deviceWith("beta");
        try (ProcessState process = named ? open(device, Row.A15.format()) : ProcessState.open(device)) {
            process.startThreadPool();
            ServiceManager manager = process.serviceManager();
            IBinder service = new Binder();
            manager.addService("a", service);

            assertThat(manager.checkService("a")).isSameAs(service);
            assertThat(manager.checkService("b")).isNull();
            assertThat(manager.listServices()).containsExactly("a");
            assertThat(manager.getService("a")).isSameAs(service);
        }
    }

    @Test
    void theRepliesOfAReleaseWithOtherCodesAreNotTakenUp() {
        try (ProcessState process = open(deviceWith("15q1"), Row.A14.format())) {
            assertFails(
                    Reason.UNKNOWN_MANAGER,
                    "does not speak Android 14",
                    () -> process.serviceManager().checkService("a"));
        }
    }

    @ParameterizedTest
    @CsvSource({"garbled, 6, another layout", "withholding, 1, hands out none"})
    void whereEveryLookupFailsDoctorAndListSaySo(String kind, int exit, String cause) {
        Path device = deviceWith(kind);
        try (ProcessState process = ProcessState.open(device)) {
            process.startThreadPool();
            process.serviceManager().addService("a", new Binder());
            for (String command : List.of("doctor", "list")) {
                ByteArrayOutputStream out = new ByteArrayOutputStream();
                String[] words = {command, "--device", device.toString(), "--timeout", "60"};

                assertThat(Main.run(words, InputStream.nullInputStream(), out, out))
                        .as("%s", out)
                        .isEqualTo(exit);
                assertThat(out.toString(UTF_8)).contains(cause);
            }
        }
    }

    @Test
    void aServiceBehindAnAccessorHasOneSessionUntilTheProcessCloses(@TempDir Path folder) throws Exception {
        Path device = deviceWith("beta");
        var address = UnixDomainSocketAddress.of(folder.resolve("socket"));
        SocketAccessor accessor = new SocketAccessor(address);
        try (ProcessState owner = ProcessState.open(device)) {
            owner.startThreadPool();
            owner.serviceManager().addService("accessor", accessor);
            try (RpcServer server =
                    RpcServer.builder().root(new Binder("a.IFar")).bind(address)) {
                IBinder service;
                try (ProcessState client = ProcessState.open(device)) {
                    ServiceManager manager = client.serviceManager();
                    accessor.error = 2;
                    assertThat(manager.checkService("distant")).isNull();
                    accessor.error = 3;
                    assertFails(
                            Reason.NO_PERMISSION,
                            "distant through its accessor",
                            () -> manager.checkService("distant"));
                    accessor.error = -1;

                    service = manager.checkService("distant");
                    assertThat(service.getInterfaceDescriptor()).isEqualTo("a.IFar");
                    assertThat(manager.getService("distant")).isSameAs(service);
                    assertThat(server.stats().connections()).isOne();
                    assertThat(((FormatChoice) service).configuredFormat()).isNull();
                }
                assertThat(service.pingBinder()).isFalse();
                Wait.until("the session has ended", () -> server.stats().connections() == 0);
            }
        }
    }

    @Test
    void aWrongOverrideIsNamed() {
        try (ProcessState process = open(deviceWith("14"), Row.A16.format())) {
            assertFails(
                    Reason.UNKNOWN_MANAGER,
                    "does not speak Android 16",
                    () -> process.serviceManager().listServices());
        }
    }

    @Test
    void aManagerThatChecksTokensFirstIsDetectedAndALookupIsOneCall() throws RemoteException {
        try (ProcessState process = ProcessState.open(deviceWith("13-methods"));
                Parcel data = Parcel.obtain();
                Parcel reply = Parcel.obtain()) {
            assertThat(process.format()).isEqualTo(Row.A13.format());
            process.getContextObject().transact(ManagerHost.COUNT_CALLS, data, reply, 0);

            long start = System.nanoTime();
            for (int i = 0; i < 300; i++) {
                assertThat(process.serviceManager().checkService("a")).isNull();
            }
            int checks = 1 + (int) Duration.ofNanos(System.nanoTime() - start).toSeconds();

            process.getContextObject().transact(ManagerHost.COUNT_CALLS, data, reply, 0);
            assertThat(reply.readInt()).isBetween(300, 300 + 2 * checks);
        }
    }
}
