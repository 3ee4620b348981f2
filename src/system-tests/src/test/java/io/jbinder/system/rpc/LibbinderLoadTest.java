package io.jbinder.system.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.system.support.Child;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** No one-way call is lost or swapped, and no object is kept, when libbinder is the peer and objects come and go. */
@Tag("host")
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class LibbinderLoadTest {
    /** For each of 8 threads, with two calls on average. */
    private static final int ROUNDS = 600;

    private static final int BURST = 200;

    @RegisterExtension
    final Sockets sockets = new Sockets();

    private final Hub.Tally tally = new Hub.Tally();

    private RpcServer serve() {
        return sockets.serve(Link.UNIX, RpcServer.builder().rootPerSession(_ -> new Hub(tally)));
    }

    private Child libbinderClient(SocketAddress address) {
        return sockets.libbinder("load", address, 1, List.of());
    }

    private String libbinderRuns(String name, int incoming, int connections) {
        Child client = libbinderClient(serve().address());
        client.send(name + " " + incoming + " " + connections + " " + ROUNDS);
        return client.awaitLine(name + ": ").substring(name.length() + 2);
    }

    @ParameterizedTest(name = "{0}, {1} objects, {2} incoming threads")
    @CsvSource({"UNIX,8,0", "UNIX,8,1", "UNIX,1,0", "UNIX,1,1", "TCP,8,0"})
    void ourCallsToObjectsThatWeDropAndFetchAgainRunInOrder(Link link, int objects, int incoming) throws Exception {
        Sockets.Peer server = sockets.libbinderServer("serve-load", link, 1);
        RpcSession session =
                sockets.connect(link, server.address(), RpcSession.builder().incomingThreads(incoming));
        LoadClient client = new LoadClient(session);
        LoadClient.inThreads(8, thread -> {
            for (int round = 0; round < ROUNDS; round++) client.refetch(thread % objects, thread, 1 + round % 3, 0);
        });
        client.settle();
        session.close();

        // libbinder aborts over parked calls only when their object goes.
        assertThat(new LoadClient(sockets.connect(link, server.address(), RpcSession.builder()))
                        .report()
                        .ran())
                .isEqualTo(8 * 2 * ROUNDS);
        assertThat(server.process().isAlive()).isTrue();
    }

    /** A new object starts at number 0, and on one connection no call overtakes another. */
    @ParameterizedTest(name = "{0}, {1} incoming threads, {2} connections")
    @CsvSource({"fresh,0,4", "fresh,1,4", "refetch,0,1", "refetch,1,1"})
    void libbindersCallsRunInOrderWhereItsNumbersTellIt(String name, int incoming, int connections) {
        assertThat(libbinderRuns(name, incoming, connections)).isEqualTo("ok, 0 swapped");
        assertThat(tally.ran).hasValue(8 * 2 * ROUNDS);
    }

    /** It may start again at 0 at any fetch, so a number that arrives early can look like the one that is due. */
    @ParameterizedTest(name = "{0} incoming threads")
    @CsvSource({"0", "1"})
    void libbindersCallsAllRunWhereItsNumbersStartAgain(int incoming) {
        assertThat(libbinderRuns("refetch", incoming, 4)).startsWith("ok");
        assertThat(tally.ran).hasValue(8 * 2 * ROUNDS);
    }

    @Test
    void theCallbacksOfAClientWithoutIncomingThreadsAreLetGo() {
        assertThat(libbinderRuns("callbacks", 0, 4)).isEqualTo("ok, 0 swapped");
    }

    @ParameterizedTest(name = "{0} incoming threads")
    @CsvSource({"0", "1"})
    void theCallsOfAClientThatExitsAtOnceAllRun(int incoming) throws Exception {
        Child client = libbinderClient(serve().address());
        client.send("burst " + incoming + " 4 " + BURST);
        client.succeed();
        LoadClient.awaitNone("one-way calls have not run", () -> BURST - tally.ran.get());
        assertThat(tally.swapped).hasValue(0);
    }

    @ParameterizedTest
    @EnumSource(names = {"UNIX", "TCP"})
    void ourCallsAllRunOnASlowServerThoughWeCloseAtOnce(Link link) throws Exception {
        Sockets.Peer server = sockets.libbinderServer("serve-load", link, 1);
        try (RpcSession session = sockets.connect(link, server.address(), RpcSession.builder())) {
            new LoadClient(session).refetch(0, 0, BURST, 2000);
        }
        LoadClient later = new LoadClient(sockets.connect(link, server.address(), RpcSession.builder()));
        LoadClient.awaitNone(
                "one-way calls have not run", () -> BURST - later.report().ran());
        assertThat(later.report()).isEqualTo(new LoadClient.Report(BURST, BURST * (BURST + 1) / 2, 0));
    }

    @Test
    void aShortSoak() {
        soak(1);
    }

    @Test
    @Tag("slow")
    @Timeout(1200)
    void aLongSoak() {
        soak(60);
    }

    /** Each side is server and client at once, for 5 seconds a round. The JVM has none of the tests' options. */
    private void soak(int rounds) {
        Sockets.Peer server = sockets.libbinderServer("serve-load", Link.UNIX, 1);
        SocketAddress ours = sockets.freeAddress(Link.UNIX);
        Child jvm = sockets.start(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                LoadSoak.class.getName(),
                ours,
                server.address()));
        jvm.awaitLine("serving");
        Child client = libbinderClient(ours);
        for (int round = 0; round < rounds; round++) {
            jvm.send("5");
            client.send("soak 0 0 5");
            assertThat(client.awaitLine("soak: ")).isEqualTo("soak: ok");
            jvm.awaitLine("soak: ok");
        }
        client.closeInput();
        client.succeed();
        jvm.closeInput();
        assertThat(jvm.succeed()).doesNotContain("WARNING");
        assertThat(server.process().isAlive()).isTrue();
    }
}
