package io.jbinder.system.interop;

import static io.jbinder.system.interop.Interop.check;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.Deadline;
import io.jbinder.DescriptorsRefusedException;
import io.jbinder.IBinder;
import io.jbinder.OnewaySpaceFullException;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.WireFormat;
import io.jbinder.adb.AdbDevice;
import io.jbinder.examples.IListener;
import io.jbinder.examples.IRoom;
import io.jbinder.examples.ISeat;
import io.jbinder.system.interop.Interop.Method;
import io.jbinder.system.support.Books;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.StandInPhone;
import io.jbinder.system.support.Wait;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Java and libbinder call each other through the real adb, adbd and agent, under Android 14's manager. */
@Tag("adb")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class AdbInteropTest extends CppServiceContract {
    private static final int LATE = Order.DEFAULT + 1;

    @RegisterExtension
    final Lab lab = new Lab();

    private Child adbd;
    private Child cppServer;
    private Child cppClient;
    private AdbDevice phone;
    /** A process on the phone. */
    private ProcessState app;

    private int agent;
    private int agentsPipes;

    @BeforeAll
    void start() throws RemoteException {
        lab.androidManager("a14");
        cppServer = serveCpp("cpp");
        adbd = StandInPhone.plugIn(lab);
        phone = AdbDevice.open();
        cppService = phone.serviceManager().checkService("cpp");
        Interop service = new Interop();
        service.setExtension(new Interop());
        phone.serviceManager().addService("java", service);
        cppClient = lab.cpp("a14", "interop_client", "java");
        app = lab.open();
        app.startThreadPool();
        agent = Method.CALLER.call(cppService, _ -> {}, Parcel::readInt);
        agentsPipes = agentsPipes();
    }

    private Child serveCpp(String name) {
        Child server = lab.cpp("a14", "interop_service", name);
        server.awaitLine("serving");
        return server;
    }

    private IBinder onThePhone(String name, Binder service) {
        app.serviceManager().addService(name, service);
        return phone.serviceManager().checkService(name);
    }

    private int agentsPipes() {
        int pipes = 0;
        for (File fd : new File("/proc/" + agent + "/fd").listFiles()) {
            try {
                if (Files.readSymbolicLink(fd.toPath()).toString().startsWith("pipe:")) pipes++;
            } catch (IOException closedMeanwhile) {
                // Then it is no leak.
            }
        }
        return pipes;
    }

    @AfterEach
    void nothingIsLeftOver() {
        Wait.until("all streams have ended", () -> phone.stats().openStreams() == 0);
        if (phone.isClosed()) return;
        Wait.until("the agent has closed its pipes", () -> agentsPipes() == agentsPipes);
        Wait.until("the agent has freed its buffers", () -> agentsBooks().deliveredBuffers() == 0);
    }

    private Books agentsBooks() {
        return lab.booksOf(agent).getFirst();
    }

    @AfterAll
    void close() {
        if (phone != null) phone.close();
    }

    @Test
    void basics() throws Exception {
        assertThat(phone.name()).isEqualTo(StandInPhone.SERIAL);
        assertThat(phone.format()).isEqualTo(WireFormat.parse("14"));
        assertThat(phone.serviceManager().listServices()).contains("cpp", "java");
        assertThat(phone.serviceManager().checkService("absent")).isNull();
        assertThat(phone.serviceManager().checkService("cpp")).isSameAs(cppService);
        assertThat(cppService.pingBinder()).isTrue();
        assertThat(cppService.getDebugPid()).isEqualTo(cppServer.pid());
        assertThat(cppService.getExtension().getInterfaceDescriptor()).isEqualTo(Interop.DESCRIPTOR);
        IBinder manager = phone.getContextObject();
        assertThat(Method.ECHO_BINDER.call(
                        cppService, data -> data.writeStrongBinder(manager), Parcel::readStrongBinder))
                .isSameAs(manager);
    }

    @Test
    void theAgentListensOnNothing() throws IOException {
        List<String> sockets = new ArrayList<>();
        for (File fd : new File("/proc/" + agent + "/fd").listFiles()) {
            String target = Files.readSymbolicLink(fd.toPath()).toString();
            if (target.startsWith("socket:")) sockets.add(fd.getName());
        }
        assertThat(sockets).containsExactlyInAnyOrder("0", "1", "2");
        assertThat(Path.of("/data/local/tmp")).isEmptyDirectory();
    }

    @ParameterizedTest(name = "{0}")
    @ValueSource(
            strings = {"basics", "values", "binders", "pipes", "large", "identity", "nesting", "extension", "stability"
            })
    void cppCallsJava(String check) {
        check(cppClient, check);
    }

    /** The check gets past every exception, and stops at the status, which Java on the phone cannot send. */
    @Test
    void cppGetsOurExceptionsButNotOurStatuses() {
        cppClient.send("exceptions");
        assertThat(cppClient.awaitLine("exceptions: ")).endsWith("failing.send() == BAD_VALUE");
    }

    @Test
    void statusReplies() throws Exception {
        for (int status : new int[] {-1, -2, -12, -17, -19, -22, -38, -61, -75, 0x80000008, 0x80000000, -12345}) {
            assertThatExceptionOfType(BinderStatusException.class)
                    .isThrownBy(() -> Method.FAIL.call(cppService, data -> data.writeInt(status)))
                    .satisfies(failure -> assertThat(failure.status()).isEqualTo(status));
        }
        try (Parcel data = Parcel.obtain(cppService)) {
            assertThat(cppService.transact(999, data, null, 0)).isFalse();
            data.writeByteArray(new byte[1_045_000]);
            assertThatThrownBy(() -> cppService.transact(1, data, null, 0))
                    .isInstanceOf(TransactionTooLargeException.class);
        }
    }

    @Test
    void nestedCallbacksRunOnTheCallersThread() throws Exception {
        Interop callback = new Interop();
        assertThat(Interop.nest(cppService, callback, 40)).isEqualTo(40);
        assertThat(callback.nestedOn).hasSize(20).containsOnly(Thread.currentThread());
    }

    @Test
    void generatedCodeCallsAndIsCalledBack() throws Exception {
        IRoom room = IRoom.Stub.asInterface(onThePhone("room", new IRoom.Stub() {
            @Override
            public ISeat connect(IListener listener) {
                return new ISeat.Stub() {
                    @Override
                    public void say(String text) throws RemoteException {
                        listener.hear(text);
                        listener.asBinder().releaseProxy();
                    }
                };
            }
        }));
        CompletableFuture<String> heard = new CompletableFuture<>();
        ISeat seat = room.connect(new IListener.Stub() {
            @Override
            public void hear(String text) {
                heard.complete(text);
            }
        });
        seat.say("hello");
        assertThat(heard.get()).isEqualTo("hello");
    }

    @Test
    void shellCommandsRunBothWays() throws Exception {
        ParcelFileDescriptor[] output = ParcelFileDescriptor.createPipe();
        CompletableFuture<Integer> exit = new CompletableFuture<>();
        try (ParcelFileDescriptor in = Interop.pipeOf("typed");
                ParcelFileDescriptor out = output[1]) {
            cppService.shellCommand(in, out, out, new String[0], exit::complete);
        }
        assertThat(Interop.readToEnd(output[0])).isEqualTo("typed");
        assertThat(exit.get()).isZero();
        Child client = lab.cpp("a14", "interop_client", "java");
        check(client, "shell");
        client.kill();
    }

    /** As the package installer reads an APK. */
    @Test
    void filesTravelAsStreamsAndAreCompleteWhenTheCallReturns(@TempDir Path folder) throws Exception {
        byte[] content = new byte[2_000_000];
        new Random(3).nextBytes(content);
        IBinder copier = onThePhone("copier", new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                try (InputStream in = new ParcelFileDescriptor.AutoCloseInputStream(data.readFileDescriptor());
                        OutputStream out = new ParcelFileDescriptor.AutoCloseOutputStream(data.readFileDescriptor())) {
                    return in.transferTo(out) > 0;
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            }
        });
        Path copy = folder.resolve("copy");
        try (var in = ParcelFileDescriptor.open(
                        Files.write(folder.resolve("apk"), content), ParcelFileDescriptor.MODE_READ_ONLY);
                var out = ParcelFileDescriptor.open(copy, ParcelFileDescriptor.parseMode("wt"));
                Parcel data = Parcel.obtain(copier)) {
            data.writeFileDescriptor(in);
            data.writeFileDescriptor(out);
            assertThat(copier.transact(1, data, null, 0)).isTrue();
            assertThat(Files.size(copy)).isEqualTo(content.length);
        }
        assertThat(Files.mismatch(copy, folder.resolve("apk"))).isEqualTo(-1);
    }

    @Test
    void aSocketFromThePhoneIsRefusedByName() throws Exception {
        ParcelFileDescriptor[] pair = ParcelFileDescriptor.createSocketPair();
        try (ParcelFileDescriptor socket = pair[0];
                var _ = pair[1];
                Parcel data = Parcel.obtain()) {
            IBinder service = onThePhone("sockets", new Binder() {
                @Override
                protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                    reply.writeFileDescriptor(socket);
                    return true;
                }
            });
            assertThatThrownBy(() -> service.transact(1, data, null, 0))
                    .isInstanceOf(DescriptorsRefusedException.class)
                    .hasMessageContaining("cannot carry a socket");
        }
    }

    @Test
    void aStuckServiceStopsNobodyElseAndLosesNoOnewayCall() throws Exception {
        Semaphore gate = new Semaphore(0);
        AtomicInteger inOrder = new AtomicInteger();
        IBinder stuck = onThePhone("stuck", new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                gate.acquireUninterruptibly();
                gate.release();
                return (flags & FLAG_ONEWAY) == 0 || inOrder.compareAndSet(code - 1, code);
            }
        });
        int sent = 0;
        try (Parcel data = Parcel.obtain(stuck)) {
            try (var _ = Deadline.after(Duration.ofMillis(300))) {
                assertThatThrownBy(() -> stuck.transact(1, data, null, 0))
                        .isInstanceOf(TransactionTimeoutException.class);
            }
            data.writeByteArray(new byte[50_000]);
            while (sent < 100) {
                stuck.transact(sent + 1, data, null, IBinder.FLAG_ONEWAY);
                sent++;
            }
        } catch (OnewaySpaceFullException full) {
            assertThat(cppService.pingBinder()).isTrue();
        } finally {
            gate.release();
        }
        int delivered = sent;
        assertThat(delivered).isBetween(5, 11);
        Wait.until("each call that returned has run, in order", () -> inOrder.get() == delivered);
    }

    @Test
    @Tag("slow")
    void aThousandOnewayCallsKeepTheirOrderBothWays() throws Exception {
        for (int i = 0; i < 1000; i++) {
            int next = i;
            Method.NOTE.post(cppService, data -> data.writeInt(next));
        }
        Wait.until("all have arrived in order", () -> Interop.notes(cppService) == 1000);
        check(cppClient, "oneway");
    }

    @Test
    void moreCallersThanTheLimitEachGetTheirOwnReply() throws Exception {
        try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
            List<Future<Integer>> sums = new ArrayList<>();
            for (int i = 0; i < 100; i++) {
                int[] terms = {i, 1000};
                sums.add(threads.submit(() -> Method.ADD.call(
                        cppService,
                        data -> {
                            for (int term : terms) data.writeInt(term);
                        },
                        Parcel::readInt)));
            }
            for (int i = 0; i < 100; i++) assertThat(sums.get(i).get()).isEqualTo(1000 + i);
        }
    }

    @Test
    void aServicesDeathIsHeard() throws Exception {
        serveCpp("mortal");
        IBinder service = phone.serviceManager().checkService("mortal");
        CompletableFuture<Object> died = new CompletableFuture<>();
        service.linkToDeath(() -> died.complete(service), 0);
        assertThatThrownBy(() -> Method.DIE.call(service, _ -> {})).isInstanceOf(DeadObjectException.class);
        died.get();
        assertThat(service.isBinderAlive()).isFalse();
        assertThatThrownBy(() -> service.linkToDeath(() -> {}, 0)).isInstanceOf(DeadObjectException.class);
    }

    /** What stays is the C++ service, the manager, and our service with its extension. */
    @Test
    @Order(LATE)
    void whatNobodyHoldsIsLetGoOnBothSides() throws Exception {
        for (int i = 0; i < 20; i++) {
            Method.MAKE_BINDER.call(cppService, data -> data.writeBoolean(true), Parcel::readStrongBinder);
            Method.ECHO_BINDER.call(cppService, data -> data.writeStrongBinder(new Binder()));
        }
        Wait.until("the host has let go", () -> {
            System.gc();
            return phone.stats().equals(new AdbDevice.Stats(1, 2, 0));
        });
        Wait.until("the agent has let go", () -> agentsBooks().references().size() == 2);
        assertThat(agentsBooks().nodes()).hasSizeLessThanOrEqualTo(2);
    }

    @Test
    @Order(LATE + 1)
    void aPulledCableIsADeathOnBothSidesAndEndsTheAgent() throws Exception {
        CompletableFuture<Object> died = new CompletableFuture<>();
        cppService.linkToDeath(() -> died.complete(cppService), 0);
        Method.WATCH.call(cppService, data -> data.writeStrongBinder(new Binder()));

        adbd.kill();

        died.get();
        cppServer.awaitLine("client died");
        assertThatThrownBy(() -> Interop.nest(cppService, null, 0)).isInstanceOf(DeadObjectException.class);
        assertThatThrownBy(() -> phone.serviceManager().listServices())
                .isInstanceOf(BinderException.class)
                .hasMessageContaining("Check the cable");
        StandInPhone.awaitNoAgent();
    }
}
