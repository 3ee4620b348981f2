package io.jbinder.system.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Wait;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The ways in which a process serves: a pool, a joined thread, or polling. */
@Tag("rust")
class ServingTest {
    @RegisterExtension
    final Lab lab = new Lab();

    private ProcessState client;

    @BeforeEach
    void start() {
        lab.androidManager("a14");
        client = lab.open();
    }

    private static <T> Future<T> onNewThread(Callable<T> task) {
        FutureTask<T> future = new FutureTask<>(task);
        Thread.ofPlatform().daemon().start(future);
        return future;
    }

    /** The lab's check finds the buffer if closing that reply does not free it. */
    @Test
    void aOnewayHandlerMayReceiveIntoItsUnusedReply() throws Exception {
        ProcessState server = lab.open();
        server.startThreadPool();
        CompletableFuture<Integer> size = new CompletableFuture<>();
        Binder forwarder = Calls.service((_, reply) -> {
            try (Parcel empty = Parcel.obtain()) {
                server.getContextObject().transact(IBinder.INTERFACE_TRANSACTION, empty, reply, 0);
                size.complete(reply.dataSize());
            }
        });
        Calls.send(Calls.publish(server, forwarder, client), IBinder.FIRST_CALL_TRANSACTION, _ -> {});
        assertThat(size.get(90, TimeUnit.SECONDS)).isPositive();
    }

    @Test
    void thePoolGrowsOnDemandUpToItsMaximum() throws Exception {
        ProcessState server = lab.open(ProcessState.builder().maxThreads(4));
        server.startThreadPool();
        Set<Thread> handlers = ConcurrentHashMap.newKeySet();
        CountDownLatch gate = new CountDownLatch(1);
        IBinder service = Calls.publish(
                server,
                Calls.service((data, reply) -> {
                    handlers.add(Thread.currentThread());
                    gate.await();
                }),
                client);
        List<Future<Integer>> calls = new ArrayList<>();
        for (int i = 0; i < 8; i++) calls.add(onNewThread(() -> Calls.call(service, Parcel::dataSize)));
        Wait.until(
                "four are handled and four queued",
                () -> handlers.size() == 4
                        && lab.books().stream()
                                .anyMatch(books -> books.buffers().size() >= 8));
        gate.countDown();
        for (Future<Integer> call : calls)
            assertThat(call.get(90, TimeUnit.SECONDS)).isEqualTo(4);
        assertThat(handlers).hasSize(4);
        assertThat(server.stats().poolThreads()).isEqualTo(4);
    }

    @Test
    void closeEndsThreadsThatAreBlockedInTheDriver() throws Exception {
        ProcessState server = lab.open();
        server.startThreadPool();
        Future<Boolean> joined = onNewThread(() -> {
            server.joinThreadPool();
            return true;
        });
        Wait.until("both serve", () -> server.stats().poolThreads() >= 2);
        server.close();
        assertThat(joined.get(90, TimeUnit.SECONDS)).isTrue();
        Wait.until("none serves", () -> server.stats().poolThreads() == 0);
        assertThatThrownBy(server::startThreadPool).hasMessageContaining("is closed");
    }

    @Test
    void anEventLoopServesWithoutAPool() throws Exception {
        ProcessState server = lab.open();
        Set<Thread> handlers = ConcurrentHashMap.newKeySet();
        AtomicInteger handled = new AtomicInteger();
        IBinder service = Calls.publish(
                server,
                Calls.service((data, reply) -> {
                    handlers.add(Thread.currentThread());
                    handled.incrementAndGet();
                }),
                client);
        Future<Thread> loop = onNewThread(() -> {
            assertThat(server.setupPolling()).isPositive();
            assertThatThrownBy(() -> {
                        while (true) server.handlePolledCommands(Duration.ofHours(1));
                    })
                    .isInstanceOf(DeadObjectException.class);
            return Thread.currentThread();
        });
        Calls.call(service);
        for (int i = 0; i < 50; i++) Calls.send(service, IBinder.FIRST_CALL_TRANSACTION, data -> {});
        Wait.until("all are handled", () -> handled.get() == 51);
        assertThatThrownBy(server::startThreadPool).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(() -> server.handlePolledCommands(Duration.ZERO)).isInstanceOf(IllegalStateException.class);
        server.close();
        assertThat(handlers).containsExactly(loop.get(90, TimeUnit.SECONDS));
    }

    @Test
    void theSystemSideCallsAVendorObjectOnlyIfItIsVintf() throws Exception {
        ProcessState server = lab.open();
        server.startThreadPool();
        Binder vendor = Calls.service((data, reply) -> {});
        Binder vintf = Calls.service((data, reply) -> {});
        vintf.markVintfStability();
        // A reply in the vendor side's format cannot be sent as such, so its word is changed by hand.
        IBinder source = Calls.publish(
                server,
                Calls.service((data, reply) -> {
                    reply.writeStrongBinder(vintf);
                    reply.writeStrongBinder(vendor);
                    reply.setDataPosition(reply.dataSize() - Integer.BYTES);
                    reply.writeInt(3);
                }),
                client);
        List<IBinder> proxies =
                Calls.call(source, reply -> List.of(reply.readStrongBinder(), reply.readStrongBinder()));
        assertThat(client.format()).isEqualTo(WireFormat.DEFAULT);
        Calls.call(proxies.get(0));
        assertThat(proxies.get(1).pingBinder()).isTrue();
        assertThatThrownBy(() -> Calls.call(proxies.get(1)))
                .isInstanceOf(BinderStatusException.class)
                .hasMessageContainingAll("vendor side", "BAD_TYPE");
    }
}
