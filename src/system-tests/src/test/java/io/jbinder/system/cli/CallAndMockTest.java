package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.RpcServer;
import io.jbinder.system.rpc.Link;
import io.jbinder.system.rpc.Sockets;
import io.jbinder.system.support.Wait;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** mock, and the options of call that chain, listen and read, over sockets. */
@Tag("host")
class CallAndMockTest {
    @RegisterExtension
    final Sockets sockets = new Sockets();

    @TempDir
    Path folder;

    private String address;
    private String aidl;

    @BeforeEach
    void declare() throws IOException {
        address = "unix:" + sockets.file("shop");
        aidl = "--aidl=" + folder;
        Files.writeString(folder.resolve("IShop.aidl"), """
                interface IShop {
                    interface ITill { String print(int colour); }
                    interface IBell { int rang(int times); }
                    ITill openTill();
                    void listen(IBell bell);
                    String name();
                }""");
    }

    private Run mock(String replies, String... more) throws IOException {
        Path file = Files.writeString(folder.resolve("replies.json"), replies);
        List<String> line = new ArrayList<>(List.of("mock", "IShop", aidl, "--socket", address, "--replies=" + file));
        line.addAll(List.of(more));
        return Run.of(line.toArray(String[]::new));
    }

    private Run call(String... words) {
        List<String> line = new ArrayList<>(List.of("call", "--socket", address, "--timeout=90"));
        line.addAll(List.of(words));
        return Run.of(line.toArray(String[]::new));
    }

    @Test
    void theBinderThatCameBackIsCalled() throws IOException {
        Run mock = mock("{\"IShop.ITill.print\": {\"result\": \"thanks\"}}", "--count=5")
                .awaitServing();
        assertThat(call("openTill", "--then", "print", "0xff00ff00", aidl).succeeds())
                .isEqualTo("\"thanks\"\n");
        assertThat(call("1", "--then", "1", "i32", "4278255360", "--reply", "s16")
                        .succeeds())
                .isEqualTo("\"thanks\"\n");
        assertThat(call("name", "--then", "print", "1", aidl).fails(9))
                .contains("needs one binder in its reply, which has none");
        String printed = "{\"interface\":\"IShop.ITill\",\"method\":\"print\",\"code\":1,\"oneway\":false,"
                + "\"arguments\":{\"colour\":-16711936}}";
        assertThat(mock.succeeds().lines())
                .hasSize(5)
                .filteredOn(printed::equals)
                .hasSize(2);
    }

    @Test
    void whatCallPrintsIsAReply() throws IOException {
        String text = "{\"result\":\"a \\\"b\\\"\\n\"}";
        String thrown = "{\"exception\":{\"type\":\"SecurityException\",\"message\":\"no\",\"errorCode\":null}}";
        Run mock = mock("{\"name\": [" + text + ", " + text + ", " + text + ", " + thrown + "]}", "--count=5")
                .awaitServing();
        assertThat(call("name", "--json", aidl).succeeds()).isEqualTo(text + "\n");
        assertThat(call("3", "--reply=i32,i32", "--json").json().get("result")).hasToString("[6,2097249]");
        assertThat(call("3", "--reply=s16,i64").fails(9)).contains("its reply has no i64 as value 2");
        assertThat(call("name", "--json", aidl).exits(9).out()).isEqualTo(thrown + "\n");
        assertThat(call("3", "--reply=s16").fails(9)).contains("threw SecurityException: no");
        mock.succeeds();
    }

    @Test
    void aFaultyFileIsRefusedBeforeAnythingIsServed() throws IOException {
        assertThat(mock("{\n  \"name\": {\"result\": 5}\n}").fails(10))
                .isEqualTo("jbinder: " + folder + "/replies.json:2:12: name.result: expected a string, found 5\n");
        assertThat(sockets.file("shop")).doesNotExist();
    }

    @Test
    void aListenerHearsEveryEventUntilTheServiceEnds() throws Exception {
        CompletableFuture<IBinder> bell = new CompletableFuture<>();
        Binder shop = new Binder("IShop") {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
                if (code != 2) return false;
                data.enforceInterface("IShop");
                bell.complete(data.readStrongBinder());
                reply.writeNoException();
                return true;
            }
        };
        RpcServer server = sockets.serve(Link.UNIX, RpcServer.builder().root(shop));
        address = "unix:" + server.address();
        Run listener = call("listen", "new", "--follow", aidl);
        Wait.until("it listens", () -> bell.isDone() || !listener.isRunning());
        for (int i = 0; i < 500; i++) ring(bell.getNow(null), i);
        server.close();
        assertThat(listener.fails(9)).containsAnyOf("has died", "closed", "ended");
        assertThat(listener.out().lines())
                .map(line -> Run.parse(line).at("/arguments/times").asInt())
                .hasSize(500)
                .isSorted();
    }

    private static void ring(IBinder bell, int times) throws RemoteException {
        try (Parcel data = Parcel.obtain(bell);
                Parcel reply = Parcel.obtain()) {
            data.writeInterfaceToken("IShop.IBell");
            data.writeInt(times);
            assertThat(bell.transact(1, data, reply, 0)).isTrue();
            reply.readException();
            assertThat(reply.readInt()).isZero();
        }
    }

    @Test
    void optionsThatDoNotGoTogetherSendNothing() throws IOException {
        Run mock = mock("{}", "--count=1").awaitServing();
        assertThat(call("name", "--follow", aidl).fails(2)).contains("with 'new'");
        assertThat(call("name", "--count=1", aidl).fails(2)).contains("goes with --follow");
        assertThat(call("name", "--reply=s16", aidl).fails(2)).contains("goes with a code");
        assertThat(call("3", "--reply=text").fails(2)).contains("'text' is no type");
        assertThat(call("1", "--then", "print").fails(2)).contains("every call by code");
        assertThat(mock.out()).isEmpty();
        assertThat(call("getInterfaceHash", aidl).succeeds()).isEqualTo("\"notfrozen\"\n");
        mock.succeeds();
    }
}
