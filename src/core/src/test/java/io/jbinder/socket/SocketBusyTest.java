package io.jbinder.socket;

import static io.jbinder.socket.Calls.ask;
import static io.jbinder.socket.Calls.call;
import static io.jbinder.socket.Calls.eventually;
import static io.jbinder.socket.Calls.service;
import static io.jbinder.socket.Calls.tell;
import static io.jbinder.socket.RawPeer.message;
import static io.jbinder.socket.RawPeer.words;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.DeadObjectException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The poller does not watch a busy connection. Every wait must end all the same. */
class SocketBusyTest extends SocketTest {
    private static final int MANY = 200;
    private static final Duration SHORT = Duration.ofMillis(100);

    private final CountDownLatch stuck = new CountDownLatch(1);

    /** Returns a root that has answered many calls, and never answers one with data. */
    private IBinder startBusy(Kind kind) throws Exception {
        CountDownLatch testEnded = new CountDownLatch(1);
        open.push(testEnded::countDown);
        IBinder root = start(kind, service((data, _) -> {
            if (data.dataSize() == 0) return;
            stuck.countDown();
            testEnded.await();
        }));
        callOften(root);
        return root;
    }

    private static void callOften(IBinder target) throws RemoteException {
        for (int i = 0; i < MANY; i++) tell(target, _ -> {});
    }

    @ParameterizedTest
    @EnumSource(names = {"UNIX", "TCP", "TLS"})
    void aDeadlineStillEndsACall(Kind kind) throws Exception {
        IBinder root = startBusy(kind);
        try (var _ = Deadline.after(SHORT)) {
            assertThatThrownBy(() -> tell(root, data -> data.writeInt(1)))
                    .isInstanceOf(TransactionTimeoutException.class);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"UNIX", "TCP", "TLS"})
    void closingStillEndsACall(Kind kind) throws Exception {
        IBinder root = startBusy(kind);
        Future<?> inFlight = inThread(false, () -> call(root, data -> data.writeInt(1), _ -> null));
        stuck.await();
        client.close();
        assertThatThrownBy(inFlight::get).hasCauseInstanceOf(DeadObjectException.class);
    }

    @ParameterizedTest
    @EnumSource(names = {"UNIX", "TCP", "TLS"})
    void aClientThatHasGoneIdleHearsOfItsServersEnd(Kind kind) throws Exception {
        IBinder root = startBusy(kind);
        server.close();
        eventually(() -> assertThat(root.isBinderAlive()).isFalse());
    }

    @Test
    void aServerThatStopsInTheMiddleOfAReplyIsStillCutOff() throws Exception {
        ParcelFileDescriptor[] pair = ParcelFileDescriptor.createSocketPair();
        RawPeer peer = keep(RawPeer.over(pair[0]));
        peer.send(RawPeer.serverOpening(2));
        client = keep(connecting.peerTimeout(Duration.ofSeconds(1)).connect(() -> pair[1]));
        IBinder root = client.getRootObject();
        peer.read(24);
        for (int i = 0; i < 3; i++) peer.readMessage();
        Future<?> caller = inThread(false, () -> {
            callOften(root);
            return ask(root, _ -> null);
        });
        for (int i = 0; i < MANY; i++) {
            peer.readMessage();
            peer.send(message(1, 0, 0, 0, 0, 0));
        }
        peer.readMessage();
        peer.send(words(1, 1000, 0, 0, 0));
        assertThatThrownBy(caller::get).cause().hasMessageEndingWith("has stopped in the middle of a message");
    }

    @Test
    void aHandlerThatCalledBackOftenStillGivesUpItsThread() throws Exception {
        eventually(() -> assertThat(socketThreads()).isZero());
        IBinder root = start(service((data, _) -> callOften(data.readStrongBinder())));
        Binder back = service((_, _) -> {});
        tell(root, data -> data.writeStrongBinder(back));
        eventually(() -> assertThat(socketThreads()).isZero());
    }
}
