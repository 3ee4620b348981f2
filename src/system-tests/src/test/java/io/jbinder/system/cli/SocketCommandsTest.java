package io.jbinder.system.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.AbstractUnixAddress;
import io.jbinder.RpcServer;
import io.jbinder.RpcTls;
import io.jbinder.examples.IRegister;
import io.jbinder.system.interop.Interop;
import io.jbinder.system.rpc.Identity;
import io.jbinder.system.rpc.Link;
import io.jbinder.system.rpc.Sockets;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code --socket}, on a host that has no driver. */
@Tag("host")
class SocketCommandsTest {
    private static final String AIDL = "--aidl=" + System.getProperty("jbinder.root") + "/src/examples/src/main/aidl";

    @RegisterExtension
    final Sockets sockets = new Sockets();

    private static final class Register extends IRegister.Stub {
        volatile int value;

        @Override
        public int get() {
            return value;
        }

        @Override
        public void set(int value) {
            this.value = value;
        }
    }

    private static String spell(Link link, SocketAddress address) {
        if (!(address instanceof InetSocketAddress inet)) return "unix:" + address;
        return (link == Link.TLS ? "tls" : "tcp") + ":127.0.0.1:" + inet.getPort();
    }

    private String libbinder(Link link) {
        return spell(link, sockets.libbinderServer(link, 1).address());
    }

    private Run run(String command, String address, String... words) {
        List<String> line = new ArrayList<>(List.of(command, "--socket", address, "--timeout=90"));
        if (address.startsWith("tls:")) line.addAll(tls(sockets.identity("client")));
        line.addAll(List.of(words));
        return Run.of(line.toArray(String[]::new));
    }

    private List<String> tls(Identity own) {
        return List.of(
                "--key=" + own.key(),
                "--certificate=" + own.certificate(),
                "--trust=" + sockets.identity("server").certificate());
    }

    @ParameterizedTest
    @EnumSource(names = {"UNIX", "TCP", "TLS"})
    void libbindersRootAnswersPingAndCall(Link link) {
        String address = libbinder(link);
        assertThat(run("ping", address).succeeds()).startsWith(address + ": alive");
        assertThat(run("call", address, "1", "i32", "-2", "i32", "44").succeeds())
                .contains("00000000 0000002a");
        assertThat(run("call", address, "7", "i32", "-3").fails(9)).contains("asked for");
    }

    @Test
    void methodsAreCalledAndDescribedByName() {
        Register register = new Register();
        // This server takes no descriptors, as libbinder's does not by default.
        try (RpcServer server = RpcServer.builder().root(register).bind(sockets.freeAddress(Link.UNIX))) {
            String address = spell(Link.UNIX, server.address());
            run("call", address, "set", "42", AIDL).succeeds();
            assertThat(register.value).isEqualTo(42);
            Run.of("call", AIDL, "set", "--socket=" + address, "--", "-7").succeeds();
            assertThat(Run.of("call", "get", AIDL, "--socket", address).succeeds())
                    .isEqualTo("-7\n");
            assertThat(run("describe", address, AIDL).succeeds())
                    .contains("io.jbinder.examples.IRegister", "2  void set(int value)");
            assertThat(run("dump", address).fails(9)).contains("descriptors");
        }
    }

    @Test
    void dumpAndCallPassDescriptorsOverAUnixSocket() throws Exception {
        String address = libbinder(Link.UNIX);
        assertThat(run("dump", address, "a", "--socket", "b").succeeds()).startsWith("dump of C++: [a] [--socket] [b]");
        assertThat(run("dump", address, "--", "-a").succeeds()).startsWith("dump of C++: [-a]");
        RpcServer ours = sockets.serve(Link.UNIX, RpcServer.builder().root(new Interop()));
        assertThat(run("dump", spell(Link.UNIX, ours.address())).succeeds()).isEqualTo("dump of Java:\n");

        String tcp = libbinder(Link.TCP);
        assertThat(run("dump", tcp).fails(2)).contains("only a unix: socket");
        Path file = Files.writeString(sockets.file("input"), "text");
        run("call", address, "5", "fd", file.toString()).succeeds();
        assertThat(run("call", tcp, "5", "fd", file.toString()).fails(9)).contains("descriptor");
    }

    @Test
    void aServerThatIsMissingSilentOrEmptyHasItsExitCode() throws Exception {
        SocketAddress file = sockets.freeAddress(Link.UNIX);
        String address = spell(Link.UNIX, file);
        assertThat(run("ping", address).fails(4)).contains(address, "No server listens there");
        try (ServerSocketChannel silent = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
            silent.bind(file);
            assertThat(Run.of("ping", "--socket", address, "--timeout", "0.2").fails(8))
                    .contains(address);
        }
        assertThat(run("describe", address, AIDL).fails(4)).contains("No server listens there");

        RpcServer empty = sockets.serve(Link.UNIX, RpcServer.builder().rootPerSession(_ -> null));
        assertThat(run("ping", spell(Link.UNIX, empty.address())).fails(1)).contains("no root object");
    }

    @Test
    void tlsSaysWhatIsWrong() throws Exception {
        String address = libbinder(Link.TLS);
        assertThat(Run.of("ping", "--socket", address).fails(2)).contains("--key", "--certificate", "--trust");
        assertThat(run("ping", address.replace("tls:", "tcp:")).fails(9)).contains("TLS");
        assertThat(run("ping", address, "--trust=" + sockets.file("absent")).fails(10))
                .contains("absent");
        Path nonsense = Files.writeString(sockets.file("nonsense"), "no certificate");
        assertThat(run("ping", address, "--trust=" + nonsense).fails(10)).contains("nonsense");

        List<String> stranger = new ArrayList<>(List.of("ping", "--socket", address, "--timeout=90"));
        stranger.addAll(tls(sockets.identity("stranger")));
        assertThat(Run.of(stranger.toArray(String[]::new)).fails(9)).contains("certificate");
    }

    @Test
    void anIssuerIsTrustedForTheNameInTheCertificate() throws Exception {
        Path ca = sockets.identity("ca").certificate();
        Identity host = sockets.issue("ca", "register.test");
        Identity own = sockets.issue("ca", "app");
        RpcServer.Builder serving = RpcServer.builder().root(new Register());
        serving.tls(RpcTls.load(host.key(), host.certificate()).trustIssuer(ca));
        try (RpcServer server = serving.bind(sockets.freeAddress(Link.TLS))) {
            String socket = "--socket=" + spell(Link.TLS, server.address());
            String key = "--key=" + own.key();
            String shown = "--certificate=" + own.certificate();
            assertThat(Run.of("ping", socket, key, shown, "--trust=" + ca).fails(9))
                    .contains("--trust-issuer");
            String issuer = "--trust-issuer=" + ca;
            assertThat(Run.of("ping", socket, key, shown, issuer).fails(9)).contains("127.0.0.1", "trust is missing");
            assertThat(Run.of("ping", socket, key, shown, issuer, "--server-name=register.test")
                            .succeeds())
                    .contains("alive");
        }
    }

    @Test
    void anAbstractNameIsReachedIfItsServerHasTheRightUid() throws Exception {
        AbstractUnixAddress name = new AbstractUnixAddress("jbinder-" + UUID.randomUUID());
        assertThat(run("ping", name.toString()).fails(4)).contains("unix:@jbinder-", "No server listens there");
        int own = (Integer) Files.getAttribute(Files.createFile(sockets.file("own")), "unix:uid");
        try (var _ =
                RpcServer.builder().root(new Interop()).passDescriptors(true).bind(name)) {
            assertThat(run("dump", name.toString()).succeeds()).isEqualTo("dump of Java:\n");
            assertThat(run("ping", name.toString(), "--server-uid=" + own).succeeds())
                    .contains("alive");
            assertThat(run("ping", name.toString(), "--server-uid=" + (own + 1)).fails(9))
                    .contains("has uid " + own);
        }
    }

    @Test
    void aWrongCommandLineIsRefusedBeforeConnecting() {
        String address = "unix:" + sockets.file("absent");
        assertThat(run("ping", "/run/socket").fails(2)).contains("unix:PATH");
        assertThat(run("ping", address, "power").fails(2)).contains("'power'");
        assertThat(run("ping", address, "--device", "/dev/binder").fails(2)).contains("one of --device and --socket");
        assertThat(run("ping", address, "--key", "file").fails(2)).contains("tls:HOST:PORT");
        assertThat(Run.of("ping", "--socket").fails(2)).contains("--socket");
        assertThat(Run.of("ping").fails(2)).contains("NAME");
    }

    /** The wildcard is not loopback by name, yet leads only to this machine. */
    @Test
    void plainTcpBeyondLoopbackNeedsItsOption() {
        String address = libbinder(Link.TCP).replace("127.0.0.1", "0.0.0.0");
        assertThat(run("ping", address).fails(2)).contains("--allow-remote-plain-tcp");
        assertThat(run("ping", address, "--allow-remote-plain-tcp").succeeds()).contains("alive");
    }
}
