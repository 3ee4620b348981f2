package io.jbinder.system.manager;

import static io.jbinder.system.manager.DialectTest.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderException.Reason;
import io.jbinder.IBinder;
import io.jbinder.LazyServiceRegistrar;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.ServiceManager;
import io.jbinder.WireFormat;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Managers that come late, go and are replaced, and services that go. */
class RestartTest {
    @RegisterExtension
    static final Lab lab = new Lab();

    private static ManagerHost host;
    private final Path device = lab.newDevice();
    private final List<ProcessState> opened = new ArrayList<>();

    @BeforeAll
    static void startHost() {
        host = new ManagerHost(lab);
    }

    private ProcessState open(Path path) {
        opened.add(lab.open(path));
        return opened.getLast();
    }

    @AfterEach
    void closeProcesses() {
        opened.forEach(ProcessState::close);
    }

    @Test
    void aServiceAndAClientRecoverFromEachReplacement() throws RemoteException {
        Child android14 = lab.androidManager("a14", device);
        ProcessState server = open(device);
        server.startThreadPool();
        server.serviceManager().keepService("echo", new Echo());
        ProcessState client = open(device);
        IBinder echo = client.serviceManager().checkService("echo");
        assertThat(Echo.call(echo, 14)).isEqualTo(14);

        android14.kill();
        Child android10 = lab.androidManager("a10", device);
        assertRecovered(server, client, echo, Row.A10);
        android10.kill();
        for (Row row : List.of(Row.A12, Row.A16, Row.A16, Row.A8, Row.A15_QPR1, Row.A15_QPR2, Row.A11)) {
            host.run(device, row.release);
            assertRecovered(server, client, echo, row);
        }
    }

    @Test
    void aHeldProxyFollowsANewManagerFromTheNextRequestToIt() {
        host.run(device, Row.A14.release);
        ProcessState server = open(device);
        server.serviceManager().addService("echo", new Echo());
        ProcessState client = open(device);
        IBinder echo = client.serviceManager().checkService("echo");

        host.run(device, Row.A10.release);

        assertThat(formatOf(echo)).isEqualTo(Row.A14.format());
        client.serviceManager().listServices();
        assertThat(formatOf(echo)).isEqualTo(Row.A10.format());
    }

    private static WireFormat formatOf(IBinder proxy) {
        try (Parcel request = Parcel.obtain(proxy)) {
            return request.format();
        }
    }

    private static void assertRecovered(ProcessState server, ProcessState client, IBinder echo, Row row)
            throws RemoteException {
        assertThat(client.serviceManager().waitForService("echo", Wait.PATIENCE))
                .isSameAs(echo);
        assertThat(Echo.call(echo, 7)).isEqualTo(7);
        assertThat(client.format()).isEqualTo(row.format());
        assertThat(server.format()).isEqualTo(row.format());
    }

    @Test
    void aClientWithoutAPoolNoticesTheNextOrPreviousRowBeforeItAdds() {
        addAfterEachChange(1, 10);
    }

    @Test
    @Tag("slow")
    void aClientWithoutAPoolNoticesAnyOtherRowBeforeItAdds() {
        addAfterEachChange(2, 3, 4, 5, 6, 7, 8, 9);
    }

    private void addAfterEachChange(int... strides) {
        ProcessState client = open(device);
        Binder service = new Binder();
        List<Row> rows = new ArrayList<>(EnumSet.range(Row.A8, Row.A16));
        rows.set(rows.indexOf(Row.A15), Row.VENDOR_14); // 15 is 14 on the wire.
        assertThat(rows).hasSize(11);
        // Since 11 is prime, each stride visits every row, and all strides together every ordered pair.
        for (int stride : strides) {
            for (int step = 0; step <= rows.size(); step++) {
                Row row = rows.get(step * stride % rows.size());
                host.run(device, row.release);
                client.serviceManager().addService("a", service);
                assertThat(client.format()).isEqualTo(row.format());
                assertThat(client.serviceManager().checkService("a")).isSameAs(service);
            }
        }
    }

    @Test
    void noBinderGoesToAManagerOfUnknownDialect() {
        host.run(device, "16");
        ServiceManager manager = open(device).serviceManager();
        manager.addService("a", new Binder());
        host.run(device, "recorder");

        assertFails(Reason.UNKNOWN_MANAGER, "--android", () -> manager.addService("a", new Binder()));

        host.run(device, "none");
        assertThat(host.child.output()).contains("request ").doesNotContain("OBJ");
    }

    @Test
    void aWaitOutlastsTheAbsenceOfManagerAndService() throws RemoteException {
        ServiceManager manager = open(device).serviceManager();
        assertFails(Reason.NO_MANAGER, "jbinder servicemanager", () -> manager.checkService("late"));
        assertFails(Reason.NO_MANAGER, device.toString(), () -> manager.waitForService("late", Duration.ofMillis(50)));
        CompletableFuture<IBinder> waiting = CompletableFuture.supplyAsync(
                () -> manager.waitForService("late", Duration.ofSeconds(Long.MAX_VALUE)),
                task -> Thread.ofVirtual().start(task));

        host.run(device, "13");
        assertThat(manager.waitForService("late", Duration.ofMillis(50))).isNull();
        ProcessState server = open(device);
        server.startThreadPool();
        server.serviceManager().addService("late", new Echo());

        assertThat(waiting).succeedsWithin(Wait.PATIENCE);
        assertThat(Echo.call(waiting.join(), 1)).isEqualTo(1);
        Thread.currentThread().interrupt();
        assertFails(Reason.OTHER, "Interrupted", () -> manager.getService("never"));
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void notificationsGoOnAndClosedRequestsDoNot() {
        host.run(device, "14");
        ProcessState process = open(device);
        process.startThreadPool();
        ServiceManager manager = process.serviceManager();
        List<String> heard = new CopyOnWriteArrayList<>();
        manager.keepService("closed", new Binder()).close();
        manager.registerForNotifications("kept", (name, service) -> heard.add("closed"))
                .close();
        manager.registerForNotifications("kept", (name, service) -> heard.add(name));
        manager.keepService("kept", new Binder());
        Wait.until("the first manager has told", () -> heard.size() == 1);

        host.run(device, "16");

        Wait.until("the second manager has told", () -> heard.size() == 2);
        assertThat(heard).containsExactly("kept", "kept");
        assertThat(manager.listServices()).containsExactly("kept", "manager");
    }

    @Test
    void theManagerLetsGoOfWhatIsDeadReplacedOrRefused() {
        host.run(device, "14");
        ProcessState server = open(device);
        server.startThreadPool();
        for (int i = 0; i < 3; i++) {
            server.serviceManager().addService("a", new Binder());
            assertThatThrownBy(() -> server.serviceManager().addService("a b", new Binder()))
                    .hasMessageContaining("A-Z a-z 0-9");
        }
        Wait.until("only the last binder is held", () -> server.stats().exportedObjects() == 1);
        server.serviceManager().registerForNotifications("a", (name, service) -> {});

        server.close();

        ServiceManager manager = open(device).serviceManager();
        Wait.until("the name is gone", () -> manager.listServices().equals(List.of("manager")));
        Wait.until(
                "the manager holds nothing",
                () -> lab.booksOf(host.child.pid()).stream()
                        .filter(books -> device.endsWith(books.device()))
                        .allMatch(books -> books.references().isEmpty()));
    }

    /** All in one test, since each has to wait for the managers' 5-second checks. */
    @Test
    void lazyServicesStayWhileHeldAndGoWhenReleased() {
        Path androidDevice = lab.newDevice();
        lab.androidManager("a14", androidDevice);
        host.run(device, "16");
        AtomicInteger idle = new AtomicInteger();
        List<ServiceManager> clients = new ArrayList<>();
        for (Path each : List.of(device, androidDevice)) {
            ProcessState server = open(each);
            server.startThreadPool();
            LazyServiceRegistrar registrar = new LazyServiceRegistrar(server.serviceManager(), idle::incrementAndGet);
            registrar.registerService(new Binder(), "unused");
            registrar.registerService(new Binder(), "used");
            clients.add(open(each).serviceManager());
        }
        host.run(device, "14");
        Child nativeService = lab.on(device).cpp("a14", "manager_client", "0");
        nativeService.send("lazy native");
        List<IBinder> held = new ArrayList<>();
        held.add(clients.getFirst().waitForService("native", Wait.PATIENCE));
        clients.forEach(client -> held.add(client.waitForService("used", Wait.PATIENCE)));

        // The managers look at least once while this lookup uses up its retries.
        long start = System.nanoTime();
        assertThat(clients.getFirst().getService("absent")).isNull();
        assertThat(Duration.ofNanos(System.nanoTime() - start)).isGreaterThanOrEqualTo(Duration.ofSeconds(5));
        assertThat(idle).hasValue(0);
        assertThat(nativeService.isAlive()).isTrue();
        held.forEach(IBinder::releaseProxy);

        Wait.until("both registrars are idle", () -> idle.get() == 2);
        assertThat(nativeService.waitFor()).isZero();
        clients.forEach(client -> assertThat(client.listServices()).containsExactly("manager"));
    }
}
