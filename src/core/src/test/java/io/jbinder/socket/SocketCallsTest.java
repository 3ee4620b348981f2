package io.jbinder.socket;

import static io.jbinder.socket.Calls.ask;
import static io.jbinder.socket.Calls.call;
import static io.jbinder.socket.Calls.echo;
import static io.jbinder.socket.Calls.eventually;
import static io.jbinder.socket.Calls.post;
import static io.jbinder.socket.Calls.service;
import static io.jbinder.socket.Calls.tell;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderStatusException;
import io.jbinder.Bundle;
import io.jbinder.DescriptorsRefusedException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RpcSession;
import io.jbinder.TransactionTooLargeException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a program can do through a socket. */
class SocketCallsTest extends SocketTest {
    @ParameterizedTest
    @EnumSource
    void everyKindOfSocketCarriesEverySizeBothWays(Kind kind) throws Exception {
        connecting.incomingThreads(1);
        BlockingQueue<IBinder> callbacks = new LinkedBlockingQueue<>();
        IBinder root = start(kind, service((data, reply) -> {
            callbacks.add(data.readStrongBinder());
            reply.writeStrongBinder(echo());
        }));
        IBinder there = call(root, data -> data.writeStrongBinder(echo()), Parcel::readStrongBinder);
        IBinder back = callbacks.take();
        for (int size : new int[] {0, 1, 4096, 8192, 16_385, 65_536, 614_000, 3}) {
            byte[] bytes = new byte[size];
            new Random(size).nextBytes(bytes);
            assertThat(echo(there, bytes)).isEqualTo(bytes);
            assertThat(inThread(true, () -> echo(back, bytes)).get()).isEqualTo(bytes);
        }
        assertThat(log.records).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"0,2,0", "2,0,0", "1,2,1", "2,1,1", "2,2,2"})
    void theLowerVersionHoldsAndObjectsKeepTheirIdentity(int ours, int theirs, int agreed) throws Exception {
        connecting.maxVersion(ours);
        serving.maxVersion(theirs);
        IBinder root = start(service((data, reply) -> {
            data.enforceInterface("test.IService");
            Bundle bundle = data.readBundle();
            reply.writeStrongBinder(bundle.getBinder("mine"));
            reply.writeStrongBinder(data.readStrongBinder());
            reply.writeStrongBinder(data.readStrongBinder());
        }));
        Binder mine = new Binder();
        Bundle bundle = new Bundle();
        bundle.putBinder("mine", mine);
        Calls.Writer request = data -> {
            data.writeInterfaceToken("test.IService");
            data.writeBundle(bundle);
            data.writeStrongBinder(null);
            data.writeStrongBinder(root);
        };
        IBinder[] back = call(root, request, reply ->
                new IBinder[] {reply.readStrongBinder(), reply.readStrongBinder(), reply.readStrongBinder()});

        assertThat(back).containsExactly(mine, null, root);
        assertThat(client.version()).isEqualTo(agreed);
        assertThat(server.sessions().getFirst().version()).isEqualTo(agreed);
        assertThat(root.getInterfaceDescriptor()).isEqualTo("test.IService");
        assertThat(root.pingBinder()).isTrue();
    }

    @Test
    void exceptionsStatusesAndUnknownCodesReachTheCaller() throws Exception {
        IBinder root = start(service((data, _) -> {
            if (data.dataSize() == 0) throw new BinderStatusException(BinderStatusException.NO_INIT);
            data.enforceInterface("test.IService");
        }));
        assertThatThrownBy(() -> tell(root, _ -> {})).hasMessageContaining("NO_INIT");
        assertThatThrownBy(() -> call(root, data -> data.writeInterfaceToken("test.IOther"), reply -> {
                    reply.readException();
                    return null;
                }))
                .isInstanceOf(SecurityException.class)
                .hasMessageEndingWith("expected test.IService, found test.IOther");
        try (Parcel data = Parcel.obtain(root)) {
            assertThat(root.transact(99, data, data, 0)).isFalse();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void nestedCallsRunOnTheWaitingThread(boolean virtual) throws Exception {
        serving.maxThreads(1);
        List<Thread> threads = new ArrayList<>();
        IBinder root = start(service((data, reply) -> {
            IBinder back = data.readStrongBinder();
            int left = data.readInt();
            reply.writeInt(left == 0 ? 0 : 1 + call(back, next -> next.writeInt(left - 1), Parcel::readInt));
        }));
        Binder[] self = new Binder[1];
        self[0] = service((data, reply) -> {
            threads.add(Thread.currentThread());
            int left = data.readInt();
            Calls.Writer request = next -> {
                next.writeStrongBinder(self[0]);
                next.writeInt(left);
            };
            reply.writeInt(call(root, request, Parcel::readInt));
        });

        assertThat(inThread(virtual, () -> call(self[0], data -> data.writeInt(30), Parcel::readInt))
                        .get())
                .isEqualTo(30);
        assertThat(threads).hasSize(31).containsOnly(threads.getFirst());
    }

    @Test
    void aServerNeedsAnIncomingThreadToCallOnItsOwn() throws Exception {
        IBinder root = start(service((data, _) -> post(data.readStrongBinder(), _ -> {})));
        assertThatThrownBy(() -> tell(root, data -> data.writeStrongBinder(new Binder())))
                .hasMessageContaining("WOULD_BLOCK");
        assertThat(root.pingBinder()).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void callersShareAsManyConnectionsAsTheServerAllows(Kind kind) throws Exception {
        serving.maxThreads(3);
        CyclicBarrier together = new CyclicBarrier(3);
        IBinder root = start(kind, service((_, reply) -> reply.writeInt(together.await())));
        assertThat(client.stats().connections()).isEqualTo(1);
        List<Future<Integer>> calls = new ArrayList<>();
        for (int i = 0; i < 30; i++) calls.add(inThread(i % 2 == 0, () -> ask(root, Parcel::readInt)));
        int sum = 0;
        for (Future<Integer> call : calls) sum += call.get();
        assertThat(sum).isEqualTo(30);
        assertThat(client.stats().connections()).isEqualTo(3);
    }

    @Test
    void eachClientMayHaveItsOwnRoot() throws Exception {
        serving.rootPerSession(session -> service((_, reply) -> {
            reply.writeBoolean(RpcSession.calling() == session);
            reply.writeInt(session.version());
        }));
        server = keep(serving.bind(path()));
        for (int version = 0; version < 3; version++) {
            IBinder root = keep(connecting.maxVersion(version).connect(path())).getRootObject();
            int seen = ask(root, reply -> reply.readBoolean() ? reply.readInt() : -1);
            assertThat(seen).isEqualTo(version);
        }
        assertThat(RpcSession.calling()).isNull();
    }

    @ParameterizedTest
    @CsvSource({"UNIX,1", "UNIX,2", "BOOTSTRAP,2", "INHERITED,2"})
    void descriptorsTravelAndNoneStaysOpen(Kind kind, int version) throws Exception {
        serving.passDescriptors(true);
        connecting.passDescriptors(true).maxVersion(version);
        IBinder root = start(kind, service((data, reply) -> reply.appendFrom(data, 0, data.dataSize())));
        long before = openDescriptors();
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        Calls.Writer most = data -> {
            for (int i = 0; i < 253; i++) data.writeFileDescriptor(pipe[i == 252 ? 1 : 0]);
        };
        ParcelFileDescriptor last = call(root, most, reply -> {
            reply.setDataPosition(252 * 8);
            return reply.readFileDescriptor();
        });
        assertThatThrownBy(() -> tell(root, data -> {
                    most.write(data);
                    data.writeFileDescriptor(last);
                }))
                .isInstanceOf(DescriptorsRefusedException.class)
                .hasMessageContaining("253, not 254");
        pipe[1].close();
        try (var out = new ParcelFileDescriptor.AutoCloseOutputStream(last)) {
            out.write(42);
        }
        try (var in = new ParcelFileDescriptor.AutoCloseInputStream(pipe[0])) {
            assertThat(in.readAllBytes()).containsExactly(42);
        }
        eventually(() -> assertThat(openDescriptors()).isLessThanOrEqualTo(before));
    }

    @ParameterizedTest
    @CsvSource({
        "UNIX,2,false,passDescriptors,FDS_NOT_ALLOWED",
        "UNIX,0,true,version 0,BAD_VALUE",
        "TCP,2,true,only a Unix socket,FDS_NOT_ALLOWED"
    })
    void descriptorsThatCannotTravelFailOnlyTheirCall(Kind kind, int version, boolean ask, String why, String status)
            throws Exception {
        serving.passDescriptors(true);
        connecting.passDescriptors(ask).maxVersion(version);
        ParcelFileDescriptor file = keep(ParcelFileDescriptor.fromFd(0));
        IBinder root = start(kind, service((_, reply) -> reply.writeFileDescriptor(file)));
        assertThatThrownBy(() -> tell(root, data -> data.writeFileDescriptor(file)))
                .isInstanceOf(DescriptorsRefusedException.class)
                .hasMessageContaining(why);
        assertThatThrownBy(() -> tell(root, _ -> {})).hasMessageContaining(status);
        assertThat(root.pingBinder()).isTrue();
    }

    @Test
    void dumpWorks() throws Exception {
        serving.passDescriptors(true);
        connecting.passDescriptors(true);
        IBinder root = start(new Binder() {
            @Override
            protected void dump(ParcelFileDescriptor fd, PrintWriter out, String[] args) {
                out.print(args[0]);
            }
        });
        Path file = Files.createFile(folder.resolve("dump"));
        root.dump(keep(ParcelFileDescriptor.open(file, ParcelFileDescriptor.MODE_WRITE_ONLY)), new String[] {"hello"});
        assertThat(file).hasContent("hello");
    }

    @ParameterizedTest
    @CsvSource({"0,99960,100000", "1,99960,100000", "2,614340,614360"})
    void anOversizedMessageFailsOnlyItsCall(int version, int mostRequest, int mostReply) throws Exception {
        connecting.maxVersion(version);
        IBinder root = start(service((data, reply) -> reply.setDataSize(data.readInt())));
        tell(root, data -> data.setDataSize(mostRequest));
        assertThatThrownBy(() -> tell(root, data -> data.setDataSize(mostRequest + 4)))
                .isInstanceOf(TransactionTooLargeException.class);
        assertThat(call(root, data -> data.writeInt(mostReply), Parcel::dataSize))
                .isEqualTo(mostReply);
        assertThatThrownBy(() -> tell(root, data -> data.writeInt(mostReply + 4)))
                .hasMessageContaining("FAILED_TRANSACTION");
        assertThat(log.text()).contains("too large");
        assertThat(root.pingBinder()).isTrue();
    }

    @Test
    void whatBelongsToAnotherTransportOrSessionIsRefusedByName() throws Exception {
        connecting.maxVersion(1);
        IBinder root = start(service((_, reply) -> reply.writeInt(1)));
        IBinder other = keep(connecting.connect(path())).getRootObject();
        assertThatThrownBy(() -> tell(other, data -> data.writeStrongBinder(root)))
                .hasMessageContaining("Cannot send " + root);
        try (Parcel forDriver = Parcel.obtain();
                Parcel reply = Parcel.obtain()) {
            forDriver.writeInt(1);
            assertThat(root.transact(1, forDriver, reply, 0)).isTrue();
            assertThatThrownBy(() -> other.transact(1, reply, null, 0)).hasMessageContaining("Cannot send a parcel of");
            assertThatThrownBy(() -> reply.writeInt(0)).hasMessageContaining("read-only");
            forDriver.writeInterfaceToken("test.IService");
            assertThatThrownBy(() -> root.transact(1, forDriver, null, 0))
                    .hasMessageContaining("written for the kernel driver and Android 14, and cannot be converted");
            assertThatThrownBy(() -> forDriver.appendFrom(reply, 0, 4)).hasMessageContaining("written for a socket");
        }
    }

    @Test
    void theFlightRecorderSeesBothEnds() throws Exception {
        IBinder root = start(Kind.TCP, echo());
        Path file = folder.resolve("calls.jfr");
        try (Recording recording = new Recording()) {
            recording.start();
            echo(root, new byte[8]);
            recording.dump(file);
        }
        List<RecordedEvent> events = RecordingFile.readAllEvents(file).stream()
                .filter(event -> event.getEventType().getName().startsWith("io.jbinder"))
                .toList();
        assertThat(events).hasSize(2).allSatisfy(event -> {
            assertThat(event.getString("device")).startsWith("tcp:");
            assertThat(event.getString("outcome")).isEqualTo("OK");
            assertThat(event.getInt("replySize")).isEqualTo(12);
            if (event.hasField("callingUid"))
                assertThat(event.getInt("callingUid")).isEqualTo(-1);
        });
    }
}
