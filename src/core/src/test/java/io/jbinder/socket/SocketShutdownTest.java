package io.jbinder.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BinderException;
import io.jbinder.DeadObjectException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SocketShutdownTest extends SocketTest {
    private static final Duration AMPLE = Duration.ofSeconds(60);

    private final CountDownLatch entered = new CountDownLatch(1);
    private final CountDownLatch go = new CountDownLatch(1);

    @ParameterizedTest
    @EnumSource
    void aRunningCallGetsItsWholeReplyAndNewOnesAreRefused(Kind kind) throws Exception {
        connecting.maxConnections(2);
        IBinder root = start(kind, Calls.service((_, reply) -> {
            entered.countDown();
            go.await();
            reply.writeByteArray(new byte[600_000]);
        }));
        Future<byte[]> running = inThread(false, () -> Calls.ask(root, Parcel::createByteArray));
        entered.await();
        assertThat(root.pingBinder()).isTrue();

        Future<Boolean> shutdown = inThread(false, () -> server.shutdown(AMPLE));

        Calls.eventually(() -> assertThat(root.pingBinder()).isFalse());
        assertThatThrownBy(() -> Calls.tell(root, _ -> {})).isInstanceOf(DeadObjectException.class);
        assertThat(shutdown).isNotDone();
        go.countDown();
        assertThat(running.get()).hasSize(600_000);
        assertThat(shutdown.get()).isTrue();
        assertThat(server.isClosed()).isTrue();
        assertThat(log.text()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"UNIX", "TCP"})
    void queuedOnewayCallsRunAndCanStillCallBack(Kind kind) throws Exception {
        connecting.incomingThreads(1);
        Counter answers = new Counter();
        IBinder root = start(kind, Calls.service((data, _) -> {
            go.await();
            Calls.post(data.readStrongBinder(), Counter.call(data.readInt(), 0));
        }));
        for (int i = 0; i < 200; i++) {
            int number = i;
            Calls.post(root, data -> {
                data.writeStrongBinder(answers.binder);
                data.writeInt(number);
            });
        }
        Calls.eventually(() -> assertThat(server.stats().parkedCalls()).isEqualTo(199));

        Future<Boolean> shutdown = inThread(false, () -> server.shutdown(AMPLE));
        Calls.eventually(() -> assertThat(root.pingBinder()).isFalse());
        assertThatThrownBy(() -> connecting.connect(server.address())).isInstanceOf(BinderException.class);
        go.countDown();

        assertThat(shutdown.get()).isTrue();
        assertThat(log.text()).isEmpty();
        answers.await(200);
    }

    @Test
    void aStreamOfOnewayCallsEndsAndLosesNoneThatReturned() throws Exception {
        Counter counter = new Counter();
        IBinder root = start(counter.binder);
        Future<Integer> sent = inThread(false, () -> {
            int count = 0;
            try {
                for (; count < 10_000_000; count++) Calls.post(root, Counter.call(count, 0));
            } catch (DeadObjectException closed) {
                return count;
            }
            throw new AssertionError("The stream was never stopped");
        });
        Calls.eventually(() -> assertThat(counter.calls()).isGreaterThan(100));

        assertThat(server.shutdown(AMPLE)).isTrue();

        assertThat(counter.calls()).isEqualTo(sent.get());
    }

    @Test
    void itSaysWhenTheTimeWasUpAndLogsTheLoss() throws Exception {
        IBinder root = start(new Counter(go).binder);
        for (int i = 0; i < 3; i++) Calls.post(root, Counter.call(i, 0));
        Calls.eventually(() -> assertThat(server.stats().parkedCalls()).isEqualTo(2));

        assertThat(server.shutdown(Duration.ofMillis(50))).isFalse();

        assertThat(log.text()).contains("Lost 2 one-way calls");
        server.join();
        go.countDown();
    }

    @Test
    void aHandlerIsToldThatItWouldWaitForItself() throws Exception {
        AtomicInteger refused = new AtomicInteger();
        IBinder root = start(Calls.service((_, _) -> {
            assertThatThrownBy(() -> server.shutdown(AMPLE)).hasMessageContaining("another thread");
            refused.incrementAndGet();
        }));

        Calls.tell(root, _ -> {});

        assertThat(refused).hasValue(1);
        assertThat(server.shutdown(AMPLE)).isTrue();
    }
}
