package io.jbinder.socket;

import static io.jbinder.socket.Calls.echo;
import static io.jbinder.socket.Calls.eventually;
import static io.jbinder.socket.Calls.service;
import static io.jbinder.socket.Calls.tell;
import static io.jbinder.socket.RawPeer.INIT;
import static io.jbinder.socket.RawPeer.callRoot;
import static io.jbinder.socket.RawPeer.join;
import static io.jbinder.socket.RawPeer.message;
import static io.jbinder.socket.RawPeer.words;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RpcSession;
import io.jbinder.TransactionTooLargeException;
import java.io.EOFException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A peer that breaks a rule or passes a limit loses its own connections, and the log says why. */
class SocketLimitsTest extends SocketTest {
    private static final int[] NOTHING = {};

    private void assertCutOff(RawPeer peer, String cause, IBinder bystander) throws Exception {
        peer.awaitEnd();
        eventually(() -> assertThat(log.text()).contains(cause));
        assertThat(log.thrown()).isEmpty();
        assertThat(bystander.pingBinder()).isTrue();
        eventually(() -> assertThat(server.sessions()).hasSize(1));
    }

    /** Starts a server with a short timeout, which a busy machine may take a few tries to meet. */
    private IBinder startImpatient(Binder root) throws Exception {
        serving.peerTimeout(Duration.ofMillis(500));
        serve(root);
        IBinder[] proxy = new IBinder[1];
        eventually(() -> assertThat(catchThrowable(
                        () -> proxy[0] = keep(connecting.connect(path())).getRootObject()))
                .isNull());
        return proxy[0];
    }

    static List<Arguments> nonsense() {
        return List.of(
                arguments("unknown command 7", message(7)),
                arguments("reply to no call", message(1, 0, 0, 0, 0, 0)),
                arguments("only 8 bytes", message(0, 3, 0)),
                arguments("DEC_STRONG of 12 bytes", message(2, 3, 0, 1)),
                arguments("handed back more", message(2, 3, 0, 2, 0)),
                arguments("614404 bytes, and the limit is 614400", words(0, 614_404, 0, 0)),
                arguments("4294967295 bytes", words(0, -1, 0, 0)),
                arguments("(3, 5), which is no object of ours", message(0, 3, 5, 1, 0, 0, 0, 0, 0, 0, 0)),
                arguments("size does not fit", message(0, 3, 0, 1, 0, 0, 0, 4, 0, 0, 0)),
                arguments("size does not fit", message(0, 3, 0, 1, 0, 0, 0, -4, 0, 0, 0)),
                arguments("object table", callRoot(-1, new int[] {1, 1}, 0)),
                arguments("object table", callRoot(-1, new int[] {1, 1, 1, 1, 1}, 0, 4)),
                arguments("object table", callRoot(-1, new int[] {1, 1, 1, 12}, Integer.MAX_VALUE - 3)),
                arguments("unknown address (5, 0)", callRoot(-1, new int[] {1, 5, 0, 12}, 0)),
                arguments("unknown address (3, 9)", callRoot(-1, new int[] {1, 3, 9, 12}, 0)),
                arguments(
                        "254 descriptors, and the limit is 253",
                        callRoot(
                                -1,
                                IntStream.range(0, 2 * 254).map(_ -> 2).toArray(),
                                IntStream.range(0, 254).map(i -> 8 * i).toArray())),
                arguments("repeated the number", join(callRoot(1, NOTHING), callRoot(1, NOTHING))));
    }

    @ParameterizedTest
    @MethodSource
    void nonsense(String cause, byte[] bytes) throws Exception {
        IBinder bystander = start(echo());
        RawPeer peer = keep(RawPeer.session(path(), 2, 0));
        peer.send(bytes);
        assertCutOff(peer, cause, bystander);
    }

    static List<Arguments> badOpenings() {
        return List.of(
                arguments("does not open as RPC binder", "GET /index.html HTTP/1.1\r\n\r\n".getBytes(US_ASCII)),
                arguments("cannot start with an incoming", words(2, 1, 0, 0)),
                arguments("lacks the mark", words(2, 0, 0, 0, 0, 0)),
                arguments("wants to pass descriptors", join(words(2, 0x100, 0, 0), INIT)),
                arguments("not its own", join(words(2, 0, 0, 32 << 16), new byte[32], INIT)));
    }

    @ParameterizedTest
    @MethodSource
    void badOpenings(String cause, byte[] bytes) throws Exception {
        IBinder bystander = start(echo());
        RawPeer peer = keep(RawPeer.connect(path()));
        peer.send(bytes);
        assertCutOff(peer, cause, bystander);
    }

    @Test
    void aHandshakeThatNeverEnds() throws Exception {
        IBinder bystander = startImpatient(echo());
        assertCutOff(keep(RawPeer.connect(path())), "handshake took too long", bystander);
    }

    @Test
    void halfAMessage() throws Exception {
        IBinder bystander = startImpatient(echo());
        RawPeer peer = keep(RawPeer.session(path(), 2, 0));
        peer.send(words(0, 1000, 0, 0, 3));
        assertCutOff(peer, "stopped in the middle", bystander);
    }

    @Test
    void aMessageThatTrickles() throws Exception {
        IBinder bystander = startImpatient(echo());
        RawPeer peer = keep(RawPeer.session(path(), 2, 0));
        peer.send(words(0, 100_000, 0, 0));
        assertThatThrownBy(() -> {
                    for (int i = 0; i < 50_000; i++) {
                        peer.send(new byte[1]);
                        LockSupport.parkNanos(200_000);
                    }
                })
                .isInstanceOf(EOFException.class);
        assertCutOff(peer, "too slow", bystander);
    }

    @Test
    void aClientThatStopsReading() throws Exception {
        IBinder bystander = startImpatient(service((_, reply) -> reply.setDataSize(600_000)));
        RawPeer peer = keep(RawPeer.session(path(), 2, 0));
        for (int i = 0; i < 50; i++) peer.send(callRoot(-1, NOTHING));
        eventually(() -> assertThat(log.text()).contains("stopped reading"));
        assertCutOff(peer, "stopped reading", bystander);
    }

    @Test
    void aMessageBeyondTheLimitThatWasSet() throws Exception {
        serving.maxMessageSize(2000);
        connecting.maxMessageSize(2000);
        IBinder bystander = start(service((_, _) -> {}));
        tell(bystander, data -> data.setDataSize(1960));
        assertThatThrownBy(() -> tell(bystander, data -> data.setDataSize(1964)))
                .isInstanceOf(TransactionTooLargeException.class);
        RawPeer peer = keep(RawPeer.session(path(), 2, 0));
        peer.send(callRoot(-1, new int[1964 / 4]));
        assertCutOff(peer, "2004 bytes, and the limit is 2000", bystander);
    }

    @Test
    void callsThatNestWithoutEndFailAndTheSessionLives() throws Exception {
        AtomicInteger depth = new AtomicInteger();
        Binder[] self = new Binder[1];
        self[0] = service((data, _) -> {
            depth.incrementAndGet();
            tell(data.readStrongBinder(), next -> next.writeStrongBinder(self[0]));
        });
        IBinder root = start(self[0]);
        assertThatThrownBy(() -> tell(root, data -> data.writeStrongBinder(self[0])))
                .hasMessageContaining("NO_MEMORY");
        assertThat(depth).as("100 on each side").hasValue(200);
        assertThat(root.pingBinder()).isTrue();
    }

    @Test
    void anIncomingConnectionTooManyHarmsNoOther() throws Exception {
        serve(service((_, _) -> {}));
        RawPeer first = keep(RawPeer.session(path(), 2, 0));
        for (int i = 0; i < 64; i++) {
            assertThat(keep(first.another(path(), true)).read(INIT.length)).isEqualTo(INIT);
        }
        assertThat(keep(first.another(path(), true)).awaitEnd()).isZero();
        assertThat(log.text()).contains("has its 64 connections");
        first.send(callRoot(-1, NOTHING));
        assertThat(first.readMessage()).startsWith(2);
    }

    @Test
    void descriptorsThatNoMessageLists() throws Exception {
        serving.passDescriptors(true);
        IBinder bystander = start(echo());
        RawPeer peer = keep(RawPeer.session(path(), 2, 1));
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        peer.send(callRoot(-1, NOTHING), pipe[1].getFd());
        pipe[1].close();
        assertCutOff(peer, "no message lists", bystander);
        assertThat(keep(new ParcelFileDescriptor.AutoCloseInputStream(pipe[0])).read())
                .isEqualTo(-1);
    }

    @Test
    void aClientThatHoardsObjects() throws Exception {
        IBinder bystander = start(service((_, reply) -> {
            for (int i = 0; i < 20_000; i++) reply.writeStrongBinder(new Binder());
        }));
        RawPeer peer = keep(RawPeer.session(path(), 2, 0));
        for (int i = 0; i < 6; i++) peer.send(callRoot(-1, NOTHING));
        assertCutOff(peer, "limit of 100000 objects", bystander);
    }

    @Test
    void aConnectionTooManyHarmsNoOther() throws Exception {
        serving.maxThreads(1);
        serve(service((_, _) -> {}));
        RawPeer first = keep(RawPeer.session(path(), 2, 0));
        assertThat(keep(first.another(path(), false)).awaitEnd()).isZero();
        assertThat(log.text()).contains("has its 1 connections");
        first.send(callRoot(-1, NOTHING));
        assertThat(first.readMessage()).startsWith(2);
    }

    @Test
    void aFullServerRefusesUntilAClientLeaves() throws Exception {
        serving.maxSessions(1);
        start(echo());
        assertThatThrownBy(() -> connecting.connect(path())).hasMessageContaining("may be full");
        assertThat(log.text()).contains("limit of 1 sessions");
        RpcSession first = server.sessions().getFirst();
        first.close();
        assertThat(keep(connecting.connect(path())).getRootObject().pingBinder())
                .isTrue();
    }

    @Test
    void silentConnectionsMakeRoomForAClient() throws Exception {
        serving.peerTimeout(Duration.ofHours(1));
        serve(echo());
        RawPeer oldest = keep(RawPeer.connect(path()));
        for (int i = 1; i < PendingHandshakes.MAX_OPEN; i++) keep(RawPeer.connect(path()));
        assertThat(keep(connecting.connect(path())).getRootObject().pingBinder())
                .isTrue();
        assertThatThrownBy(() -> oldest.read(1)).isInstanceOf(EOFException.class);
    }

    @Test
    void aSilentServerTimesOut() throws Exception {
        ParcelFileDescriptor[] pair = ParcelFileDescriptor.createSocketPair();
        keep(pair[0]);
        assertThatThrownBy(() -> connecting.peerTimeout(Duration.ofMillis(50)).connect(() -> pair[1]))
                .isInstanceOfSatisfying(
                        BinderException.class,
                        failure -> assertThat(failure.reason()).isEqualTo(BinderException.Reason.TIMED_OUT));
    }
}
