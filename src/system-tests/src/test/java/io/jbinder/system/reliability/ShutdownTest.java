package io.jbinder.system.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.DeadObjectException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.system.support.Wait;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("rust")
class ShutdownTest extends Fixture {
    private static final List<Integer> NUMBERS = IntStream.range(0, 200).boxed().toList();

    private final CountDownLatch entered = new CountDownLatch(1);
    private final CountDownLatch go = new CountDownLatch(1);
    private final List<Integer> ran = new CopyOnWriteArrayList<>();

    private Future<Boolean> beginShutdown(IBinder service) {
        Future<Boolean> shutdown = Calls.start(Calls.platform(), () -> server.shutdown(Wait.PATIENCE));
        Wait.until("calls are refused", () -> !service.pingBinder());
        return shutdown;
    }

    private static void postAll(IBinder service) throws Exception {
        for (int number : NUMBERS) Calls.post(service, 1, data -> data.writeInt(number));
    }

    @Test
    void aRunningCallFinishesWithItsCallbacksAndNewOnesAreRefused() throws Exception {
        IBinder service = serve((code, data, reply) -> {
            if (code == 2) {
                reply.writeInt(42);
                return;
            }
            entered.countDown();
            Calls.await(go);
            reply.writeInt(Calls.callInt(data.readStrongBinder(), 1, 0));
        });
        IBinder callback = Calls.binder((_, _, reply) -> reply.writeInt(Calls.callInt(service, 2, 0)));
        Future<Integer> running = Calls.start(
                Calls.platform(),
                () -> Calls.call(service, 1, data -> data.writeStrongBinder(callback), Parcel::readInt));
        Calls.await(entered);

        Future<Boolean> shutdown = beginShutdown(service);

        assertThatThrownBy(() -> Calls.callInt(service, 2, 0)).isInstanceOf(DeadObjectException.class);
        assertThat(shutdown).isNotDone();
        go.countDown();
        assertThat(Calls.result(running)).isEqualTo(42);
        assertThat(Calls.result(shutdown)).isTrue();
        assertThat(server.isClosed()).isTrue();
        client.close();
    }

    @Test
    void theOnewayCallsInTheDriverRunInOrder() throws Exception {
        IBinder service = serve((_, data, _) -> {
            Calls.await(go);
            ran.add(data.readInt());
        });
        postAll(service);

        Future<Boolean> shutdown = beginShutdown(service);
        go.countDown();

        assertThat(Calls.result(shutdown)).isTrue();
        assertThat(ran).isEqualTo(NUMBERS);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void soTheyDoInAProcessWithoutAPool(boolean polls) throws Exception {
        if (polls) server.setupPolling();
        server.serviceManager().addService("service", Calls.binder((_, data, _) -> ran.add(data.readInt())));
        postAll(client.serviceManager().checkService("service"));

        assertThat(server.shutdown(Wait.PATIENCE)).isTrue();

        assertThat(ran).isEqualTo(NUMBERS);
    }

    @Test
    void aThreadThatPollsFinishesTheShutdownOfAnother() throws Exception {
        server.setupPolling();
        Future<Boolean> shutdown = Calls.start(Calls.platform(), () -> server.shutdown(Wait.PATIENCE));

        assertThatThrownBy(() -> {
                    while (true) server.handlePolledCommands(Duration.ofDays(1));
                })
                .isInstanceOf(DeadObjectException.class);

        assertThat(Calls.result(shutdown)).isTrue();
    }

    @Test
    void itSaysWhenACallIsCutOffAndAHandlerMayNotAsk() throws Exception {
        IBinder service = serve((_, _, _) -> {
            assertThatThrownBy(() -> server.shutdown(Wait.PATIENCE)).isInstanceOf(IllegalStateException.class);
            entered.countDown();
            Calls.await(go);
        });
        Future<Integer> stuck = Calls.start(Calls.platform(), () -> Calls.callInt(service, 1, 0));
        Calls.await(entered);

        assertThat(server.shutdown(Duration.ofMillis(200))).isFalse();

        assertThatThrownBy(() -> Calls.result(stuck)).hasCauseInstanceOf(DeadObjectException.class);
        go.countDown();
    }
}
