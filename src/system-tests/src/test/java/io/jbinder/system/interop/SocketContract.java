package io.jbinder.system.interop;

import static io.jbinder.system.interop.Interop.check;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.DescriptorsRefusedException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.TransactionTooLargeException;
import io.jbinder.system.interop.Interop.Method;
import io.jbinder.system.rpc.Link;
import io.jbinder.system.rpc.Sockets;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Linux;
import io.jbinder.system.support.Wait;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Java and libbinder 14 call each other over a socket. Only libbinder is told the version; Java offers its highest. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class SocketContract {
    @RegisterExtension
    final Sockets sockets = new Sockets();

    private final Link link;
    private final int version;
    private final boolean carriesDescriptors;
    private final Interop javaService = new Interop();

    private RpcServer server;
    private RpcSession session;

    SocketContract(Link link, int version) {
        this.link = link;
        this.version = version;
        carriesDescriptors = link == Link.UNIX && version > 0;
    }

    private Child cppClient() {
        server = sockets.serve(link, RpcServer.builder().root(javaService));
        Child client = sockets.libbinderClient(link, server.address(), version);
        assertThat(client.awaitLine("speaking")).isEqualTo("speaking " + version);
        return client;
    }

    private IBinder cppService(int incomingThreads) throws RemoteException {
        session = sockets.connect(
                link,
                sockets.libbinderServer(link, version).address(),
                RpcSession.builder().incomingThreads(incomingThreads));
        assertThat(session.version()).isEqualTo(version);
        return session.getRootObject();
    }

    @Test
    void cppCallsJava() {
        Child client = cppClient();
        for (String name : List.of("basics", "values", "binders", "nesting", "exceptions", "oneway", "large")) {
            check(client, name);
        }
        if (carriesDescriptors) check(client, "pipes");
    }

    @Test
    void javaKnowsTheCallersPidAndUidOnlyOnAUnixSocket() {
        Child client = cppClient();
        client.send("caller");
        String outcome = client.awaitLine("caller: ");
        if (link == Link.UNIX) {
            assertThat(client.output()).contains("seen as " + client.pid() + " " + Linux.call("geteuid") + "\n");
        } else {
            assertThat(outcome).contains("EX_SECURITY");
        }
    }

    @Test
    void javaHearsOfTheDeathOfACppClient() {
        Child client = cppClient();
        check(client, "watching");
        assertThat(javaService.deaths).hasValue(0);
        client.kill();
        Wait.until("the recipient is told", () -> javaService.deaths.get() == 1);
        Wait.until("the session is gone", () -> server.sessions().isEmpty());
    }

    @Test
    void cppHearsThatTheJavaServerHasClosed() {
        Child client = cppClient();
        check(client, "watching");
        server.close();
        client.awaitLine("service died");
    }

    @Test
    void javaSendsCppValuesAndBinders() throws Exception {
        IBinder service = cppService(0);
        assertThat(service.pingBinder()).isTrue();
        assertThat(service.getInterfaceDescriptor()).isEqualTo(Interop.DESCRIPTOR);
        Method.VALUES.call(service, Values::write, reply -> {
            Values.expect(reply);
            return reply;
        });
        for (IBinder sent : Arrays.asList(null, new Binder(), service)) {
            IBinder returned =
                    Method.ECHO_BINDER.call(service, data -> data.writeStrongBinder(sent), Parcel::readStrongBinder);
            assertThat(returned).isSameAs(sent);
        }
        Wait.until(
                "libbinder has handed our binder back",
                () -> service.pingBinder() && session.stats().exportedObjects() == 0);
    }

    @Test
    void cppCallsBackOnTheWaitingThread() throws Exception {
        Interop callback = new Interop();
        assertThat(Interop.nest(cppService(0), callback, 40)).isEqualTo(40);
        assertThat(callback.nestedOn).hasSize(20).containsOnly(Thread.currentThread());
    }

    @Test
    void javaGetsCppsExceptionsAndStatuses() throws Exception {
        IBinder service = cppService(0);
        for (int code : List.of(-1, -3, -8)) {
            assertThatThrownBy(() -> Method.THROW.call(service, data -> data.writeInt(code)))
                    .isExactlyInstanceOf(Interop.exception(code).getClass());
        }
        assertThatExceptionOfType(BinderStatusException.class)
                .isThrownBy(() -> Method.FAIL.call(service, data -> data.writeInt(BinderStatusException.NO_INIT)))
                .matches(failure -> failure.status() == BinderStatusException.NO_INIT);
        try (Parcel empty = Parcel.obtain(service)) {
            assertThat(service.transact(999, empty, null, 0)).isFalse();
        }
    }

    @Test
    void descriptorsTravelOrAreRefused() throws Exception {
        IBinder service = cppService(0);
        ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
        try (ParcelFileDescriptor out = pipe[1]) {
            if (carriesDescriptors) {
                Method.FILL_PIPE.call(service, data -> data.writeFileDescriptor(out));
                assertThat(Interop.readToEnd(Method.OPEN_PIPE.call(
                                service, _ -> {}, reply -> reply.readTypedObject(ParcelFileDescriptor.CREATOR))))
                        .isEqualTo(Interop.PIPE_TEXT);
            } else {
                assertThatThrownBy(() -> Method.FILL_PIPE.call(service, data -> data.writeFileDescriptor(out)))
                        .isInstanceOf(DescriptorsRefusedException.class);
            }
        }
        assertThat(Interop.readToEnd(pipe[0])).isEqualTo(carriesDescriptors ? Interop.PIPE_TEXT : "");
        assertThat(service.pingBinder()).isTrue();
    }

    /** Without an incoming connection, libbinder's answers to these fill the socket unless we read them. */
    @Test
    void onewayCallsArriveInOrder() throws Exception {
        IBinder service = cppService(0);
        for (int i = 0; i < 3000; i++) {
            int next = i;
            Method.NOTE.post(service, data -> data.writeInt(next));
        }
        Wait.until("all have arrived in order", () -> Interop.notes(service) == 3000);
    }

    @Test
    void moreVirtualThreadsThanConnectionsGetTheirOwnReplies() throws Exception {
        IBinder service = cppService(1);
        try (var threads = Executors.newVirtualThreadPerTaskExecutor()) {
            List<Callable<Integer>> calls = IntStream.range(0, 100)
                    .<Callable<Integer>>mapToObj(depth -> () -> Interop.nest(service, new Interop(), depth % 5))
                    .toList();
            assertThat(threads.invokeAll(calls))
                    .map(Future::get)
                    .isEqualTo(IntStream.range(0, 100).mapToObj(i -> i % 5).toList());
        }
    }

    /** libbinder hangs up on a request of more than 100,000 bytes. */
    @Test
    void aCallThatIsTooLargeIsRefusedBeforeItIsSent() throws Exception {
        IBinder service = cppService(0);
        assertThatThrownBy(() -> Method.REVERSE.call(service, data -> data.writeByteArray(new byte[100_000])))
                .isInstanceOf(TransactionTooLargeException.class);
        byte[] fits = new byte[99_000];
        new Random(2).nextBytes(fits);
        assertThat(Method.REVERSE.<byte[]>call(service, data -> data.writeByteArray(fits), Parcel::createByteArray))
                .isEqualTo(Interop.reversed(fits));
    }

    @Test
    void javaHearsOfTheDeathOfACppServer() throws Exception {
        IBinder service = cppService(0);
        AtomicInteger deaths = new AtomicInteger();
        service.linkToDeath(deaths::incrementAndGet, 0);
        assertThatThrownBy(() -> Method.DIE.call(service, _ -> {})).isInstanceOf(DeadObjectException.class);
        Wait.until("the recipient is told", () -> deaths.get() == 1);
        assertThat(session.isClosed()).isTrue();
    }
}
