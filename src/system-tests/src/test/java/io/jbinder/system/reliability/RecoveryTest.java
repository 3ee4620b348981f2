package io.jbinder.system.reliability;

import static io.jbinder.system.reliability.Calls.await;
import static io.jbinder.system.reliability.Calls.call;
import static io.jbinder.system.reliability.Calls.join;
import static io.jbinder.system.reliability.Calls.platform;
import static io.jbinder.system.reliability.Calls.result;
import static io.jbinder.system.reliability.Calls.startAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderStatusException;
import io.jbinder.IBinder;
import io.jbinder.Internals;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.kernel.KernelInternals;
import io.jbinder.system.support.Linux;
import io.jbinder.system.support.Seccomp;
import io.jbinder.system.support.Wait;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Trouble that passes must leave nothing behind. */
class RecoveryTest extends Fixture {
    @Test
    void closeReturnsWhileThreadsKeepTrying() throws Exception {
        IBinder service = serve((code, data, reply) -> {});
        AtomicBoolean closed = new AtomicBoolean();
        CountDownLatch running = new CountDownLatch(16);
        List<Future<Object>> callers = startAll(platform(), 16, index -> {
            running.countDown();
            long end = System.nanoTime() + Wait.PATIENCE.toNanos();
            while (!closed.get()) {
                assertThat(end - System.nanoTime()).as("time for close").isPositive();
                try {
                    call(service, 1, data -> {});
                } catch (RemoteException | IllegalStateException failed) {
                    // Try again at once.
                }
            }
        });
        await(running);

        client.close();
        closed.set(true);

        join(callers);
    }

    @Test
    void aPollReturnsAfterAnObjectWasDroppedAndSentAgain() throws Exception {
        List<IBinder> kept = new ArrayList<>();
        IBinder service = serve((code, data, reply) -> {
            if (code == 1) kept.add(data.readStrongBinder());
            else kept.removeLast().releaseProxy();
        });
        Binder listener = new Binder();
        result(Calls.start(platform(), () -> {
            client.setupPolling();
            call(service, 1, data -> data.writeStrongBinder(listener));
            call(service, 2, data -> {});
            call(service, 1, data -> data.writeStrongBinder(listener));

            client.handlePolledCommands(Duration.ZERO);

            assertThat(client.handlePolledCommands(Duration.ZERO)).isFalse();
            assertThat(client.stats().exportedObjects()).isEqualTo(1);
            assertThat(service.pingBinder()).as("calls wait again").isTrue();
            client.close();
            return null;
        }));
    }

    @Test
    void aPoolThatCouldNotStartCanBeStartedAgain() throws Exception {
        result(Calls.start(platform(), () -> {
            Seccomp.failNewThreads();
            return assertThatThrownBy(server::startThreadPool).isInstanceOf(OutOfMemoryError.class);
        }));

        assertThat(serve((code, data, reply) -> {}).pingBinder()).isTrue();
    }

    @Test
    void aPoolGrowsAfterAThreadFailedToStart() throws Exception {
        CyclicBarrier all = new CyclicBarrier(4);
        server.serviceManager().addService("service", Calls.binder((code, data, reply) -> all.await()));
        IBinder service = client.serviceManager().checkService("service");
        Future<Object> serving = Calls.start(platform(), () -> {
            Seccomp.failNewThreads();
            server.joinThreadPool();
            return null;
        });
        awaitIdleThreads(1);
        server.startThreadPool();
        awaitIdleThreads(2);

        try (Log log = new Log()) {
            // The driver wakes the newest waiter first, and asks for a further thread only once none is left waiting.
            List<Future<Object>> first = startAll(platform(), 1, index -> call(service, 1, data -> {}));
            Wait.until("the pool's thread has the first call", () -> all.getNumberWaiting() == 1);
            join(startAll(platform(), 3, index -> call(service, 1, data -> {})));
            join(first);

            assertThat(log.causes).hasAtLeastOneElementOfType(OutOfMemoryError.class);
            server.close();
            result(serving);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aServiceThreadThatLeavesTheDriverIsNoDeath(Caller caller) throws Exception {
        IBinder service = serve((code, data, reply) -> {
            if (code == 1) KernelInternals.breakThread(Internals.kernelOf(server));
            reply.writeInt(code);
        });
        client.startThreadPool();
        CountDownLatch died = new CountDownLatch(1);
        service.linkToDeath(died::countDown, 0);

        try (Log log = new Log()) {
            assertThatThrownBy(() -> result(caller.start(() -> Calls.callInt(service, 1, 0))))
                    .cause()
                    .isInstanceOf(BinderStatusException.class)
                    .hasMessageContaining("left the driver without a reply");
            assertThat(log.causes).hasSize(1);
        }

        assertThat(service.isBinderAlive()).isTrue();
        assertThat(Calls.callInt(service, 2, 0)).isEqualTo(2);
        assertThat(died.getCount()).isOne();
        server.close();
        await(died);
        assertThat(service.isBinderAlive()).isFalse();
    }

    private void awaitIdleThreads(int count) {
        Wait.until(count + " threads wait in the driver", () -> {
            var idle = lab.books().stream().flatMap(books -> books.readingThreads().stream());
            return idle.filter(Linux::isAsleep).count() == count;
        });
    }

    @Test
    void aReplyThatIsClosedAndEmptiedAtOnceIsFreedOnce() throws Exception {
        IBinder service = serve((code, data, reply) -> reply.writeInt(code));
        try (Parcel data = Parcel.obtain();
                Parcel kept = Parcel.obtain()) {
            service.transact(1, data, kept, 0);
            List<Parcel> replies = new ArrayList<>();
            for (int i = 0; i < 1000; i++) {
                replies.add(Parcel.obtain());
                service.transact(2, data, replies.getLast(), 0);
            }
            AtomicInteger arrivals = new AtomicInteger();
            join(startAll(platform(), 2, Calls.detaching(side -> race(side, replies, arrivals), client)));

            assertThat(client.stats().outstandingBuffers()).isEqualTo(1);
            assertThat(kept.readInt()).isEqualTo(1);
        }
        client.threadState().detach();
    }

    private static void race(int side, List<Parcel> replies, AtomicInteger arrivals) {
        int due = 0;
        for (Parcel reply : replies) {
            due += 2;
            arrivals.incrementAndGet();
            for (int spins = 0; arrivals.get() < due && spins < 20_000; spins++) Thread.onSpinWait();
            try {
                if (side == 0) reply.close();
                else reply.setDataSize(0);
            } catch (IllegalStateException closed) {
                assertThat(closed).hasMessageContaining("closed");
            }
        }
    }
}
