package io.jbinder.socket;

import static io.jbinder.socket.Calls.ask;
import static io.jbinder.socket.Calls.echo;
import static io.jbinder.socket.Calls.eventually;
import static io.jbinder.socket.Calls.post;
import static io.jbinder.socket.Calls.service;
import static io.jbinder.socket.Calls.tell;
import static io.jbinder.socket.RawPeer.callRoot;
import static io.jbinder.socket.RawPeer.words;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** All clients of a server share one budget, and a limit counts only what is really held. */
class SocketBudgetTest extends SocketTest {
    private static final int BUDGET = 8 << 20;
    private static final int LARGE = 600_000;

    @BeforeEach
    void setUp() {
        serving.memoryBudget(BUDGET).peerTimeout(Duration.ofMinutes(5));
    }

    private interface Client {
        void use(IBinder root) throws Exception;
    }

    private List<Future<?>> fromClients(int clients, Client work) throws Exception {
        List<Future<?>> running = new ArrayList<>();
        for (int i = 0; i < clients; i++) {
            IBinder root = keep(connecting.connect(path())).getRootObject();
            running.add(inThread(false, () -> {
                work.use(root);
                return null;
            }));
        }
        return running;
    }

    @Test
    void theQueuesOfManyClientsStayWithinItAndLoseNothing() throws Exception {
        CountDownLatch go = new CountDownLatch(1);
        Queue<Counter> counters = new ConcurrentLinkedQueue<>();
        serving.rootPerSession(_ -> {
            Counter counter = new Counter(go);
            counters.add(counter);
            return counter.binder;
        });
        server = keep(serving.bind(path()));
        int bytes = 20_000;
        List<Future<?>> senders = fromClients(20, root -> {
            for (int i = 0; i < 500; i++) post(root, Counter.call(i, bytes));
        });
        eventually(() -> {
            int before = server.stats().parkedCalls();
            Thread.sleep(500);
            assertThat(server.stats().parkedCalls()).isEqualTo(before).isGreaterThan(20);
        });
        assertThat(server.stats().parkedCalls() * bytes).isLessThan(BUDGET);
        go.countDown();
        for (Future<?> sender : senders) sender.get();
        for (Counter counter : counters) counter.await(500);
        assertThat(log.text()).isEmpty();
    }

    /** The first calls take longer than a stalled peer is waited for. */
    @Test
    void largeCallsBeyondItWaitForThoseUnderWay() throws Exception {
        AtomicInteger running = new AtomicInteger();
        AtomicInteger most = new AtomicInteger();
        CountDownLatch go = new CountDownLatch(1);
        serve(service((data, reply) -> {
            most.accumulateAndGet(running.incrementAndGet(), Math::max);
            go.await();
            reply.writeByteArray(data.createByteArray());
            running.decrementAndGet();
        }));
        List<Future<?>> callers = fromClients(40, root -> {
            for (int i = 0; i < 5; i++) assertThat(echo(root, new byte[LARGE])).hasSize(LARGE);
        });
        Thread.sleep(2000);
        assertThat(keep(connecting.connect(path())).getRootObject().pingBinder())
                .isTrue();
        assertThat(most.get() * LARGE).isBetween(LARGE, BUDGET);
        go.countDown();
        for (Future<?> caller : callers) caller.get();
        assertThat(log.text()).isEmpty();
    }

    @Test
    void whoeverHoldsMostGoesFirst() throws Exception {
        IBinder honest = start(echo());
        RawPeer small = keep(RawPeer.session(path(), 2, 0));
        RawPeer large = keep(RawPeer.session(path(), 2, 0));
        List<RawPeer> slow = new ArrayList<>(List.of(small));
        for (int i = 0; i < 6; i++) slow.add(keep(large.another(path(), false)));
        for (RawPeer peer : slow) {
            peer.send(words(0, LARGE, 0, 0));
            // More than the socket takes, so the server has made room for it when this returns.
            peer.send(new byte[LARGE - 4]);
        }
        assertThat(echo(honest, new byte[LARGE])).hasSize(LARGE);
        large.awaitEnd();
        eventually(() -> assertThat(log.text()).contains("the budget of " + BUDGET + " bytes is used up"));
        assertThat(server.sessions()).hasSize(2);
    }

    @Test
    void repliesThatNobodyReadsCountToo() throws Exception {
        IBinder honest = start(service((_, reply) -> reply.setDataSize(LARGE)));
        for (int i = 0; i < 12; i++) keep(RawPeer.session(path(), 2, 0)).send(callRoot(-1, new int[0]));
        eventually(() -> {
            assertThat(ask(honest, Parcel::dataSize)).isEqualTo(LARGE);
            assertThat(server.sessions()).hasSizeBetween(2, 9);
        });
        assertThat(log.text()).contains("bytes is used up");
    }

    @Test
    void objectsCountAcrossSessions() throws Exception {
        IBinder honest = start(service((_, reply) -> {
            for (int i = 0; i < 25_000; i++) reply.writeStrongBinder(new Binder());
        }));
        List<RawPeer> hoarders = new ArrayList<>();
        for (int calls : new int[] {1, 3, 2}) {
            RawPeer peer = keep(RawPeer.session(path(), 2, 0));
            hoarders.add(peer);
            for (int i = 0; i < calls; i++) {
                peer.send(callRoot(-1, new int[0]));
                peer.readMessage();
                peer.readMessage();
            }
        }
        assertThat(honest.pingBinder()).isTrue();
        hoarders.get(1).awaitEnd();
        assertThat(server.sessions()).hasSize(3);
        eventually(() -> assertThat(log.text()).contains("objects is used up"));
    }

    /** The objects come so fast that the heap gives no cause for a collection. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void proxiesThatWereDroppedDoNotCount(boolean byClient) throws Exception {
        int each = 1000;
        Calls.Writer fresh = data -> {
            for (int i = 0; i < each; i++) data.writeStrongBinder(new Binder());
        };
        Calls.Reader<?> forget = data -> {
            while (data.dataAvail() > 0) data.readStrongBinder();
            return null;
        };
        IBinder root = start(service((data, reply) -> {
            if (byClient) fresh.write(reply);
            else forget.read(data);
        }));
        for (int i = 0; i < 400; i++) {
            if (byClient) ask(root, forget);
            else tell(root, fresh);
        }
        assertThat(log.text()).isEmpty();
    }

    @Test
    void aCallThatWouldPassTheLimitOfObjectsFailsAlone() throws Exception {
        List<IBinder> kept = new ArrayList<>();
        IBinder root = start(service((data, _) -> {
            while (data.dataAvail() > 0) kept.add(data.readStrongBinder());
        }));
        Calls.Writer fresh = data -> {
            for (int i = 0; i < 20_000; i++) data.writeStrongBinder(new Binder());
        };
        for (int i = 0; i < 4; i++) tell(root, fresh);
        assertThatThrownBy(() -> tell(root, fresh)).hasMessageContaining("limit of 100000 objects");
        assertThat(root.pingBinder()).isTrue();
        assertThat(kept).hasSize(80_000);
    }
}
