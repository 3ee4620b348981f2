package io.jbinder.adb;

import static io.jbinder.adb.ScriptedPhone.inBackground;
import static io.jbinder.adb.ScriptedPhone.replyTo;
import static io.jbinder.adb.ScriptedPhone.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.Deadline;
import io.jbinder.DescriptorsRefusedException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.adb.protocol.Frame;
import io.jbinder.adb.protocol.Slot;
import io.jbinder.sys.Libc;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What the host does when the phone is late, stuck or wrong. The real agent runs in the system tests. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RelayTest {
    private final ScriptedPhone phone = new ScriptedPhone();

    RelayTest() throws IOException {}

    @AfterEach
    void close() throws IOException {
        phone.close();
    }

    private void send(Consumer<Parcel> content) throws RemoteException {
        try (Parcel data = Parcel.obtain(phone.manager)) {
            content.accept(data);
            phone.manager.transact(1, data, null, 0);
        }
    }

    private void timeOut(Consumer<Parcel> content) {
        try (var _ = Deadline.after(Duration.ofMillis(30))) {
            assertThatThrownBy(() -> send(content)).isInstanceOf(TransactionTimeoutException.class);
        }
    }

    @Test
    void aProxyIsReleasedAsOftenAsItCame() throws Exception {
        IBinder proxy = phone.fetch(7);
        assertThat(phone.fetch(7)).isSameAs(proxy);
        proxy.releaseProxy();
        proxy.releaseProxy();
        assertThat(phone.read())
                .extracting(frame -> List.of(frame.kind, frame.target, frame.code))
                .isEqualTo(List.of(Frame.RELEASE, 7, 2));
        assertThat(phone.device.stats().liveProxies()).isZero();
    }

    @Test
    void anObjectThatIsSentAgainOutlivesTheEarlierRelease() throws Exception {
        Binder local = new Binder();
        int id = phone.export(local);
        assertThat(phone.export(local)).isEqualTo(id);
        phone.write(new Frame(Frame.RELEASE, id, 1));
        Future<IBinder> result = phone.call(null);
        phone.write(with(replyTo(phone.read()), Slot.RECEIVERS_BINDER, id));
        assertThat(result.get()).isSameAs(local);
        phone.write(new Frame(Frame.RELEASE, id, 1));
        await().until(() -> phone.device.stats().exportedObjects() == 0);
    }

    @Test
    void aLateReplyIsLetGo() throws Exception {
        Future<Frame> call = inBackground(phone::read);
        while (!call.isDone()) timeOut(_ -> {});
        phone.write(with(replyTo(call.get()), Slot.SENDERS_BINDER, 9));
        Frame frame = phone.read();
        while (frame.kind == Frame.CALL) frame = phone.read();
        assertThat(List.of(frame.kind, frame.target)).containsExactly(Frame.RELEASE, 9);
    }

    @Test
    void deadlinesHoldAndCallsAreBoundedWhileThePhoneReadsNothing() {
        RemoteException failure;
        int calls = 0;
        do {
            try (var _ = Deadline.after(Duration.ofMillis(30))) {
                send(data -> data.writeByteArray(new byte[100_000]));
                throw new AssertionError("Nobody has answered");
            } catch (RemoteException e) {
                failure = e;
            }
        } while (failure instanceof TransactionTimeoutException && ++calls < 1000);
        assertThat(failure).hasMessageContaining("64 calls have timed out").hasMessageContaining("WOULD_BLOCK");
    }

    @Test
    void aCallbackInACallThatWasGivenUpRunsElsewhere() throws Exception {
        int id = phone.export(new Binder());
        Future<Frame> call = inBackground(phone::read);
        while (!call.isDone()) timeOut(_ -> {});
        Frame nested = new Frame(Frame.CALL, id, IBinder.PING_TRANSACTION);
        nested.id = 5;
        nested.parent = call.get().id;
        phone.write(nested);
        Frame frame = phone.read();
        while (frame.kind == Frame.CALL) frame = phone.read();
        assertThat(List.of(frame.kind, frame.id, frame.code)).containsExactly(Frame.REPLY, 5, Frame.OK);
    }

    @Test
    void aCancelledDeadlineEndsTheWait() throws Exception {
        try (Deadline deadline = Deadline.after(Duration.ofHours(1))) {
            Future<?> cancelling = inBackground(() -> {
                phone.read();
                deadline.cancel();
                return null;
            });
            assertThatThrownBy(() -> send(_ -> {})).isInstanceOf(TransactionTimeoutException.class);
            cancelling.get();
        }
    }

    @Test
    void anObserverSeesBothDirections() throws Exception {
        phone.write(new Frame(Frame.CALL, phone.export(new Binder()), 99));
        assertThat(phone.read().code).isEqualTo(BinderStatusException.UNKNOWN_TRANSACTION);
        assertThat(phone.observed).containsExactly("out OK", "in UNKNOWN_TRANSACTION");
    }

    @Test
    void shutdownLetsARunningCallFinishAndRefusesNewOnes() throws Exception {
        Semaphore finish = new Semaphore(0);
        int id = phone.export(new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                finish.acquireUninterruptibly();
                return true;
            }
        });
        phone.write(new Frame(Frame.CALL, id, 1));
        await().until(finish::hasQueuedThreads);
        Future<Boolean> shutdown = inBackground(() -> phone.device.shutdown(Duration.ofHours(1)));
        do {
            phone.write(new Frame(Frame.CALL, id, IBinder.PING_TRANSACTION));
        } while (phone.read().code != BinderStatusException.DEAD_OBJECT);

        finish.release();

        assertThat(phone.read())
                .extracting(frame -> List.of(frame.kind, frame.code))
                .isEqualTo(List.of(Frame.REPLY, Frame.OK));
        phone.write(replyTo(phone.read()));
        assertThat(shutdown.get()).isTrue();
        assertThat(phone.device.isClosed()).isTrue();
    }

    @Test
    void aPulledCableIsADeath() throws Exception {
        IBinder proxy = phone.fetch(3);
        CountDownLatch died = new CountDownLatch(1);
        Future<?> linking = inBackground(() -> {
            proxy.linkToDeath(died::countDown, 0);
            return null;
        });
        phone.write(replyTo(phone.read()));
        linking.get();
        Future<IBinder> waiting = phone.call(null);
        phone.read();

        phone.pullCable();

        died.await();
        assertThatThrownBy(waiting::get).cause().isInstanceOf(DeadObjectException.class);
        assertThat(proxy.isBinderAlive()).isFalse();
        assertThatThrownBy(() -> phone.device.serviceManager().checkService("power"))
                .isInstanceOfSatisfying(
                        BinderException.class, e -> assertThat(e.reason()).isEqualTo(BinderException.Reason.NO_DEVICE))
                .hasMessageContaining("Check the cable");
    }

    @Test
    void whatCannotBeCarriedIsRefusedByNameAndLeavesNothing(@TempDir Path folder) throws Exception {
        ParcelFileDescriptor[] sockets = ParcelFileDescriptor.createSocketPair();
        sockets[1].close();
        Map<String, ParcelFileDescriptor> refused = Map.of(
                "a socket", sockets[0],
                "shared memory", ParcelFileDescriptor.adoptFd(Libc.memfdCreate("test")),
                "a device", ParcelFileDescriptor.open(Path.of("/dev/null"), ParcelFileDescriptor.MODE_READ_ONLY),
                "a folder", ParcelFileDescriptor.adoptFd(Libc.open(folder.toString(), 0, 0)),
                "both reading and writing",
                        ParcelFileDescriptor.open(folder.resolve("file"), ParcelFileDescriptor.parseMode("rw")));
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        refused.forEach((name, file) -> {
            assertThatThrownBy(() -> send(data -> {
                        data.writeStrongBinder(new Binder());
                        data.writeFileDescriptor(pipe[1]);
                        data.writeFileDescriptor(file);
                    }))
                    .isInstanceOf(DescriptorsRefusedException.class)
                    .hasMessageContaining(name);
            file.close();
        });
        assertThatThrownBy(() -> send(data -> data.writeByteArray(new byte[1 << 20])))
                .isInstanceOf(TransactionTooLargeException.class);
        try (ScriptedPhone other = new ScriptedPhone()) {
            IBinder foreign = other.fetch(1);
            assertThatThrownBy(() -> send(data -> data.writeStrongBinder(foreign)))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining("only to the device that received it");
        }
        assertThat(phone.device.stats()).isEqualTo(new AdbDevice.Stats(0, 0, 0));
        pipe[1].close();
        try (var in = new ParcelFileDescriptor.AutoCloseInputStream(pipe[0])) {
            assertThat(in.read()).isEqualTo(-1);
        }
    }

    @Test
    void aStreamThatNobodyReadsTakesOnlyItsWindow(@TempDir Path folder) throws Exception {
        Path large = Files.write(folder.resolve("large"), new byte[1 << 20]);
        Future<?> sending = inBackground(() -> {
            try (ParcelFileDescriptor file = ParcelFileDescriptor.open(large, ParcelFileDescriptor.MODE_READ_ONLY)) {
                send(data -> data.writeFileDescriptor(file));
            }
            return null;
        });
        Frame call = phone.read();
        phone.write(replyTo(call));
        for (int bytes = 0; bytes < 128 << 10; ) bytes += phone.read().data.length;
        sending.get();

        phone.write(new Frame(Frame.CLOSE, call.slots.getFirst().id, 0));

        assertThat(phone.read().kind).isEqualTo(Frame.CLOSE);
        assertThat(phone.device.stats().openStreams()).isZero();
    }

    static Stream<Arguments> violations() {
        Frame misplaced = with(new Frame(Frame.CALL, 1, 1), Slot.SENDERS_BINDER, 1);
        misplaced.data = new byte[Slot.SIZE];
        with(misplaced, Slot.SENDERS_BINDER, 2).slots.add(misplaced.slots.getFirst());
        Frame ourOwn = new Frame(Frame.CALL, 1, 1);
        ourOwn.uid = -1;
        ourOwn.pid = -1;
        Frame unasked = new Frame(Frame.REPLY, 0, 0);
        unasked.id = 99;
        return Stream.of(
                Arguments.of("a frame of an unknown kind", new Frame(77, 0, 0)),
                Arguments.of("a misplaced object", misplaced),
                Arguments.of("a caller that cannot exist", ourOwn),
                Arguments.of("a call that does not wait for it", unasked),
                Arguments.of("an object that it does not hold", new Frame(Frame.CALL, 2, 1)),
                Arguments.of("a call that only it can answer", new Frame(Frame.CALL, 0, 1)),
                Arguments.of("a release of more than it holds", new Frame(Frame.RELEASE, 1, 2)),
                Arguments.of("a stream that is not open", new Frame(Frame.DATA, -1, 0)),
                Arguments.of("a wrong number for a stream", with(new Frame(Frame.CALL, 1, 1), Slot.READABLE, 1)),
                Arguments.of("too many streams", many(Slot.READABLE, -1, 129)),
                Arguments.of("too many objects", many(Slot.SENDERS_BINDER, 1, 10_001)));
    }

    private static Frame many(int type, int sign, int count) {
        Frame frame = new Frame(Frame.CALL, 1, 1);
        for (int i = 0; i < count; i++) {
            Slot slot = new Slot(i * Slot.SIZE, null);
            slot.type = type;
            slot.id = sign * (i + 1);
            frame.slots.add(slot);
        }
        frame.data = new byte[count * Slot.SIZE];
        return frame;
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("violations")
    void aPhoneThatBreaksTheRulesLosesItsConnection(String why, Frame frame) throws Exception {
        assertThat(phone.export(new Binder())).isEqualTo(1);
        phone.write(frame);
        assertEnded(why);
    }

    private void assertEnded(String why) {
        phone.device.joinThreadPool();
        assertThatThrownBy(() -> send(_ -> {}))
                .isInstanceOf(DeadObjectException.class)
                .hasMessageContaining(why);
        await().until(() -> phone.device.stats().equals(new AdbDevice.Stats(0, 0, 0)));
    }

    @Test
    void aFloodOfCallsGetsOnlySoManyThreads() throws Exception {
        Semaphore finish = new Semaphore(0);
        int id = phone.export(new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
                finish.acquireUninterruptibly();
                throw new BinderStatusException(BinderStatusException.BAD_VALUE);
            }
        });
        for (int i = 0; i < 300; i++) phone.write(new Frame(Frame.CALL, id, 1));
        assertEnded("more calls at once than it can have");
        assertThat(finish.getQueueLength()).isLessThan(256);
        finish.release(300);
    }

    @Test
    void aFloodOfDataEndsAtTheWindow() throws Exception {
        List<ParcelFileDescriptor> kept = new ArrayList<>();
        Future<?> fetching = inBackground(() -> {
            try (Parcel data = Parcel.obtain();
                    Parcel reply = Parcel.obtain()) {
                phone.manager.transact(1, data, reply, 0);
                return kept.add(reply.readFileDescriptor());
            }
        });
        phone.write(with(replyTo(phone.read()), Slot.READABLE, -1));
        fetching.get();
        Frame flood = new Frame(Frame.DATA, -1, 0);
        flood.data = new byte[(128 << 10) + 1];
        phone.write(flood);
        assertEnded("more of a stream than it was asked for");
        kept.getFirst().close();
    }

    @Test
    void theFuzzersInputsAreSurvived() {
        Random random = new Random(1);
        for (int round = 0; round < 300; round++) {
            byte[] input = new byte[random.nextInt(120)];
            for (int i = 0; i < input.length; i++) input[i] = (byte) random.nextInt(i % 3 == 0 ? 10 : 4);
            assertThat(AdbFrameFuzzer.run(input)).isEqualTo(new AdbDevice.Stats(0, 0, 0));
        }
    }
}
