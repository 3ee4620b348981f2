package io.jbinder.socket;

import static io.jbinder.socket.Calls.echo;
import static io.jbinder.socket.Calls.eventually;
import static io.jbinder.socket.Calls.post;
import static io.jbinder.socket.Calls.service;
import static io.jbinder.socket.RawPeer.words;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RpcServer;
import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Libc;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A server outlives errors, a broken logger and a lack of descriptors or memory, and its log stays readable. */
class SocketSurvivalTest extends SocketTest {
    private void assertServes() throws Exception {
        assertThat(keep(connecting.connect(path())).getRootObject().pingBinder())
                .isTrue();
    }

    private void breakTheProtocol() throws IOException {
        try (RawPeer peer = RawPeer.connect(path())) {
            peer.send(words(2, 1, 0, 0));
            peer.awaitEnd();
        }
    }

    @Test
    void aBrokenLoggerStopsNothing() throws Exception {
        serve(echo());
        log.broken = true;
        breakTheProtocol();
        try (RawPeer peer = RawPeer.session(path(), 2, 0)) {
            peer.send(RawPeer.message(7));
            peer.awaitEnd();
        }
        assertServes();
        eventually(() -> assertThat(server.sessions()).hasSize(1));
    }

    @Test
    void anErrorInMakingARootRefusesOnlyThatClient() throws Exception {
        AtomicInteger clients = new AtomicInteger();
        serving.maxSessions(1).rootPerSession(_ -> {
            if (clients.incrementAndGet() == 1) throw new LinkageError("no root");
            return new Binder();
        });
        server = keep(serving.bind(path()));
        assertThatThrownBy(() -> connecting.connect(path())).isInstanceOf(BinderException.class);
        assertServes();
        assertThat(log.thrown()).singleElement().isInstanceOf(LinkageError.class);
    }

    @Test
    void theListenerSurvivesAnyError() throws Exception {
        Descriptor alwaysReady = new Descriptor(Libc.eventfd());
        Libc.signalEventfd(alwaysReady.fd);
        CountDownLatch tries = new CountDownLatch(3);
        Listener.Source failing = new Listener.Source() {
            @Override
            public int fd() {
                return alwaysReady.fd;
            }

            @Override
            public void accept(Consumer<Descriptor> taker) {
                tries.countDown();
                throw new ExceptionInInitializerError("of a class");
            }

            @Override
            public void close() {
                alwaysReady.drop();
            }
        };
        Listener listener = new Listener(failing, new Warnings());
        listener.start("The server", _ -> {}, () -> {});
        tries.await();
        listener.close();
        assertThat(log.records).hasSize(1);
        assertThat(log.text()).startsWith("The server cannot take a connection").contains("of a class");
    }

    @Test
    void thePollerSurvivesAnyErrorAndLosesNoEvent() throws Exception {
        ParcelFileDescriptor[] pair = ParcelFileDescriptor.createSocketPair();
        CountDownLatch tries = new CountDownLatch(3);
        keep(RawPeer.over(pair[0])).socket.watch(Libc.POLLIN, () -> {
            tries.countDown();
            if (tries.getCount() > 0) throw new InternalError("in a watcher");
        });
        keep(RawPeer.over(pair[1])).send(new byte[1]);
        tries.await();
        assertThat(log.thrown()).hasSize(2);
    }

    @Test
    void peersCannotFloodTheLog() throws Exception {
        serve(echo());
        for (int i = 0; i < 500; i++) breakTheProtocol();
        eventually(() -> assertThat(log.text()).containsPattern("Left out \\d+ warnings. The last: .*incoming"));
        assertThat(log.records).hasSizeLessThan(100);
    }

    @Test
    void norCanTheyThroughAHandlerThatThrows() throws Exception {
        AtomicInteger calls = new AtomicInteger();
        IBinder root = start(service((_, _) -> {
            calls.incrementAndGet();
            throw new SecurityException("not for you");
        }));
        for (int i = 0; i < 2000; i++) post(root, _ -> {});
        eventually(() -> assertThat(calls).hasValue(2000));
        assertThat(log.records).hasSizeBetween(1, 100);
    }

    @ParameterizedTest
    @ValueSource(strings = {"descriptors", "heap"})
    void aProcessThatHasRunOutServesAgain(String what) throws Exception {
        Process process = new ProcessBuilder(
                        "prlimit",
                        "--nofile=256",
                        ProcessHandle.current().info().command().orElseThrow(),
                        "--enable-native-access=ALL-UNNAMED",
                        "-Xmx32m",
                        // After a run of vain collections, it would fail the program's next allocation whatever is
                        // free.
                        "-XX:-UseGCOverheadLimit",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Starved.class.getName(),
                        path().getPath().toString(),
                        what)
                .redirectError(folder.resolve("log").toFile())
                .start();
        open.push(() -> process.destroyForcibly().waitFor());
        assertThat(process.inputReader().readLine()).isEqualTo("ready");
        assertServes();
        process.outputWriter().append('\n').flush();
        assertThat(process.inputReader().readLine()).isEqualTo("starved");
        connecting.peerTimeout(Duration.ofMillis(500));
        for (int i = 0; i < 3; i++) {
            try {
                connecting.connect(path()).close();
            } catch (BinderException notServed) {
                // It may have a descriptor or a few bytes left, or none.
            }
        }
        process.outputWriter().append('\n').flush();
        assertThat(process.inputReader().readLine())
                .as(Files.readString(folder.resolve("log")))
                .isEqualTo("fed");
        connecting.peerTimeout(Duration.ofMinutes(1));
        assertServes();
        if (what.equals("descriptors")) {
            eventually(() -> assertThat(folder.resolve("log")).content().contains("Too many open files"));
        }
    }

    /** A server whose program takes all descriptors or all of the heap at the first line of input, until the second. */
    static final class Starved {
        private static Object[] chain;

        public static void main(String[] args) throws IOException {
            RpcServer.builder().root(new Binder()).bind(UnixDomainSocketAddress.of(args[0]));
            byte[] starved = "starved\n".getBytes(US_ASCII);
            System.out.println("ready");
            System.in.read();
            List<Integer> descriptors = new ArrayList<>();
            if (args[1].equals("descriptors")) {
                for (int fd; (fd = Libc.eventfd()) >= 0; ) descriptors.add(fd);
            } else {
                try {
                    while (true) chain = new Object[] {chain};
                } catch (OutOfMemoryError full) {
                    // As intended.
                }
            }
            System.out.write(starved, 0, starved.length);
            System.in.read();
            chain = null;
            System.gc();
            descriptors.forEach(Libc::close);
            System.out.println("fed");
            System.in.read();
        }
    }
}
