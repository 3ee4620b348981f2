package io.jbinder.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.jbinder.DeadObjectException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Reconnecting;
import io.jbinder.TransactionTimeoutException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SocketCancelTest extends SocketTest {
    private static final Duration LONG = Duration.ofDays(1);

    /** Cancels an outer deadline once the thread is parked, and returns what the work threw. */
    private static Throwable cancel(boolean virtual, Calls.Check work) throws Exception {
        CompletableFuture<Deadline> outer = new CompletableFuture<>();
        CompletableFuture<Thread> thread = new CompletableFuture<>();
        Future<Throwable> thrown = inThread(virtual, () -> {
            try (Deadline deadline = Deadline.after(LONG);
                    var _ = Deadline.after(LONG)) {
                outer.complete(deadline);
                thread.complete(Thread.currentThread());
                return catchThrowable(work::run);
            }
        });
        Calls.eventually(() -> assertThat(thread.get().getState()).isEqualTo(Thread.State.TIMED_WAITING));
        outer.get().cancel();
        return thrown.get(60, TimeUnit.SECONDS);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCancelEndsTheWaitForAReplyOrAConnection(boolean virtual) throws Exception {
        connecting.maxConnections(1).peerTimeout(LONG);
        CountDownLatch go = new CountDownLatch(1);
        IBinder root = start(Calls.service((_, _) -> go.await()));

        for (int i = 0; i < 2; i++) {
            assertThat(cancel(virtual, () -> Calls.tell(root, data -> data.writeInterfaceToken("a.IB", "c"))))
                    .isInstanceOf(TransactionTimeoutException.class)
                    .hasMessageStartingWith("IB.c, whose deadline was cancelled");
        }

        go.countDown();
        assertThat(root.pingBinder()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCancelEndsTheWaitForAFollowedService(boolean virtual) throws Exception {
        Reconnecting<IBinder> absent = keep(connecting.follow(path(), binder -> binder));

        assertThat(cancel(virtual, () -> absent.get(LONG))).isInstanceOf(DeadObjectException.class);
    }
}
