package io.jbinder.socket;

import static io.jbinder.socket.Calls.eventually;
import static io.jbinder.socket.Calls.post;
import static io.jbinder.socket.Calls.service;
import static io.jbinder.socket.RawPeer.callRoot;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import java.io.EOFException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The order of one-way calls, and what happens when they pile up. */
class SocketOnewayTest extends SocketTest {
    private final Queue<Integer> seen = new ConcurrentLinkedQueue<>();
    private final CountDownLatch go = new CountDownLatch(1);
    private final Binder recorder = service((data, _) -> {
        go.await();
        seen.add(data.readInt());
    });

    private void awaitInOrder(int calls) throws Exception {
        eventually(() -> assertThat(seen).hasSize(calls));
        assertThat(seen.stream().toList())
                .isEqualTo(IntStream.range(0, calls).boxed().toList());
        assertThat(log.text()).isEmpty();
    }

    @Test
    void earlyCallsWaitForThoseOnOtherConnections() throws Exception {
        go.countDown();
        serve(recorder);
        RawPeer first = keep(RawPeer.session(path(), 2, 0));
        RawPeer second = keep(first.another(path(), false));
        for (int number : new int[] {3, 1, 2}) second.send(callRoot(number, new int[] {number}));
        eventually(() -> assertThat(server.stats().parkedCalls()).isEqualTo(3));
        assertThat(seen).isEmpty();
        first.send(callRoot(0, new int[] {0}));
        awaitInOrder(4);
    }

    @Test
    void aClientThatRotatesAndNeverReadsIsServedToTheEnd() throws Exception {
        go.countDown();
        serve(recorder);
        RawPeer first = keep(RawPeer.session(path(), 1, 0));
        RawPeer second = keep(first.another(path(), false));
        int calls = 30_000;
        for (int i = 0; i < calls; i++) {
            (i % 2 == 0 ? first : second).send(callRoot(i, new int[] {i}));
        }
        awaitInOrder(calls);
    }

    @Test
    void numbersMayStartAgainAfterTheObjectWasSentAgain() throws Exception {
        go.countDown();
        serve(recorder);
        RawPeer peer = keep(RawPeer.session(path(), 2, 0));
        peer.send(callRoot(0, new int[] {0}));
        peer.send(RawPeer.message(0, new int[10]));
        peer.send(RawPeer.message(2, 3, 0, 1, 0));
        peer.send(callRoot(0, new int[] {1}));
        awaitInOrder(2);
    }

    /** The new series' number 1 overtakes its 0 by far, and looks like the old one's next. */
    @Test
    void callsAfterARestartRunEvenIfTheirOrderCannotBeKnown() throws Exception {
        go.countDown();
        serve(recorder);
        RawPeer first = keep(RawPeer.session(path(), 2, 0));
        RawPeer second = keep(first.another(path(), false));
        first.send(callRoot(0, new int[] {0}));
        eventually(() -> {
            first.send(RawPeer.message(0, new int[10]));
            int[] answer = first.readMessage();
            assertThat(answer).startsWith(2, 16, 0, 0, 3, 0, 1);
        });
        second.send(callRoot(1, new int[] {2}));
        eventually(() -> assertThat(seen).hasSize(2));
        first.send(callRoot(0, new int[] {1}));
        first.send(callRoot(2, new int[] {3}));
        eventually(() -> assertThat(seen).containsExactly(0, 2, 1, 3));
        assertThat(log.text()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void objectsThatAreFetchedCalledAndDroppedGetTheirCallsInOrder(int version) throws Exception {
        connecting.maxVersion(version);
        List<Counter> counters = Stream.generate(Counter::new).limit(8).toList();
        IBinder root = start(service((data, reply) -> reply.writeStrongBinder(counters.get(data.readInt()).binder)));
        List<Future<?>> threads = new ArrayList<>();
        for (Counter counter : counters) {
            int index = counters.indexOf(counter);
            threads.add(inThread(false, () -> {
                Random random = new Random(index);
                int sent = 0;
                for (int round = 0; round < 400; round++) {
                    IBinder object = Calls.call(root, data -> data.writeInt(index), Parcel::readStrongBinder);
                    for (int i = random.nextInt(3); i >= 0; i--) post(object, Counter.call(sent++, 0));
                    object.releaseProxy();
                    LockSupport.parkNanos(random.nextInt(5_000_000));
                }
                counter.await(sent);
                return null;
            }));
        }
        for (Future<?> thread : threads) thread.get();
        eventually(() -> assertThat(server.stats().exportedObjects()).isEqualTo(1));
        assertThat(log.text()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"UNIX", "TCP"})
    void aBusyObjectHoldsUpNoTwoWayCallAndCloseLosesNothing(Kind kind) throws Exception {
        IBinder root = start(kind, recorder);
        for (int i = 0; i < 50; i++) {
            int number = i;
            post(root, data -> data.writeInt(number));
        }
        assertThat(root.pingBinder()).isTrue();
        eventually(() -> assertThat(server.stats().connections()).isEqualTo(2));
        client.close();
        eventually(() -> assertThat(server.sessions()).isEmpty());
        go.countDown();
        awaitInOrder(50);
    }

    @Test
    void aCallThatIsSentJustBeforeCloseArrives() throws Exception {
        go.countDown();
        serve(recorder);
        for (int i = 0; i < 200; i++) {
            int number = i;
            try (var session = connecting.connect(path())) {
                post(session.getRootObject(), data -> data.writeInt(number));
            }
            eventually(() -> assertThat(seen.size() + log.records.size()).isGreaterThan(number));
            assertThat(log.text()).isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource({"1,20000,0", "100000,200,0", "2,2000,1"})
    void aClientWhoseCallsPileUpLosesItsSession(int words, int calls, int descriptors) throws Exception {
        serving.passDescriptors(true).peerTimeout(Duration.ofSeconds(1));
        serve(recorder);
        long before = openDescriptors();
        int[] parcel = new int[words];
        parcel[0] = 2;
        try (RawPeer peer = RawPeer.session(path(), 2, 1)) {
            try {
                for (int i = 1; i < calls; i++) {
                    if (descriptors == 0) peer.send(callRoot(i, parcel));
                    else peer.send(callRoot(i, parcel, 0), peer.socket.fd);
                }
            } catch (EOFException cutOff) {
                // As it should be.
            }
            peer.awaitEnd();
        }
        eventually(() -> assertThat(log.text()).containsPattern("piled up .* Lost \\d+ one-way calls"));
        eventually(() -> assertThat(openDescriptors()).isLessThanOrEqualTo(before));
        assertThat(seen).isEmpty();
    }
}
