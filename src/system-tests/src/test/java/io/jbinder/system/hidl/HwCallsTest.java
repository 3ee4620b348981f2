package io.jbinder.system.hidl;

import static io.jbinder.system.hidl.Samples.INTERFACE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BinderStatusException;
import io.jbinder.CallObserver;
import io.jbinder.Deadline;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.driver.BufferObject;
import io.jbinder.hidl.HwBinder;
import io.jbinder.hidl.HwBlob;
import io.jbinder.hidl.HwInternals;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.HwProcessState;
import io.jbinder.hidl.IHwBinder;
import io.jbinder.hidl.NativeHandle;
import io.jbinder.system.hidl.Samples.Kind;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What only our own two ends can show: malformed calls, early replies, sizes and threads. */
class HwCallsTest {
    @RegisterExtension
    static final Lab lab = new Lab();

    private static HwProcessState server;
    private static HwProcessState client;

    private interface Handler {
        void handle(HwParcel request, HwParcel reply) throws RemoteException;
    }

    @BeforeAll
    static void start() {
        HwLab.manager(lab);
        server = lab.openHw();
        server.startThreadPool();
        client = lab.openHw();
    }

    private static IHwBinder publish(HwBinder service) throws RemoteException {
        server.serviceManager().addService("default", service);
        return client.serviceManager().getService(INTERFACE, "default");
    }

    private static HwBinder object(Handler handler) {
        return new HwBinder(INTERFACE) {
            @Override
            protected void onTransact(int code, HwParcel request, HwParcel reply, int flags) throws RemoteException {
                request.enforceInterface(INTERFACE);
                reply.writeStatus(HwParcel.STATUS_SUCCESS);
                handler.handle(request, reply);
            }
        };
    }

    private static void assertRefused(IHwBinder service, String token, int code, Consumer<HwParcel> in, int status) {
        assertThatThrownBy(() -> HwLab.call(service, token, code, in, _ -> 0))
                .isInstanceOfSatisfying(
                        BinderStatusException.class,
                        refusal -> assertThat(refusal.status()).isEqualTo(status));
    }

    @Test
    void anObserverSeesBothDirectionsAndAnEarlyReply() throws Exception {
        List<CallObserver.Call> seen = new CopyOnWriteArrayList<>();
        HwBinder light = new HwBinder("test.light@1.0::ILight") {
            @Override
            public String getTransactionName(int code) {
                return "turnOn";
            }

            @Override
            protected void onTransact(int code, HwParcel request, HwParcel reply, int flags) {
                reply.writeStatus(HwParcel.STATUS_SUCCESS);
                reply.send();
            }
        };
        try (HwProcessState hal = HwProcessState.open(lab.device(), 2, seen::add);
                HwProcessState user = HwProcessState.open(lab.device(), 2, seen::add);
                HwParcel request = new HwParcel()) {
            hal.startThreadPool();
            hal.serviceManager().addService("default", light);
            IHwBinder proxy = user.serviceManager().getService("test.light@1.0::ILight", "default");
            request.writeInterfaceToken("test.light@1.0::ILight", "turnOn");
            proxy.transact(1, request, null, 0);

            assertThat(hal.shutdown(Wait.PATIENCE)).isTrue();

            assertThat(seen.stream().filter(call -> call.name().equals("ILight.turnOn")))
                    .map(call -> call.isIncoming() + " " + call.outcome() + " " + call.replySize())
                    .containsExactlyInAnyOrder("true OK 4", "false OK 4");
            assertThatThrownBy(() -> proxy.transact(1, request, null, 0)).hasMessageStartingWith("ILight.turnOn: ");
        }
    }

    @Test
    void aMalformedCallGetsAnErrorAndLeavesNothing() throws Exception {
        Samples samples = new Samples();
        IHwBinder service = publish(samples);
        Consumer<HwParcel> handles = request -> samples.write(Kind.HANDLE, request);
        int bad = BinderStatusException.BAD_VALUE;
        assertRefused(service, INTERFACE + "x", Kind.HANDLE.code(), handles, BinderStatusException.BAD_TYPE);
        assertRefused(service, INTERFACE, 99, handles, BinderStatusException.UNKNOWN_TRANSACTION);
        for (Kind kind : List.of(Kind.STRINGS, Kind.VECTORS, Kind.ROWS, Kind.MEMORY)) {
            assertRefused(service, INTERFACE, kind.code(), handles, bad);
        }
        for (int count : new int[] {-1, 1, 1 << 30}) {
            assertRefused(service, INTERFACE, Kind.VECTORS.code(), in -> in.writeVector(count, new HwBlob(0)), bad);
            assertRefused(service, INTERFACE, Kind.STRINGS.code(), in -> in.writeVector(count, new HwBlob(1)), bad);
        }
        // A buffer object that the driver is not told of, and so still has the sender's address.
        Consumer<HwParcel> unlisted = in -> BufferObject.put(
                HwInternals.payloadOf(in).put(BufferObject.SIZE), 0x1000, 16, BufferObject.NO_PARENT, 0);
        assertRefused(service, INTERFACE, Kind.STRINGS.code(), unlisted, bad);
        // A handle with no descriptor array, whose number would name the service's own standard input.
        HwBlob numbers = new HwBlob(16);
        numbers.putInt32Array(0, new int[] {12, 1, 0, 0});
        Consumer<HwParcel> untranslated = in -> {
            in.writeNativeHandle(null);
            in.writeInt64(16);
            in.writeBuffer(numbers);
            in.writeInt64Vector(new long[4]);
        };
        assertRefused(service, INTERFACE, Kind.HANDLE.code(), untranslated, bad);

        assertThat(HwLab.call(service, INTERFACE, Kind.HANDLE.code(), handles, HwParcel::readString))
                .isEqualTo(Kind.HANDLE.text);
    }

    @Test
    void aHandleIsClosedWithItsRequestEvenIfTheHandlerFails() throws Exception {
        CompletableFuture<NativeHandle> seen = new CompletableFuture<>();
        IHwBinder service = publish(object((request, _) -> {
            seen.complete(request.readNativeHandle());
            request.readString();
        }));
        try (NativeHandle handle = Samples.handle()) {
            assertRefused(service, INTERFACE, 1, in -> in.writeNativeHandle(handle), BinderStatusException.BAD_VALUE);
        }
        assertThatThrownBy(() -> seen.join().getFileDescriptors().getFirst().getFd())
                .hasMessageContaining("closed");
    }

    @Test
    void sendAnswersWhileTheHandlerGoesOn() throws Exception {
        CompletableFuture<Void> answered = new CompletableFuture<>();
        CompletableFuture<String> readLater = new CompletableFuture<>();
        IHwBinder service = publish(object((request, reply) -> {
            reply.writeString("early");
            reply.send();
            answered.join();
            readLater.complete(
                    request.readString() + " " + server.serviceManager().listByInterface(INTERFACE));
        }));
        try (var _ = Deadline.after(Wait.PATIENCE)) {
            assertThat(HwLab.call(service, INTERFACE, 1, in -> in.writeString("kept"), HwParcel::readString))
                    .isEqualTo("early");
        } finally {
            answered.complete(null);
        }
        assertThat(readLater).succeedsWithin(Wait.PATIENCE).isEqualTo("kept [default]");
    }

    @Test
    void aNestedHandlerMayCallOutAfterSend() throws Exception {
        IHwBinder service = publish(object((request, reply) -> reply.writeString(
                HwLab.call(request.readStrongBinder(), INTERFACE, 1, _ -> {}, HwParcel::readString))));
        CompletableFuture<String> afterwards = new CompletableFuture<>();
        HwBinder callback = object((_, reply) -> {
            reply.writeString("inner");
            reply.send();
            afterwards.complete(service.interfaceDescriptor());
        });
        assertThat(HwLab.call(service, INTERFACE, 1, in -> in.writeStrongBinder(callback), HwParcel::readString))
                .isEqualTo("inner");
        assertThat(afterwards).isCompletedWithValue(INTERFACE);
    }

    @Test
    void manyBuffersGoWholeAndTooManyAreRefusedByName() throws Exception {
        IHwBinder service = publish(object((request, reply) -> {
            request.readStrongBinder();
            reply.writeStringVector(request.readStringVector());
        }));
        List<String> words = IntStream.range(0, 2000).mapToObj(i -> "word " + i).toList();
        // Handle 0 is not in the driver's table, so it must not shift the indexes of the parents after it.
        Consumer<HwParcel> many = in -> {
            in.writeStrongBinder(client.getContextObject());
            in.writeStringVector(words);
        };
        FutureTask<List<String>> echo =
                new FutureTask<>(() -> HwLab.call(service, INTERFACE, 1, many, HwParcel::readStringVector));
        Thread.ofVirtual().start(echo);
        assertThat(echo.get()).isEqualTo(words);

        assertThatThrownBy(() -> HwLab.call(service, INTERFACE, 1, in -> in.writeInt8Vector(new byte[2 << 20]), _ -> 0))
                .isInstanceOf(TransactionTooLargeException.class)
                .hasMessageContaining("of 2097");
    }

    @Test
    void aReplyThatComesTooLateLeavesNoDescriptor() throws Exception {
        CompletableFuture<Void> gaveUp = new CompletableFuture<>();
        IHwBinder service = publish(object((_, reply) -> {
            gaveUp.join();
            new Samples().write(Kind.MEMORY, reply);
        }));
        try (var _ = Deadline.after(Duration.ofMillis(500))) {
            assertThatThrownBy(() -> HwLab.call(service, INTERFACE, 1, _ -> {}, _ -> 0))
                    .isInstanceOf(TransactionTimeoutException.class);
        } finally {
            gaveUp.complete(null);
        }
    }
}
