package io.jbinder.socket;

import static io.jbinder.socket.Calls.eventually;
import static io.jbinder.socket.Calls.post;
import static io.jbinder.socket.Calls.service;
import static io.jbinder.socket.Calls.tell;
import static io.jbinder.socket.RawPeer.INIT;
import static io.jbinder.socket.RawPeer.callRoot;
import static io.jbinder.socket.RawPeer.join;
import static io.jbinder.socket.RawPeer.message;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.DeadObjectException;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RpcSession;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A close loses no one-way call and leaves nothing behind. A break tells what it has lost. */
class SocketCloseTest extends SocketTest {
    private final CountDownLatch go = new CountDownLatch(1);
    private final Counter counter = new Counter(go);

    @ParameterizedTest
    @EnumSource(names = {"UNIX", "TCP", "TLS"})
    void callsRunHoweverLongAfterTheClose(Kind kind) throws Exception {
        serving.peerTimeout(Duration.ofSeconds(1));
        IBinder root = start(kind, counter.binder);
        for (int i = 0; i < 200; i++) post(root, Counter.call(i, 10_000));
        client.close();
        Thread.sleep(1500);
        go.countDown();
        counter.await(200);
        assertThat(log.text()).isEmpty();
    }

    /** The calls are more than the client reads ahead, so the rest waits in the server. */
    @ParameterizedTest
    @EnumSource(names = {"UNIX", "TCP", "TLS"})
    void aServersCloseWaitsForItsQueue(Kind kind) throws Exception {
        connecting.incomingThreads(1);
        CompletableFuture<IBinder> listener = new CompletableFuture<>();
        IBinder root = start(kind, service((data, _) -> listener.complete(data.readStrongBinder())));
        tell(root, data -> data.writeStrongBinder(counter.binder));
        for (int i = 0; i < 25_000; i++) post(listener.get(), Counter.call(i, 400));
        Future<?> closing = inThread(false, () -> {
            server.close();
            return null;
        });
        eventually(() -> assertThat(server.sessions()).isEmpty());
        go.countDown();
        closing.get();
        counter.await(25_000);
        eventually(() -> assertThat(client.isClosed()).isTrue());
        assertThat(log.text()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"UNIX,0", "TCP,0", "UNIX,1", "TLS,1"})
    void theReceiversCloseLosesNoCallThatReturned(Kind kind, int incoming) throws Exception {
        go.countDown();
        connecting.incomingThreads(incoming);
        IBinder root = start(kind, counter.binder);
        Future<Integer> sender = inThread(false, () -> {
            int returned = 0;
            try {
                for (; returned < 10_000_000; returned++) post(root, Counter.call(returned, 100));
            } catch (DeadObjectException closed) {
                // As it should be.
            }
            return returned;
        });
        eventually(() -> assertThat(counter.calls()).isGreaterThan(1000));
        server.close();
        int returned = sender.get();
        // The call that failed may have got through.
        eventually(() -> assertThat(counter.calls()).isBetween(returned, returned + 1));
    }

    @Test
    void aClientThatClosesAfterItsLastEventCausesNoWarning() throws Exception {
        connecting.incomingThreads(1);
        serve(service((data, _) -> post(data.readStrongBinder(), _ -> {})));
        for (int i = 0; i < 50; i++) {
            CountDownLatch heard = new CountDownLatch(1);
            try (RpcSession session = connecting.connect(path())) {
                tell(session.getRootObject(), data -> data.writeStrongBinder(service((_, _) -> heard.countDown())));
                heard.await();
            }
        }
        eventually(() -> assertThat(server.sessions()).isEmpty());
        assertThat(log.text()).isEmpty();
    }

    @Test
    void aHandlerMayCloseItsOwnSession() throws Exception {
        connecting.incomingThreads(1);
        go.countDown();
        IBinder root = start(service((data, _) -> {
            IBinder listener = data.readStrongBinder();
            for (int i = 0; i < 1000; i++) post(listener, Counter.call(i, 1000));
            RpcSession.calling().close();
        }));
        post(root, data -> data.writeStrongBinder(counter.binder));
        counter.await(1000);
        eventually(() -> assertThat(client.isClosed()).isTrue());
        assertThat(log.text()).isEmpty();
    }

    /** libbinder sends on a connection without waiting for it to join, and may be gone before it has. */
    @Test
    void callsOnAConnectionThatJoinsLateStillRun() throws Exception {
        go.countDown();
        serve(counter.binder);
        RawPeer first = RawPeer.session(path(), 2, 0);
        byte[] joining = first.joining(false);
        RawPeer second = keep(RawPeer.connect(path()));
        first.send(callRoot(0, new int[] {0}));
        first.close();
        eventually(() -> assertThat(server.sessions()).isEmpty());
        second.send(join(joining, INIT, callRoot(1, new int[] {1})));
        counter.await(2);
    }

    @Test
    void aBreakTellsHowManyCallsOfThePeerWereLost() throws Exception {
        serve(counter.binder);
        RawPeer peer = keep(RawPeer.session(path(), 2, 0));
        for (int i = 0; i < 43; i++) peer.send(callRoot(i, new int[] {i}));
        peer.send(message(7));
        peer.awaitEnd();
        eventually(
                () -> assertThat(log.text()).endsWith("command 7. Lost 42 one-way calls that had come from the peer"));
        go.countDown();
        counter.await(1);
    }

    @ParameterizedTest
    @CsvSource({"false,the peer hung up", "true,it was closed on this side"})
    void aPeerThatDiesOrStallsIsToldOfWithTheCallsThatItDidNotConfirm(boolean stalls, String why) throws Exception {
        ParcelFileDescriptor[] pair = ParcelFileDescriptor.createSocketPair();
        RawPeer peer = keep(RawPeer.over(pair[0]));
        peer.send(RawPeer.serverOpening(2));
        client = keep(connecting.peerTimeout(Duration.ofSeconds(1)).connect(() -> pair[1]));
        IBinder root = client.getRootObject();
        for (int i = 0; i < 10; i++) post(root, _ -> {});
        peer.send(message(2, 3, 0, 3, 0));
        if (stalls) client.close();
        else peer.close();
        eventually(() -> assertThat(log.text()).endsWith(why + ". Lost up to 7 one-way calls to the peer"));
    }

    /** The objects on both sides keep what they were given, and so form a ring through the session. */
    @ParameterizedTest
    @EnumSource(names = {"UNIX", "TCP"})
    void closedSessionsAreCollected(Kind kind) throws Exception {
        List<WeakReference<Object>> made = new ArrayList<>();
        List<WeakReference<Object>> madeByServer = new CopyOnWriteArrayList<>();
        serving.rootPerSession(session -> {
            madeByServer.add(new WeakReference<>(session));
            List<Object> kept = new ArrayList<>(List.of(session));
            return service((data, _) -> kept.add(data.readStrongBinder()));
        });
        server = keep(serving.bind(kind == Kind.UNIX ? path() : ANY_PORT));
        for (int i = 0; i < 50; i++) visit(made, i % 2);
        eventually(() -> {
            System.gc();
            assertThat(made).hasSize(50).allMatch(session -> session.refersTo(null));
            assertThat(madeByServer).hasSize(50).allMatch(session -> session.refersTo(null));
        });
    }

    private void visit(List<WeakReference<Object>> made, int incoming) throws Exception {
        try (RpcSession session = connecting.incomingThreads(incoming).connect(server.address())) {
            IBinder root = session.getRootObject();
            root.linkToDeath(session::isClosed, 0);
            Binder callback = service((_, _) -> root.pingBinder());
            post(root, data -> data.writeStrongBinder(callback));
            made.add(new WeakReference<>(session));
        }
    }
}
