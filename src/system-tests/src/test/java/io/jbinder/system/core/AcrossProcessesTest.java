package io.jbinder.system.core;

import static io.jbinder.system.core.Calls.call;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderStatusException;
import io.jbinder.IBinder;
import io.jbinder.IInterface;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.ServiceSpecificException;
import io.jbinder.WireFormat;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Our manager, a service and a client as three JVMs. */
@Tag("rust")
class AcrossProcessesTest {
    @RegisterExtension
    static final Lab lab = new Lab();

    private static ProcessState client;
    private static IBinder sampler;
    private static int samplerPid;

    @BeforeAll
    static void start() {
        lab.ourManager(WireFormat.DEFAULT);
        client = lab.open();
        client.startThreadPool();
        Sampler.Started started = Sampler.start(lab, client);
        sampler = started.proxy();
        samplerPid = started.pid();
    }

    private static String readAll(ParcelFileDescriptor file) throws IOException {
        try (var in = new ParcelFileDescriptor.AutoCloseInputStream(file)) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    @Test
    void valuesArriveWhole() throws Exception {
        byte[] large = new byte[900_001];
        new Random(1).nextBytes(large);
        String text = "größe 😀".repeat(500);
        Object[] echoed = call(
                sampler,
                Sampler.ECHO,
                data -> {
                    data.writeLong(Long.MIN_VALUE);
                    data.writeDouble(0.1);
                    data.writeString(text);
                    data.writeStringArray(new String[] {null, ""});
                    data.writeIntArray(null);
                    data.writeStrongBinder(null);
                    data.writeByteArray(large);
                },
                reply -> new Object[] {
                    reply.readLong(),
                    reply.readDouble(),
                    reply.readString(),
                    reply.createStringArray(),
                    reply.createIntArray(),
                    reply.readStrongBinder(),
                    Arrays.equals(reply.createByteArray(), large)
                });
        assertThat(echoed).containsExactly(Long.MIN_VALUE, 0.1, text, new String[] {null, ""}, null, null, true);
    }

    @Test
    void theServiceKnowsItsCallerAndCanSetThatAside() throws Exception {
        int pid = (int) ProcessHandle.current().pid();
        int uid = Binder.getCallingUid();
        long token = Binder.setCallingWorkSourceUid(1234);
        try {
            assertThat(call(sampler, Sampler.IDENTIFY, data -> {}, Parcel::createIntArray))
                    .containsExactly(pid, samplerPid, pid, uid, 1234);
        } finally {
            Binder.restoreCallingWorkSource(token);
        }
        assertThat(call(sampler, Sampler.IDENTIFY, data -> {}, Parcel::createIntArray))
                .endsWith(-1);
    }

    private static void provoke(String how) throws RemoteException {
        call(sampler, Sampler.THROW, data -> data.writeString(how), reply -> null);
    }

    @Test
    void failuresReachTheCaller() throws Exception {
        assertThatThrownBy(() -> provoke("security"))
                .isInstanceOf(SecurityException.class)
                .hasMessage("not you");
        assertThatThrownBy(() -> provoke("specific"))
                .isInstanceOfSatisfying(
                        ServiceSpecificException.class,
                        thrown -> assertThat(thrown.errorCode).isEqualTo(42));
        assertThatThrownBy(() -> provoke("status"))
                .isInstanceOf(BinderStatusException.class)
                .hasMessageContaining("BAD_INDEX");
        assertThatThrownBy(() -> provoke("other")).hasMessageContaining("UNKNOWN_ERROR");
        try (Parcel data = Parcel.obtain()) {
            assertThat(sampler.transact(999, data, null, 0)).isFalse();
        }
    }

    @Test
    void onewayCallsArriveInOrder() throws Exception {
        for (int i = 0; i < 1000; i++) {
            int number = i;
            Calls.send(sampler, Sampler.RECORD, data -> data.writeInt(number));
        }
        Wait.until("all are handled", () -> recorded().length == 1000);
        assertThat(recorded()).isEqualTo(IntStream.range(0, 1000).toArray());
    }

    private static int[] recorded() {
        try {
            return call(sampler, Sampler.RECORDED, data -> {}, Parcel::createIntArray);
        } catch (RemoteException failure) {
            throw new AssertionError(failure);
        }
    }

    @Test
    void callbacksNestOnAProcessWithoutAPool() throws Exception {
        ProcessState poolless = lab.open();
        IBinder proxy = poolless.serviceManager().getService("sampler");
        assertThat(Sampler.bounce(proxy, 20, new Sampler())).isEqualTo(20);
        assertThatThrownBy(() -> Sampler.bounce(proxy, 10_000, new Sampler())).isInstanceOf(RemoteException.class);
        assertThat(Sampler.bounce(proxy, 3, new Sampler())).isEqualTo(3);
        poolless.close();
    }

    @Test
    void objectsKeepTheirIdentity() throws Exception {
        Binder own = new Binder();
        IInterface face = () -> own;
        own.attachInterface(face, "own");
        IBinder home = call(sampler, Sampler.ECHO, data -> data.writeStrongBinder(own), Parcel::readStrongBinder);
        assertThat(home).isSameAs(own);
        assertThat(home.queryLocalInterface("own")).isSameAs(face);
        assertThat(sampler.queryLocalInterface(Calls.DESCRIPTOR)).isNull();
        assertThat(client.serviceManager().checkService("sampler")).isSameAs(sampler);
        assertThat(call(sampler, Sampler.IS_SELF, data -> data.writeStrongBinder(sampler), Parcel::readBoolean))
                .isTrue();
        IBinder manager = client.getContextObject();
        assertThat(call(sampler, Sampler.ECHO, data -> data.writeStrongBinder(manager), Parcel::readStrongBinder))
                .isSameAs(manager);
    }

    @Test
    void aHandlerCanPassOnItsRequestAndTheReply() throws Exception {
        Binder next = Calls.service((data, reply) -> reply.writeBoolean(data.readStrongBinder() instanceof Binder));
        assertThat(call(sampler, Sampler.FORWARD, data -> data.writeStrongBinder(next), Parcel::readBoolean))
                .isTrue();
    }

    @Test
    void aReturnedPipeReachesItsEnd() throws Exception {
        ParcelFileDescriptor pipe = call(
                sampler, Sampler.OPEN_PIPE, data -> {}, reply -> reply.readTypedObject(ParcelFileDescriptor.CREATOR));
        assertThat(readAll(pipe)).isEqualTo("from afar");
    }

    @Test
    void everyObjectAnswersTheSpecialCodes() throws Exception {
        assertThat(sampler.pingBinder()).isTrue();
        assertThat(sampler.getInterfaceDescriptor()).isEqualTo(Calls.DESCRIPTOR);
        assertThat(sampler.getDebugPid()).isEqualTo(samplerPid);
        assertThat(sampler.getExtension().getInterfaceDescriptor()).isEqualTo("extension");
        assertThat(sampler.getExtension().getExtension()).isNull();
        try (Parcel data = Parcel.obtain()) {
            assertThat(sampler.transact(IBinder.SYSPROPS_TRANSACTION, data, null, 0))
                    .isTrue();
        }
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        sampler.dump(pipe[1], new String[] {"a", "b"});
        sampler.dumpAsync(pipe[1], null);
        pipe[1].close();
        assertThat(readAll(pipe[0])).isEqualTo("dump of a,bdump of ");
    }

    @Test
    void aShellCommandGetsItsStreamsAndReportsItsResult() throws Exception {
        ParcelFileDescriptor[] output = ParcelFileDescriptor.createPipe();
        CompletableFuture<Integer> result = new CompletableFuture<>();
        try (ParcelFileDescriptor out = output[1];
                ParcelFileDescriptor in = call(
                        sampler,
                        Sampler.OPEN_PIPE,
                        data -> {},
                        reply -> reply.readTypedObject(ParcelFileDescriptor.CREATOR))) {
            sampler.shellCommand(in, out, out, new String[] {"x", "y"}, result::complete);
        }
        assertThat(readAll(output[0])).isEqualTo("from afar");
        assertThat(result.get(90, TimeUnit.SECONDS)).isEqualTo(2);
    }

    @Test
    void anObjectLivesJustAsLongAsThePeerHoldsIt() throws Exception {
        WeakReference<Binder> watched = handOverFreshObject();
        System.gc();
        assertThat(watched.get()).isNotNull();
        call(sampler, Sampler.HOLD, data -> data.writeStrongBinder(null), reply -> null);
        Wait.until("it is collected", () -> {
            System.gc();
            return watched.get() == null;
        });
    }

    private static WeakReference<Binder> handOverFreshObject() throws RemoteException {
        Binder object = new Binder();
        call(sampler, Sampler.HOLD, data -> data.writeStrongBinder(object), reply -> null);
        return new WeakReference<>(object);
    }

    @Test
    void whatBelongsToAnotherDeviceOrFormatIsRefused() {
        IBinder foreign = lab.open().serviceManager().getService("sampler");
        assertThatThrownBy(() -> call(sampler, Sampler.ECHO, data -> data.writeStrongBinder(foreign), reply -> null))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(lab.device().toString());
        try (Parcel data = Parcel.obtain(WireFormat.parse("10"))) {
            data.writeInterfaceToken(Calls.DESCRIPTOR);
            assertThatThrownBy(() -> sampler.transact(Sampler.ECHO, data, null, 0))
                    .hasMessageContainingAll("Android 10", "Android 14", "Parcel.obtain(target)");
        }
    }
}
