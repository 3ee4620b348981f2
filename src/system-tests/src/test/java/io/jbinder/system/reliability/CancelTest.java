package io.jbinder.system.reliability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.system.support.Wait;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class CancelTest extends Fixture {
    private final CountDownLatch go = new CountDownLatch(1);

    private static void cancelCall(Thread.Builder kind, IBinder service) throws Exception {
        CompletableFuture<Deadline> started = new CompletableFuture<>();
        CompletableFuture<Thread> thread = new CompletableFuture<>();
        Future<Integer> call = Calls.start(kind, () -> {
            try (Deadline deadline = Deadline.after(Duration.ofDays(1))) {
                started.complete(deadline);
                thread.complete(Thread.currentThread());
                return Calls.callInt(service, 1, 0);
            }
        });
        Wait.until("the caller waits", () -> thread.join().getState() == Thread.State.TIMED_WAITING);

        started.join().cancel();

        assertThatThrownBy(() -> Calls.result(call)).hasCauseInstanceOf(TransactionTimeoutException.class);
    }

    private IBinder stuckService() {
        return serve((_, _, reply) -> {
            Calls.await(go);
            reply.writeInt(7);
        });
    }

    @Test
    void aCancelFreesTheCallerOnEitherKindOfThread() throws Exception {
        IBinder service = stuckService();

        cancelCall(Calls.platform(), service);
        cancelCall(Thread.ofVirtual(), service);

        go.countDown();
        assertThat(Calls.callInt(service, 1, 0)).isEqualTo(7);
    }

    @Test
    @Tag("slow")
    void aCancelFreesACallerThatWaitsForItsTurn() throws Exception {
        IBinder service = stuckService();
        List<Future<Object>> others = Calls.startAll(Thread.ofVirtual(), 260, _ -> Calls.callInt(service, 1, 0));
        Wait.until("all turns are taken", () -> Calls.threadsNamed("jbinder-ioctl") >= 256);

        cancelCall(Calls.platform(), service);

        go.countDown();
        Calls.join(others);
    }
}
