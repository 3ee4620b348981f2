package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.await;
import static io.jbinder.system.reliability.Calls.binder;
import static io.jbinder.system.reliability.Calls.call;
import static io.jbinder.system.reliability.Calls.callInt;
import static io.jbinder.system.reliability.Calls.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.system.interop.Interop;
import io.jbinder.system.support.Wait;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DeadlineTest extends Fixture {
    private final CountDownLatch unstuck = new CountDownLatch(1);

    /** Repeats the call until it gets as far as {@code reached} in time, which on a busy machine it may not. */
    private static void expectTimeout(CountDownLatch reached, ThrowingCallable call) {
        for (long millis = 300; reached.getCount() > 0; millis *= 4) {
            try (var _ = Deadline.after(Duration.ofMillis(millis))) {
                assertThatThrownBy(call).isInstanceOf(TransactionTimeoutException.class);
            }
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"PLATFORM", "VIRTUAL"})
    void aLateReplyIsFreedAndReachesNobody(Caller caller) throws Exception {
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        CountDownLatch stuck = new CountDownLatch(1);
        IBinder service = serve((code, data, reply) -> {
            reply.writeInt(data.readInt());
            if (code == 2) return;
            stuck.countDown();
            await(unstuck);
            reply.writeStrongBinder(new Binder());
            try (ParcelFileDescriptor out = pipe[1]) {
                reply.writeFileDescriptor(out);
            }
        });

        result(caller.start(() -> {
            expectTimeout(stuck, () -> callInt(service, 1, -1));
            unstuck.countDown();
            try (var _ = Deadline.after(Duration.ofDays(1))) {
                for (int i = 0; i < 20; i++) assertThat(callInt(service, 2, i)).isEqualTo(i);
            }
            return null;
        }));

        assertThat(Interop.readToEnd(pipe[0])).isEmpty();
        lab.awaitHolding(1, 1);
        assertThat(service.pingBinder()).isTrue();
    }

    @Test
    void aCallIsNotSentOnceItsDeadlineHasPassed() throws Exception {
        AtomicInteger runs = new AtomicInteger();
        IBinder service = serve((code, data, reply) -> reply.writeInt(runs.incrementAndGet()));
        try (var _ = Deadline.after(Duration.ZERO)) {
            assertThatThrownBy(() -> callInt(service, 1, 0)).isInstanceOf(TransactionTimeoutException.class);
        }
        assertThat(callInt(service, 1, 0)).isEqualTo(1);
    }

    /** The client calls 1, the service calls back, and the callback's own call 2 gets stuck. */
    @Test
    void aChainThatTimedOutDeepInsideIsStillServedAndDoesNotHoldUpClose() throws Exception {
        CountDownLatch stuck = new CountDownLatch(1);
        CompletableFuture<String> closedOn = new CompletableFuture<>();
        IBinder service = serve((code, data, reply) -> {
            IBinder callback = data.readStrongBinder();
            if (code == 2) {
                stuck.countDown();
                await(unstuck);
            }
            callback.transact(code, data, null, 0);
        });
        Binder callback = binder((code, data, reply) -> {
            if (code == 1) {
                IBinder self = data.readStrongBinder();
                call(service, 2, request -> request.writeStrongBinder(self));
            } else {
                client.close();
                closedOn.complete(Thread.currentThread().getName());
            }
        });
        try (var _ = new Log()) {
            expectTimeout(stuck, () -> call(service, 1, data -> data.writeStrongBinder(callback)));
            unstuck.countDown();
            assertThat(result(closedOn)).isEqualTo("jbinder-ioctl");
            Wait.until("the service has given up", () -> server.stats().outstandingBuffers() == 0);
        }
    }
}
