package io.jbinder.system.driver;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.DescriptorsRefusedException;
import io.jbinder.FrozenObjectException;
import io.jbinder.IBinder;
import io.jbinder.OnewaySpaceFullException;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.system.core.Calls;
import io.jbinder.system.core.Sampler;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.lang.foreign.MemorySegment;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the C drivers of Linux 6.1 and 6.12 and the Rust driver all offer. */
abstract class DriverFeatures {
    @RegisterExtension
    final Lab lab = new Lab();

    final List<IBinder> spammed = new CopyOnWriteArrayList<>();
    ProcessState server;
    ProcessState client;

    @BeforeEach
    void start() {
        lab.androidManager("a14");
        server = lab.open();
        client = lab.open(ProcessState.builder().onewaySpamListener(spammed::add));
        server.startThreadPool();
    }

    @Test
    void aRequestOrReplyThatIsTooLargeSaysSo() throws Exception {
        IBinder service = Calls.publish(
                server, Calls.service((data, reply) -> reply.writeByteArray(new byte[data.readInt()])), client);
        assertThatThrownBy(() -> Calls.call(service, 1, data -> data.writeByteArray(new byte[1 << 20]), reply -> null))
                .isInstanceOf(TransactionTooLargeException.class);
        assertThatThrownBy(() -> Calls.call(service, 1, data -> data.writeInt(1 << 20), reply -> null))
                .isInstanceOf(TransactionTooLargeException.class);
        assertThatThrownBy(() -> Calls.send(service, 1, data -> data.writeByteArray(new byte[600_000])))
                .isInstanceOf(TransactionTooLargeException.class);
        assertThat(Calls.call(service, 1, data -> data.writeInt(3), Parcel::createByteArray))
                .hasSize(3);
    }

    @Test
    void aFloodOfOnewayCallsIsReportedAndThenRefused() throws Exception {
        CountDownLatch gate = new CountDownLatch(1);
        IBinder service = Calls.publish(server, Calls.service((data, reply) -> gate.await()), client);
        try {
            assertThatThrownBy(() -> {
                        for (int i = 0; i < 200; i++)
                            Calls.send(service, 1, data -> data.writeByteArray(new byte[4000]));
                    })
                    .isInstanceOf(OnewaySpaceFullException.class);
            assertThat(spammed).containsExactly(service);
        } finally {
            gate.countDown();
        }
    }

    @Test
    void aSecondFloodIsReportedAgain() throws Exception {
        Semaphore gate = new Semaphore(0);
        IBinder service = Calls.publish(server, Calls.service((data, reply) -> gate.acquire()), client);
        for (int flood = 1; flood <= 2; flood++) {
            int calls = 120;
            for (int i = 0; i < calls; i++) Calls.send(service, 1, data -> data.writeByteArray(new byte[4000]));
            gate.release(calls);
            Wait.until(
                    "the flood is over",
                    () -> lab.books().stream().allMatch(books -> books.buffers().isEmpty()));
            assertThat(spammed).hasSize(flood);
        }
    }

    @Test
    void anObjectThatTakesNoDescriptorsSaysSo() throws Exception {
        try (var file = ParcelFileDescriptor.open(Path.of("/dev/null"), ParcelFileDescriptor.MODE_WRITE_ONLY)) {
            assertThatThrownBy(() -> client.getContextObject().dump(file, null))
                    .isInstanceOf(DescriptorsRefusedException.class);
        }
    }

    @Test
    void aFrozenProcessRefusesTwoWayCallsAndQueuesOnewayCalls() throws Exception {
        Sampler.Started sampler = Sampler.start(lab, client);
        client.freeze(sampler.pid(), Duration.ofSeconds(30));
        assertThatThrownBy(() -> Calls.call(sampler.proxy())).isInstanceOf(FrozenObjectException.class);
        assertThat(sampler.proxy().isBinderAlive()).isTrue();
        Calls.send(sampler.proxy(), Sampler.RECORD, data -> data.writeInt(7));
        client.unfreeze(sampler.pid());
        Wait.until("the queued call has run", () -> {
            try {
                return Calls.call(sampler.proxy(), Sampler.RECORDED, data -> {}, Parcel::createIntArray).length == 1;
            } catch (RemoteException failure) {
                throw new AssertionError(failure);
            }
        });
        assertThatThrownBy(() -> client.freeze(4_000_000, Duration.ZERO)).hasMessageContaining("no binder device open");
        assertThatThrownBy(() -> client.unfreeze(4_000_000)).hasMessageContaining("no binder device open");
    }

    @Test
    void aSensitiveCallLeavesNothingInTheMappings() throws Exception {
        IBinder echo =
                Calls.publish(server, Calls.service((data, reply) -> reply.writeString8(data.readString8())), client);
        for (int flags : new int[] {IBinder.FLAG_CLEAR_BUF, 0}) {
            try (Parcel data = Calls.request(echo, parcel -> parcel.writeString8("the password"));
                    Parcel reply = Parcel.obtain()) {
                echo.transact(1, data, reply, flags);
            }
            assertThat(mappingsThatHold("the password")).isEqualTo(flags == 0 ? 2 : 0);
        }
    }

    private long mappingsThatHold(String text) throws Exception {
        String device = lab.device().toRealPath().toString();
        return Files.readAllLines(Path.of("/proc/self/maps")).stream()
                .filter(line -> line.endsWith(device))
                .map(line -> MemorySegment.ofAddress(Long.parseLong(line.substring(0, line.indexOf('-')), 16)))
                .filter(start -> new String(start.reinterpret(4096).toArray(JAVA_BYTE), ISO_8859_1).contains(text))
                .count();
    }
}
