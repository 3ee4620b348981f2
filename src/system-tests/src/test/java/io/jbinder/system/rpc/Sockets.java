package io.jbinder.system.rpc;

import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.VsockAddress;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Lab;
import io.jbinder.system.support.Launcher;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Servers, clients and libbinder's programs on private sockets, which all end with the test. It needs no driver. Under
 * TLS, the identities "server" and "client" trust each other.
 */
public final class Sockets implements AfterEachCallback {
    /** A libbinder server. */
    public record Peer(Child process, SocketAddress address) {}

    private static final AtomicInteger NEXT = new AtomicInteger(20_000);

    /** With the default device, a launcher leaves the mounts alone. */
    private final Launcher launcher = new Lab().on(Path.of("/dev/binder"));

    private final List<Runnable> endings = new ArrayList<>();
    private final List<Child> children = new ArrayList<>();
    private final Map<String, Identity> identities = new HashMap<>();
    private Path folder;

    /** A file that {@code ci/build-rpc-peers} made. */
    static Path built(String name) {
        String peers = System.getenv("JBINDER_RPC_PEERS");
        if (peers == null) throw new IllegalStateException("JBINDER_RPC_PEERS is not set. Use scripts/test.");
        return Path.of(peers, name);
    }

    public Path file(String name) {
        try {
            if (folder == null) folder = Files.createTempDirectory("jbinder-rpc");
            return folder.resolve(name);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    public Child start(List<?> command) {
        String[] words = command.stream().skip(1).map(String::valueOf).toArray(String[]::new);
        Child child = launcher.start(command.getFirst().toString(), words);
        children.add(child);
        endings.add(child::kill);
        return child;
    }

    /** Made by the command that the manual gives. */
    public Identity identity(String name) {
        return identities.computeIfAbsent(name, _ -> make(name));
    }

    /** Made by the command that the manual gives. */
    public Identity issue(String issuer, String name) {
        Identity ca = identity(issuer);
        return make(
                name,
                "-CA",
                ca.certificate(),
                "-CAkey",
                ca.key(),
                "-addext",
                "subjectAltName=DNS:" + name,
                "-addext",
                "basicConstraints=CA:FALSE");
    }

    private Identity make(String name, Object... options) {
        Identity made = new Identity(file(name + ".key"), file(name + ".crt"));
        List<Object> command = new ArrayList<>(
                List.of("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes".split(" ", 0)));
        command.addAll(List.of("-subj", "/CN=" + name, "-keyout", made.key(), "-out", made.certificate()));
        command.addAll(List.of(options));
        start(command).succeed();
        return made;
    }

    public SocketAddress freeAddress(Link link) {
        return switch (link) {
            case UNIX -> UnixDomainSocketAddress.of(file("socket" + NEXT.incrementAndGet()));
            case TCP, TLS -> new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
            case VSOCK -> {
                requireGuest();
                yield new VsockAddress(VsockAddress.LOCAL, NEXT.incrementAndGet());
            }
        };
    }

    static void requireGuest() {
        if (!Files.isDirectory(Path.of("/run/job"))) throw new IllegalStateException("vsock is tested only in a guest");
    }

    public RpcServer serve(Link link, RpcServer.Builder builder) {
        if (link == Link.TLS) builder.tls(identity("server").trusting(identity("client")));
        RpcServer server = builder.passDescriptors(link == Link.UNIX).bind(freeAddress(link));
        endings.add(server::close);
        return server;
    }

    public RpcSession connect(Link link, SocketAddress address, RpcSession.Builder builder) {
        if (link == Link.TLS) builder.tls(identity("client").trusting(identity("server")));
        RpcSession session = builder.passDescriptors(link == Link.UNIX).connect(address);
        endings.add(session::close);
        return session;
    }

    /** Gives each client an {@code IInterop}. */
    public Peer libbinderServer(Link link, int version) {
        return libbinderServer("serve", link, version);
    }

    Peer libbinderServer(String role, Link link, int version) {
        SocketAddress asked = freeAddress(link);
        Child server = libbinder(role, asked, version, link == Link.TLS ? files("server", "client") : List.of());
        int port = Integer.parseInt(server.awaitLine("serving ").substring("serving ".length()));
        return new Peer(
                server,
                asked instanceof InetSocketAddress
                        ? new InetSocketAddress(InetAddress.getLoopbackAddress(), port)
                        : asked);
    }

    /** Runs the checks of {@code rpc_peer.cpp} that it is sent. */
    public Child libbinderClient(Link link, SocketAddress address, int version) {
        return libbinder("call", address, version, link == Link.TLS ? files("client", "server") : List.of());
    }

    Child libbinder(String role, SocketAddress address, int version, List<Path> tlsFiles) {
        String place = switch (address) {
            case InetSocketAddress inet -> "tcp:" + inet.getPort();
            case VsockAddress vsock -> "vsock:" + vsock.port();
            default -> "unix:" + ((UnixDomainSocketAddress) address).getPath();
        };
        List<Object> command = new ArrayList<>(List.of(built("rpc_peer"), role, place, version));
        command.addAll(tlsFiles);
        return start(command);
    }

    /** The key and certificate of one identity, and the certificate of the one that it trusts. */
    public List<Path> files(String own, String trusted) {
        return List.of(
                identity(own).key(),
                identity(own).certificate(),
                identity(trusted).certificate());
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        if (context.getExecutionException().isPresent()) children.forEach(System.err::println);
        endings.reversed().forEach(Runnable::run);
        if (folder == null) return;
        try (Stream<Path> files = Files.walk(folder)) {
            files.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
        }
    }
}
