package io.jbinder.socket;

import static io.jbinder.socket.Calls.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.DeadObjectException;
import io.jbinder.IBinder;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import java.lang.ref.WeakReference;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Much traffic, many clients and many deaths leave no gap, repeat, descriptor, thread or object behind. */
class SocketSoakTest extends SocketTest {
    private static final int SESSIONS_EACH_WAY = 2;
    private static final String OF_A_DEATH =
            "(not its own, or has ended|the peer hung up\\. Lost up to \\d+ one-way calls to the peer)$";

    private final long descriptorsBefore = openDescriptors();

    @Test
    void mixedCalls() throws Exception {
        mix(24_000);
    }

    @Test
    @Tag("slow")
    @Timeout(3600)
    void tenMillionMixedCalls() throws Exception {
        mix(10_000_000);
    }

    @Test
    void killedPeers() throws Exception {
        kill(2);
    }

    @Test
    @Tag("slow")
    @Timeout(7200)
    void aThousandKilledPeers() throws Exception {
        kill(Integer.getInteger("jbinder.kills", 1000));
    }

    @Test
    void idleClients() throws Exception {
        idle(400);
    }

    @Test
    @Tag("slow")
    void fiveThousandIdleClients() throws Exception {
        idle(5000);
    }

    private void mix(int calls) throws Exception {
        serving.passDescriptors(true).root(Traffic.root()).maxThreads(3).peerTimeout(Duration.ofMinutes(1));
        connecting.passDescriptors(true).incomingThreads(2);
        RpcServer unix = keep(serving.bind(path()));
        RpcServer tcp = keep(serving.bind(ANY_PORT));
        List<RpcSession> sessions = List.of(
                keep(connecting.maxVersion(2).connect(unix.address())),
                keep(connecting.maxVersion(1).connect(unix.address())),
                keep(connecting.maxVersion(0).connect(tcp.address())));
        List<Future<?>> callers = new ArrayList<>();
        for (int i = 0; i < 12; i++) {
            Traffic traffic = new Traffic(sessions.get(i % 3).getRootObject(), i % 3 != 2, i);
            callers.add(inThread(i % 2 == 0, () -> {
                traffic.run(Math.ceilDiv(calls, 12));
                traffic.finish();
                return null;
            }));
        }
        Future<Integer> visitor = inThread(false, () -> {
            int visits = 0;
            for (; visits < 3 || (visits < calls && !callers.stream().allMatch(Future::isDone)); visits++) {
                RpcServer visited = visits % 2 == 0 ? unix : tcp;
                try (RpcSession session = connecting.maxVersion(visits % 3).connect(visited.address())) {
                    Traffic traffic = new Traffic(session.getRootObject(), false, visits);
                    traffic.run(200);
                    traffic.finish();
                }
            }
            return visits;
        });
        for (Future<?> caller : callers) caller.get();
        assertThat(visitor.get()).isGreaterThanOrEqualTo(3);
        eventually(() -> {
            System.gc();
            for (RpcSession session : sessions) {
                assertThat(session.stats().toString())
                        .startsWith("1 proxies, 0 exported")
                        .endsWith(" 0 parked calls");
            }
            assertThat(unix.stats().toString())
                    .startsWith("0 proxies, 2 exported")
                    .endsWith(" 0 parked calls");
            assertThat(tcp.stats().toString())
                    .startsWith("0 proxies, 1 exported")
                    .endsWith(" 0 parked calls");
        });
        assertThat(log.text()).isEmpty();
        assertNothingIsLeft();
    }

    private void kill(int processes) throws Exception {
        Queue<WeakReference<Object>> made = new ConcurrentLinkedQueue<>();
        serving.passDescriptors(true).peerTimeout(Duration.ofMinutes(1)).rootPerSession(session -> {
            Binder root = Traffic.root();
            made.add(new WeakReference<>(session));
            made.add(new WeakReference<>(root));
            return root;
        });
        server = keep(serving.bind(path()));
        connecting.passDescriptors(true).incomingThreads(1).peerTimeout(Duration.ofMinutes(1));
        Random random = new Random(1);
        for (int i = 0; i < processes; i++) killOne(random.nextInt(20));
        assertThat(made).hasSize(2 * SESSIONS_EACH_WAY * processes);
        eventually(() -> {
            System.gc();
            assertThat(server.sessions()).isEmpty();
            assertThat(made.stream()
                            .filter(reference -> reference.get() != null)
                            .count())
                    .isZero();
        });
        assertThat(takeLog()).allSatisfy(SocketSoakTest::assertTellsOfADeath);
        assertNothingIsLeft();
    }

    /** Empties the log, because pids come round again. */
    private List<Log.Entry> takeLog() {
        List<Log.Entry> entries = new ArrayList<>();
        for (Log.Entry entry; (entry = log.records.poll()) != null; ) entries.add(entry);
        return entries;
    }

    /**
     * A handler whose own call meets a dead peer throws that on, the last connection that a peer opened may be read after
     * its session has ended, and one-way calls to the peer are lost with it.
     */
    private static void assertTellsOfADeath(Log.Entry entry) {
        if (entry.thrown() == null) assertThat(entry.message()).containsPattern(OF_A_DEATH);
        else assertThat(entry.thrown()).as(entry.message()).isInstanceOf(DeadObjectException.class);
    }

    /** The peer is our client and our server at once, with calls in flight in each session. */
    private void killOne(int afterMillis) throws Exception {
        Path theirs = folder.resolve("victim");
        Process victim = new ProcessBuilder(
                        ProcessHandle.current().info().command().orElseThrow(),
                        "--enable-native-access=ALL-UNNAMED",
                        "-XX:+UseSerialGC",
                        "-XX:TieredStopAtLevel=1",
                        "-XX:-UsePerfData",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Traffic.class.getName(),
                        path().getPath().toString(),
                        theirs.toString(),
                        String.valueOf(SESSIONS_EACH_WAY))
                .redirectErrorStream(true)
                .start();
        List<Future<?>> callers = new ArrayList<>();
        CountDownLatch deaths = new CountDownLatch(SESSIONS_EACH_WAY);
        try {
            assertThat(victim.inputReader().readLine()).isEqualTo("ready");
            for (int i = 0; i < SESSIONS_EACH_WAY; i++) {
                IBinder root =
                        connecting.connect(UnixDomainSocketAddress.of(theirs)).getRootObject();
                root.linkToDeath(deaths::countDown, 0);
                Traffic traffic = new Traffic(root, true, i);
                callers.add(inThread(i % 2 == 0, () -> {
                    traffic.run(10_000_000);
                    return null;
                }));
            }
            Thread.sleep(afterMillis);
            assertThat(takeLog())
                    .allSatisfy(SocketSoakTest::assertTellsOfADeath)
                    .noneMatch(entry -> entry.toString().contains("(pid " + victim.pid() + ","));
        } finally {
            victim.destroyForcibly().waitFor();
        }
        for (Future<?> caller : callers) assertThatThrownBy(caller::get).hasCauseInstanceOf(DeadObjectException.class);
        deaths.await();
    }

    private void idle(int clients) throws Exception {
        serve(Calls.echo());
        int threadsBefore = Thread.getAllStackTraces().size();
        List<IBinder> roots = new ArrayList<>();
        for (int i = 0; i < clients; i++)
            roots.add(keep(connecting.connect(path())).getRootObject());
        int carriers = Runtime.getRuntime().availableProcessors();
        eventually(() -> assertThat(Thread.getAllStackTraces().size()).isLessThan(threadsBefore + carriers + 5));
        assertThat(server.sessions()).hasSize(clients);
        for (IBinder root : roots) assertThat(root.pingBinder()).isTrue();
        assertThat(log.text()).isEmpty();
        assertNothingIsLeft();
    }

    private void assertNothingIsLeft() throws Exception {
        closeAll();
        eventually(() -> {
            assertThat(openDescriptors()).isLessThanOrEqualTo(descriptorsBefore);
            assertThat(socketThreads()).isZero();
        });
    }
}
