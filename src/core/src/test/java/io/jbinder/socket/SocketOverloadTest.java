package io.jbinder.socket;

import static io.jbinder.socket.Calls.ask;
import static io.jbinder.socket.Calls.call;
import static io.jbinder.socket.Calls.eventually;
import static io.jbinder.socket.Calls.post;
import static io.jbinder.socket.Calls.service;
import static io.jbinder.socket.Calls.tell;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.OnewaySpaceFullException;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Honest peers that are slow or stuck hold up nobody else, and nothing deadlocks. */
class SocketOverloadTest extends SocketTest {
    private static final Duration SHORT = Duration.ofMillis(20);

    private final CountDownLatch go = new CountDownLatch(1);
    private final BlockingQueue<IBinder> listeners = new LinkedBlockingQueue<>();
    private final Binder registry = service((data, _) -> listeners.add(data.readStrongBinder()));

    @AfterEach
    void unstick() {
        go.countDown();
    }

    /** Connects a client with that listener, and returns the server's proxy for it. */
    private IBinder listen(Binder listener) throws Exception {
        tell(keep(connecting.connect(server.address())).getRootObject(), data -> data.writeStrongBinder(listener));
        return listeners.take();
    }

    private static void timeOut(IBinder stuck) {
        try (var _ = Deadline.after(SHORT)) {
            assertThatThrownBy(() -> tell(stuck, _ -> {})).isInstanceOf(TransactionTimeoutException.class);
        }
    }

    @ParameterizedTest
    @CsvSource({"UNIX,1,1", "UNIX,4,64", "TCP,2,2", "TLS,1,64"})
    void onewayCallsFromHandlersInBothDirectionsGetOn(Kind kind, int incoming, int threads) throws Exception {
        serving.maxThreads(threads);
        connecting.incomingThreads(incoming);
        int calls = 10_000;
        Counter acknowledged = new Counter();
        CompletableFuture<IBinder> listener = new CompletableFuture<>();
        IBinder root = start(kind, service((data, reply) -> {
            if (listener.isDone()) {
                post(listener.get(), Counter.call(data.readInt(), 1000));
                return;
            }
            listener.complete(data.readStrongBinder());
            reply.writeStrongBinder(acknowledged.binder);
        }));
        CompletableFuture<IBinder> acknowledge = new CompletableFuture<>();
        Binder reports = service((data, _) -> post(acknowledge.get(), Counter.call(data.readInt(), 1000)));
        acknowledge.complete(call(root, data -> data.writeStrongBinder(reports), Parcel::readStrongBinder));
        for (int i = 0; i < calls; i++) post(root, Counter.call(i, 1000));
        acknowledged.await(calls);
        assertThat(log.text()).isEmpty();
    }

    @Test
    void aStuckListenerRefusesCallsInTheEndAndLosesNoneThatItTook() throws Exception {
        connecting.incomingThreads(1);
        serve(registry);
        Counter stuck = new Counter(go);
        Counter healthy = new Counter();
        IBinder toStuck = listen(stuck.binder);
        IBinder toHealthy = listen(healthy.binder);
        int events = 3000;
        int taken = 0;
        for (int i = 0; i < events; i++) {
            try {
                post(toStuck, Counter.call(taken, 50_000));
                taken++;
            } catch (OnewaySpaceFullException behind) {
                assertThat(behind).hasMessageContaining("one-way calls behind");
            }
            post(toHealthy, Counter.call(i, 100));
        }
        healthy.await(events);
        assertThat(taken).isBetween(100, events / 2);
        go.countDown();
        stuck.await(taken);
        assertThat(log.text()).isEmpty();
    }

    /** More than any queue takes. */
    @Test
    void aListenerThatKeepsUpSetsThePaceOfAStream() throws Exception {
        connecting.incomingThreads(1);
        serving.memoryBudget(8 << 20);
        serve(registry);
        Counter healthy = new Counter();
        IBinder listener = listen(healthy.binder);
        for (int i = 0; i < 2000; i++) post(listener, Counter.call(i, 100_000));
        healthy.await(2000);
    }

    @Test
    void aOnewayCallToAStuckClientReturnsAndRunsLater() throws Exception {
        connecting.incomingThreads(1);
        serve(registry);
        Counter later = new Counter();
        IBinder stuck = listen(service((data, _) -> {
            if (data.dataSize() == 0) go.await();
            else later.count(data);
        }));
        timeOut(stuck);
        for (int i = 0; i < 100; i++) post(stuck, Counter.call(i, 0));
        go.countDown();
        later.await(100);
    }

    @ParameterizedTest
    @EnumSource(names = {"UNIX", "TCP"})
    void aStuckObjectWhoseQueueIsFullStopsNoOther(Kind kind) throws Exception {
        serving.memoryBudget(8 << 20);
        Counter stuck = new Counter(go);
        Counter healthy = new Counter();
        IBinder root = start(kind, service((data, reply) -> {
            reply.writeStrongBinder(data.readBoolean() ? stuck.binder : healthy.binder);
        }));
        IBinder toStuck = call(root, data -> data.writeBoolean(true), Parcel::readStrongBinder);
        IBinder toHealthy = call(root, data -> data.writeBoolean(false), Parcel::readStrongBinder);
        AtomicInteger sent = new AtomicInteger();
        Future<?> flood = inThread(false, () -> {
            while (sent.get() < 1000) post(toStuck, Counter.call(sent.getAndIncrement(), 50_000));
            return null;
        });
        eventually(() -> {
            int before = sent.get();
            Thread.sleep(300);
            assertThat(sent).hasValue(before).hasValueBetween(10, 999);
        });
        for (int i = 0; i < 1000; i++) post(toHealthy, Counter.call(i, 100));
        healthy.await(1000);
        assertThat(toStuck.pingBinder()).isTrue();
        go.countDown();
        flood.get();
        stuck.await(1000);
        assertThat(log.text()).isEmpty();
    }

    @Test
    void callsThatTimedOutLeaveRoomForOthers() throws Exception {
        IBinder root = start(service((_, _) -> go.await()));
        for (int i = 0; i < 30; i++) {
            timeOut(root);
            assertThat(root.pingBinder()).isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void withEveryConnectionStuckACallFailsInsteadOfHanging(boolean oneway) throws Exception {
        serving.maxThreads(2);
        connecting.peerTimeout(Duration.ofSeconds(2));
        AtomicInteger entered = new AtomicInteger();
        IBinder root = start(service((data, _) -> {
            entered.addAndGet(data.dataSize() == 0 ? 1 : 100);
            go.await();
        }));
        eventually(() -> {
            timeOut(root);
            assertThat(entered).hasValue(2);
        });
        Calls.Writer request = data -> data.writeInt(0);
        assertThatThrownBy(() -> {
                    if (oneway) post(root, request);
                    else tell(root, request);
                })
                .isInstanceOf(RemoteException.class)
                .hasMessageContaining("wait for calls that have timed out");
        go.countDown();
        eventually(() -> assertThat(root.pingBinder()).isTrue());
        assertThat(entered).as("the call that failed was not sent").hasValue(2);
    }

    /** The two-way calls wait for the very one-way call that has no connection of its own. */
    @Test
    void aOnewayCallIsNotBoundToAConnectionThatACallHasTaken() throws Exception {
        serving.maxThreads(4);
        connecting.maxConnections(2);
        CountDownLatch waiting = new CountDownLatch(2);
        CountDownLatch first = new CountDownLatch(1);
        IBinder root = start(service((data, _) -> {
            switch (data.readString()) {
                case "slow" -> waiting.await();
                case "first", "second" -> {
                    waiting.countDown();
                    data.setDataPosition(0);
                    (data.readString().equals("first") ? first : go).await();
                }
                default -> go.countDown();
            }
        }));
        post(root, data -> data.writeString("slow"));
        Future<?> one = inThread(false, () -> call(root, data -> data.writeString("first"), _ -> null));
        Future<?> other = inThread(false, () -> call(root, data -> data.writeString("second"), _ -> null));
        waiting.await();
        first.countDown();
        one.get();
        post(root, data -> data.writeString("unlock"));
        other.get();
        assertThat(log.text()).isEmpty();
    }

    @Test
    void handlersThatBlockInNativeCodeStopNoNewClient() throws Exception {
        serving.passDescriptors(true);
        connecting.passDescriptors(true);
        int handlers = 150;
        CountDownLatch reading = new CountDownLatch(handlers);
        serve(service((data, reply) -> {
            try (var in = new ParcelFileDescriptor.AutoCloseInputStream(data.readFileDescriptor())) {
                reading.countDown();
                reply.writeInt(in.read());
            }
        }));
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        keep(pipe[0]);
        List<Future<Integer>> uploads = new ArrayList<>();
        try (ParcelFileDescriptor _ = pipe[1]) {
            for (int i = 0; i < handlers; i++) {
                IBinder root = keep(connecting.connect(path())).getRootObject();
                uploads.add(inThread(
                        true, () -> call(root, data -> data.writeFileDescriptor(pipe[0]), Parcel::readInt)));
            }
            reading.await();
            assertThat(keep(connecting.connect(path())).getRootObject().pingBinder())
                    .isTrue();
        }
        for (Future<Integer> upload : uploads) assertThat(upload.get()).isEqualTo(-1);
    }

    @Test
    void oneThreadRunsCallsOfBothKindsInTheOrderInWhichTheyWereMade() throws Exception {
        connecting.incomingThreads(1);
        serve(registry);
        Counter events = new Counter();
        IBinder listener = listen(service((data, reply) -> {
            if (data.dataSize() > 0) events.count(data);
            else reply.writeInt(events.calls());
        }));
        for (int round = 0, sent = 0; round < 20; round++) {
            for (int i = 0; i < 500; i++) post(listener, Counter.call(sent++, 1000));
            assertThat(ask(listener, Parcel::readInt)).isEqualTo(sent);
        }
    }
}
