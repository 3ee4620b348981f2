package io.jbinder.socket;

import static io.jbinder.socket.Calls.ask;
import static io.jbinder.socket.Calls.call;
import static io.jbinder.socket.Calls.eventually;
import static io.jbinder.socket.Calls.post;
import static io.jbinder.socket.Calls.service;
import static io.jbinder.socket.RawPeer.INIT;
import static io.jbinder.socket.RawPeer.callRoot;
import static io.jbinder.socket.RawPeer.join;
import static io.jbinder.socket.RawPeer.message;
import static io.jbinder.socket.RawPeer.words;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The protocol's bytes, written out by hand. For version 2, which the libbinder of our tests does not speak, they are the
 * only check. A message is its command, its body's size, two reserved words and the body.
 */
class SocketBytesTest extends SocketTest {
    private static final int SYSTEM = 12;

    @ParameterizedTest
    @CsvSource({"0,0", "1,1", "2,2", "3,2", "-268435456,2"})
    void theServerAnswersWithTheLowerVersionAndItsRoot(int offer, int version) throws Exception {
        serve(new Binder());
        RawPeer peer = keep(RawPeer.connect(path()));
        peer.send(join(words(offer, 0, 0, 0), INIT, message(0, new int[10])));
        assertThat(peer.read(8)).isEqualTo(words(version, 0));
        assertThat(peer.readMessage())
                .containsExactly(
                        switch (version) {
                            case 0 -> new int[] {1, 20, 0, 0, 0, 1, 3, 0, SYSTEM};
                            case 1 -> new int[] {1, 36, 0, 0, 0, 16, 0, 0, 0, 1, 3, 0, SYSTEM};
                            default -> new int[] {1, 40, 0, 0, 0, 16, 0, 0, 0, 1, 3, 0, SYSTEM, 0};
                        });
    }

    @Test
    void aVersion2ClientListsBindersAndDescriptorsButNotNull() throws Exception {
        ParcelFileDescriptor[] pair = ParcelFileDescriptor.createSocketPair();
        RawPeer peer = keep(RawPeer.over(pair[0]));
        peer.send(RawPeer.serverOpening(2));
        client = keep(connecting.passDescriptors(true).connect(() -> pair[1]));
        IBinder root = client.getRootObject();
        assertThat(peer.read(24)).isEqualTo(join(words(2, 0x100, 0, 0), INIT));
        for (int code : new int[] {1, 2, 0}) {
            assertThat(peer.readMessage()).containsExactly(0, 40, 0, 0, 0, 0, code, 0, 0, 0, 0, 0, 0, 0);
        }

        Calls.Writer request = data -> {
            data.writeInterfaceToken("a");
            data.writeStrongBinder(new Binder());
            data.writeStrongBinder(null);
            data.writeFileDescriptor(keep(ParcelFileDescriptor.fromFd(0)));
            data.writeStrongBinder(root);
        };
        Future<IBinder> answer = inThread(false, () -> call(root, request, Parcel::readStrongBinder));
        assertThat(words(peer.readMessage()))
                .isEqualTo(join(
                        words(0, 108, 0, 0, 3, 0, 1, 0, 0, 0, 56, 0, 0, 0),
                        words(1, 'a', 1, 1, 0, SYSTEM, 0, 0, 2, 0, 1, 3, 0, SYSTEM),
                        words(8, 32, 40)));
        assertThat(peer.socket.rights.count()).isEqualTo(1);

        // The second binder is never read, and goes back all the same.
        peer.send(join(message(2, 3, 0, 2, 0), message(1, 0, 32, 0, 0, 0, 1, 3, 7, SYSTEM, 1, 3, 8, SYSTEM, 0, 16)));
        IBinder seventh = answer.get();
        assertThat(peer.readMessage()).containsExactly(2, 16, 0, 0, 3, 8, 1, 0);

        for (int number = 0; number < 2; number++) {
            post(seventh, data -> data.writeInt(5));
            assertThat(peer.readMessage()).containsExactly(0, 44, 0, 0, 3, 7, 1, 1, number, 0, 4, 0, 0, 0, 5);
        }

        // A holder hands back only after its own mentions have come back.
        seventh.releaseProxy();
        post(root, _ -> {});
        assertThat(peer.readMessage()).startsWith(0, 40, 0, 0, 3, 0);
        peer.send(message(2, 3, 7, 2, 0));
        assertThat(peer.readMessage()).containsExactly(2, 16, 0, 0, 3, 7, 1, 0);

        // The server may have sent the address again before it read that, so the numbers go on.
        answer = inThread(false, () -> ask(root, Parcel::readStrongBinder));
        peer.readMessage();
        peer.send(join(message(2, 3, 0, 2, 0), message(1, 0, 16, 0, 0, 0, 1, 3, 7, SYSTEM, 0)));
        post(answer.get(), _ -> {});
        assertThat(peer.readMessage()).startsWith(0, 40, 0, 0, 3, 7, 1, 1, 2, 0);

        // A close first asks something behind that call, and the reply shows that the server has read it.
        Future<?> closing = inThread(false, Executors.callable(client::close));
        assertThat(peer.readMessage()).containsExactly(0, 40, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0);
        assertThat(closing).isNotDone();
        peer.send(message(1, 0, 4, 0, 0, 0, 1));
        closing.get();
        assertThat(log.records).isEmpty();
    }

    @Test
    void aVersion2ServerTakesListedBindersOnArrivalAndReadsNoOther() throws Exception {
        serve(service((data, reply) -> {
            if (data.readBoolean()) data.readStrongBinder();
            reply.writeInt(77);
        }));
        RawPeer peer = keep(RawPeer.session(path(), 2, 0));
        peer.send(callRoot(-1, new int[] {0, 1, 1, 9, SYSTEM}, 4));
        assertThat(peer.readMessage()).containsExactly(2, 16, 0, 0, 1, 9, 1, 0);
        assertThat(peer.readMessage()).containsExactly(2, 16, 0, 0, 3, 0, 1, 0);
        assertThat(peer.readMessage()).containsExactly(1, 24, 0, 0, 0, 4, 0, 0, 0, 77);

        peer.send(callRoot(-1, new int[] {1, 1, 1, 9, SYSTEM}));
        peer.readMessage();
        int badParcelable = -2;
        assertThat(peer.readMessage()[9]).isEqualTo(badParcelable);
        assertThat(server.stats().liveProxies()).isZero();
    }

    @Test
    void inVersion1ABinderCountsOnceHoweverOftenItIsRead() throws Exception {
        serve(service((data, _) -> {
            try (Parcel copy = Parcel.obtain()) {
                copy.appendFrom(data, 0, 16);
                copy.setDataPosition(0);
                IBinder first = copy.readStrongBinder();
                for (int position : new int[] {0, 16, 0}) {
                    data.setDataPosition(position);
                    assertThat(data.readStrongBinder()).isSameAs(first);
                    first.releaseProxy();
                }
                first.releaseProxy();
            }
        }));
        RawPeer peer = keep(RawPeer.session(path(), 1, 0));
        peer.send(callRoot(-1, new int[] {1, 1, 9, SYSTEM, 1, 1, 9, SYSTEM}));
        assertThat(peer.readMessage()).containsExactly(2, 16, 0, 0, 1, 9, 2, 0);
        assertThat(log.records).isEmpty();
    }

    @Test
    void inVersion1AListedBinderIsABadValue() throws Exception {
        serve(service((_, _) -> {}));
        RawPeer peer = keep(RawPeer.session(path(), 1, 0));
        peer.send(callRoot(-1, new int[] {1, 1, 9, SYSTEM}, 0));
        peer.readMessage();
        assertThat(peer.readMessage()).containsExactly(1, 20, 0, 0, -22, 0, 0, 0, 0);
    }

    @Test
    void aListedDescriptorThatDidNotComeIsABadValue() throws Exception {
        serve(service((_, _) -> {}));
        RawPeer peer = keep(RawPeer.session(path(), 2, 0));
        peer.send(callRoot(-1, new int[] {2, 0, 1, 1, 9, SYSTEM}, 0, 8));
        assertThat(peer.readMessage()).containsExactly(2, 16, 0, 0, 1, 9, 1, 0);
        assertThat(peer.readMessage()).containsExactly(2, 16, 0, 0, 3, 0, 1, 0);
        assertThat(peer.readMessage()).containsExactly(1, 20, 0, 0, -22, 0, 0, 0, 0);
        assertThat(server.sessions()).hasSize(1);
    }

    /** libbinder reads a connection only while it waits for a reply there. */
    @Test
    void countsOfATwoWayCallGoWithItsReplyAndNotOverAnIdleConnection() throws Exception {
        serve(service((data, _) -> {
            data.readStrongBinder();
            data.readStrongBinder().releaseProxy();
            // Time enough for the other connection to take them.
            Thread.sleep(300);
        }));
        RawPeer peer = keep(RawPeer.session(path(), 1, 0));
        RawPeer idle = keep(peer.another(path(), false));
        peer.send(callRoot(-1, new int[] {1, 3, 0, SYSTEM, 1, 1, 9, SYSTEM}));
        assertThat(peer.readMessage()).containsExactly(2, 16, 0, 0, 3, 0, 1, 0);
        assertThat(peer.readMessage()).containsExactly(2, 16, 0, 0, 1, 9, 1, 0);
        assertThat(peer.readMessage()).containsExactly(2, 16, 0, 0, 3, 0, 1, 0);
        assertThat(peer.readMessage()).startsWith(1);
        peer.finish();
        assertThat(idle.awaitEnd()).isZero();
    }

    @Test
    void descriptorsComeWithTheirOwnHeaderAndNotWithTheCommandBeforeIt() throws Exception {
        serving.passDescriptors(true);
        ParcelFileDescriptor file = keep(ParcelFileDescriptor.fromFd(0));
        serve(service((_, reply) -> reply.writeFileDescriptor(file)));
        RawPeer peer = keep(RawPeer.session(path(), 1, 1));
        peer.send(callRoot(-1, new int[0]));
        assertThat(peer.readMessage()).startsWith(2);
        assertThat(peer.socket.rights.count()).isZero();
        assertThat(peer.readMessage()).containsExactly(1, 32, 0, 0, 0, 8, 0, 0, 0, 2, 0, 0);
        assertThat(peer.socket.rights.count()).isEqualTo(1);
    }

    @Test
    void countsForOnewayCallsGoBackOverTheIncomingConnection() throws Exception {
        serve(service((_, _) -> {}));
        RawPeer peer = keep(RawPeer.session(path(), 2, 0));
        RawPeer incoming = keep(peer.another(path(), true));
        assertThat(incoming.read(8)).isEqualTo(INIT);
        peer.send(callRoot(0, new int[0]));
        assertThat(incoming.readMessage()).containsExactly(2, 16, 0, 0, 3, 0, 1, 0);
        peer.send(message(2, 3, 0, 1, 0));
        eventually(() -> assertThat(server.stats().exportedObjects()).isZero());
    }
}
