package io.jbinder.system.interop;

import static io.jbinder.system.interop.Interop.check;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.WireFormat;
import io.jbinder.system.interop.Interop.Method;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Java and libbinder call each other. No Java process is told which release it will meet. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class InteropContract extends CppServiceContract {
    @RegisterExtension
    final Lab lab = new Lab();

    private final String release;
    private final boolean ourManager;

    ProcessState javaServer;
    Child cppServer;
    Child cppClient;

    /** It has no thread pool, and holds {@link #cppService}. */
    private ProcessState javaClient;

    InteropContract(String release, boolean ourManager) {
        this.release = release;
        this.ourManager = ourManager;
    }

    @BeforeAll
    void start() {
        if (ourManager) lab.ourManager(format());
        else lab.androidManager(release);
        cppServer = serveCpp("cpp");
        Interop service = new Interop();
        service.setExtension(new Interop());
        javaServer = serveJava("java", service);
        cppClient = lab.cpp(release, "interop_client", "java");
        javaClient = lab.open();
        cppService = javaClient.serviceManager().checkService("cpp");
    }

    WireFormat format() {
        return WireFormat.parse(release.substring(1));
    }

    private Child serveCpp(String name) {
        Child server = lab.cpp(release, "interop_service", name);
        server.awaitLine("serving");
        return server;
    }

    private ProcessState serveJava(String name, Binder service) {
        ProcessState server = lab.open();
        server.serviceManager().addService(name, service);
        server.startThreadPool();
        return server;
    }

    private String android(String program, String... args) {
        return lab.peer(release, program, args).succeed();
    }

    @Test
    void androidsServiceCommand() {
        assertThat(android("service", "list"))
                .contains("\tjava: [jbinder.test.IInterop]", "\tcpp: [jbinder.test.IInterop]");
        assertThat(android("service", "check", "java")).isEqualTo("Service java: found\n");
        assertThat(android("service", "check", "absent")).isEqualTo("Service absent: not found\n");
        assertThat(android("service", "call", "java", "1", "i32", "-2", "i32", "44"))
                .containsPattern("^Result: Parcel\\(\\s*00000000 0000002a ");
    }

    @Test
    void androidsDumpsys() {
        assertThat(android("dumpsys", "-l")).contains("\n  cpp\n", "\n  java\n");
        assertThat(android("dumpsys", "-t", "60", "java", "a", "b c")).isEqualTo("dump of Java: [a] [b c]\n");
    }

    /** The checks are in {@code interop_client.cpp}. */
    @ParameterizedTest(name = "{0}")
    @ValueSource(strings = {"basics", "values", "binders", "pipes", "exceptions", "oneway", "large", "identity"})
    void cppCallsJava(String check) {
        check(cppClient, check);
    }

    @Test
    void javaCallsBackIntoCppThatHasNoPoolThenRunsItsShellCommand() {
        Child client = lab.cpp(release, "interop_client", "java");
        check(client, "nesting");
        check(client, "shell");
        client.kill();
    }

    @Test
    void basics() throws Exception {
        assertThat(javaClient.format()).isEqualTo(format());
        assertThat(javaClient.serviceManager().listServices()).contains("cpp", "java");
        assertThat(cppService.pingBinder()).isTrue();
        assertThat(cppService.getInterfaceDescriptor()).isEqualTo(Interop.DESCRIPTOR);
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        try (ParcelFileDescriptor out = pipe[1]) {
            cppService.dump(out, new String[] {"a", "ü"});
        }
        assertThat(Interop.readToEnd(pipe[0])).isEqualTo("dump of C++: [a] [ü]");
    }

    @Test
    void cppCallsBackIntoJavaThatHasNoPool() throws Exception {
        Interop callback = new Interop();
        assertThat(Interop.nest(cppService, callback, 40)).isEqualTo(40);
        assertThat(callback.nestedOn).hasSize(20).containsOnly(Thread.currentThread());
        assertThat(javaClient.stats().poolThreads()).isZero();
    }

    @Test
    void statusReplies() throws Exception {
        assertThatExceptionOfType(BinderStatusException.class)
                .isThrownBy(() -> Method.FAIL.call(cppService, data -> data.writeInt(-22)))
                .matches(failure -> failure.status() == BinderStatusException.BAD_VALUE)
                .withMessageContaining("BAD_VALUE");
        try (Parcel data = Parcel.obtain(cppService)) {
            data.writeInterfaceToken("jbinder.test.IOther");
            assertThatExceptionOfType(BinderStatusException.class)
                    .isThrownBy(() -> cppService.transact(Method.ADD.code(), data, null, 0))
                    .withMessageContaining("BAD_TYPE");
            assertThat(cppService.transact(999, data, null, 0)).isFalse();
        }
    }

    @Test
    void oneway() throws Exception {
        try {
            for (int i = 0; i < 1000; i++) {
                int next = i;
                Method.NOTE.post(cppService, data -> data.writeInt(next));
            }
            Wait.until("all have arrived in order", () -> Interop.notes(cppService) == 1000);
        } finally {
            javaClient.threadState().detach();
        }
    }

    @Test
    void identityAndWorkSource() throws Exception {
        int pid = (int) ProcessHandle.current().pid();
        assertThat(caller()).containsExactly(pid, 0, -1);
        long token = Binder.setCallingWorkSourceUid(4321);
        assertThat(caller()).containsExactly(pid, 0, 4321);
        Binder.restoreCallingWorkSource(token);
        assertThat(caller()).containsExactly(pid, 0, -1);
    }

    private List<Integer> caller() throws RemoteException {
        return Method.CALLER.call(
                cppService, data -> {}, reply -> List.of(reply.readInt(), reply.readInt(), reply.readInt()));
    }

    @Test
    void shellCommand() throws Exception {
        IBinder service = javaServer.serviceManager().checkService("cpp");
        ParcelFileDescriptor[] output = ParcelFileDescriptor.createPipe();
        ParcelFileDescriptor[] errors = ParcelFileDescriptor.createPipe();
        AtomicInteger exit = new AtomicInteger(-1);
        try (ParcelFileDescriptor in = Interop.pipeOf("typed");
                ParcelFileDescriptor out = output[1];
                ParcelFileDescriptor err = errors[1]) {
            service.shellCommand(in, out, err, new String[] {"one", "twö"}, exit::set);
        }
        assertThat(Interop.readToEnd(output[0])).isEqualTo("typed");
        assertThat(Interop.readToEnd(errors[0])).isEqualTo("[one][twö]");
        Wait.until("the exit code comes", () -> exit.get() == 2);
    }

    @Test
    void javaHearsOfTheDeathOfACppService() throws Exception {
        Child server = serveCpp("mortal");
        IBinder service = javaServer.serviceManager().checkService("mortal");
        AtomicInteger deaths = new AtomicInteger();
        service.linkToDeath(deaths::incrementAndGet, 0);

        assertThatThrownBy(() -> Method.DIE.call(service, data -> {})).isInstanceOf(DeadObjectException.class);

        Wait.until("the recipient is told", () -> deaths.get() == 1);
        Wait.until("the manager is told", () -> javaClient.serviceManager().checkService("mortal") == null);
        assertThat(service.isBinderAlive()).isFalse();
        assertThat(server.waitFor()).isEqualTo(128 + 9);
    }

    @Test
    void cppHearsOfTheDeathOfAJavaClient() throws Exception {
        try (ProcessState client = lab.open()) {
            Method.WATCH.call(
                    client.serviceManager().checkService("cpp"), data -> data.writeStrongBinder(new Binder()));
            assertThat(cppServer.output()).doesNotContain("client died");
        }
        cppServer.awaitLine("client died");
    }

    @Test
    void javaHearsOfTheDeathOfACppClient() {
        Interop service = new Interop();
        serveJava("watcher", service);
        Child client = lab.cpp(release, "interop_client", "watcher");
        check(client, "watching");
        assertThat(service.deaths).hasValue(0);
        client.kill();
        Wait.until("the recipient is told", () -> service.deaths.get() == 1);
    }

    @Test
    void cppHearsOfTheDeathOfAJavaService() {
        ProcessState server = serveJava("closing", new Interop());
        Child client = lab.cpp(release, "interop_client", "closing");
        check(client, "watching");
        server.close();
        client.awaitLine("service died");
        check(client, "dead");
    }
}
