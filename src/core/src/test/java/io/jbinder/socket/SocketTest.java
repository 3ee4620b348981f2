package io.jbinder.socket;

import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.memory.Descriptor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A server and its client in this JVM, which end with the test. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class SocketTest {
    static final InetSocketAddress ANY_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    static final Identity SERVER = Identity.create();
    static final Identity CLIENT = Identity.create();

    enum Kind {
        UNIX,
        BOOTSTRAP,
        INHERITED,
        TCP,
        TLS
    }

    final RpcServer.Builder serving = RpcServer.builder();
    final RpcSession.Builder connecting = RpcSession.builder();
    final Deque<AutoCloseable> open = new ArrayDeque<>();
    final Log log = keep(new Log());

    @TempDir
    Path folder;

    RpcServer server;
    RpcSession client;

    @AfterEach
    void closeAll() throws Exception {
        while (!open.isEmpty()) open.pop().close();
    }

    <T extends AutoCloseable> T keep(T resource) {
        open.push(resource);
        return resource;
    }

    UnixDomainSocketAddress path() {
        return UnixDomainSocketAddress.of(folder.resolve("socket"));
    }

    void serve(IBinder root) {
        server = keep(serving.root(root).bind(path()));
    }

    IBinder start(IBinder root) throws Exception {
        return start(Kind.UNIX, root);
    }

    /** Returns the proxy for the root. */
    IBinder start(Kind kind, IBinder root) throws Exception {
        serving.root(root);
        if (kind == Kind.TLS) {
            serving.tls(SERVER.trusting(CLIENT));
            connecting.tls(CLIENT.trusting(SERVER));
        }
        if (kind == Kind.BOOTSTRAP) {
            ParcelFileDescriptor[] pair = ParcelFileDescriptor.createSocketPair();
            server = keep(serving.bootstrap(pair[0]));
            client = keep(connecting.bootstrap(pair[1]));
        } else if (kind == Kind.INHERITED) {
            Descriptor bound = Endpoints.bind(path());
            server = keep(serving.listen(ParcelFileDescriptor.adoptFd(bound.fd)));
            client = keep(connecting.connect(() -> {
                try (RawPeer peer = RawPeer.connect(path())) {
                    return ParcelFileDescriptor.fromFd(peer.socket.fd);
                }
            }));
        } else {
            server = keep(serving.bind(kind == Kind.UNIX ? path() : ANY_PORT));
            client = keep(connecting.connect(server.address()));
        }
        return client.getRootObject();
    }

    static <T> Future<T> inThread(boolean virtual, Callable<T> work) {
        FutureTask<T> task = new FutureTask<>(work);
        (virtual ? Thread.ofVirtual() : Thread.ofPlatform().daemon()).start(task);
        return task;
    }

    /** How many sockets and pipes are open. Other kinds come and go with the JVM's own work. */
    static long openDescriptors() {
        try (Stream<Path> links = Files.list(Path.of("/proc/self/fd"))) {
            return links.filter(SocketTest::isSocketOrPipe).count();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static boolean isSocketOrPipe(Path link) {
        try {
            return Files.readSymbolicLink(link).toString().matches("(socket|pipe):.*");
        } catch (IOException closedMeanwhile) {
            return false;
        }
    }

    static long socketThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("jbinder-socket"))
                .count();
    }
}
