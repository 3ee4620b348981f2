package io.jbinder.socket;

import static io.jbinder.socket.Calls.ask;
import static io.jbinder.socket.Calls.echo;
import static io.jbinder.socket.Calls.eventually;
import static io.jbinder.socket.Calls.service;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.PermissionController;
import io.jbinder.RpcSession;
import io.jbinder.RpcTls;
import java.io.FileNotFoundException;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Base64;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Who gets in, and what a handler learns of them. */
class SocketAccessTest extends SocketTest {
    @Test
    void onAUnixSocketTheKernelNamesTheCaller() throws Exception {
        IBinder root =
                start(service((_, reply) -> reply.writeString(Binder.getCallingPid() + " " + Binder.getCallingUid())));
        assertThat(ask(root, Parcel::readString))
                .isEqualTo(ProcessHandle.current().pid() + " " + Files.getAttribute(folder, "unix:uid"));
    }

    /** A socket pair that this process made would name this process, whoever holds the other end. */
    @ParameterizedTest
    @EnumSource(names = {"TCP", "TLS", "BOOTSTRAP"})
    void elsewhereACallerHasNoUidAndNoPermission(Kind kind) throws Exception {
        IBinder root = start(kind, service((_, reply) -> {
            assertThatThrownBy(Binder::getCallingPid).isInstanceOf(SecurityException.class);
            assertThat(PermissionController.checkCallingPermission("any")).isFalse();
            long token = Binder.clearCallingIdentity();
            assertThat(Binder.getCallingPid()).isEqualTo(ProcessHandle.current().pid());
            Binder.restoreCallingIdentity(token);
            reply.writeInt(Binder.getCallingUid());
        }));
        assertThatThrownBy(() -> ask(root, reply -> {
                    reply.readException();
                    return null;
                }))
                .isInstanceOf(SecurityException.class)
                .hasMessageContaining("no uid or pid");
    }

    /** Both are refused before any socket is made. */
    @Test
    void plainTcpBeyondLoopbackNeedsAnOption() {
        InetSocketAddress everywhere = new InetSocketAddress(0);
        Settings settings = new Settings();
        assertThatThrownBy(() -> Addresses.requireSafe(everywhere, settings))
                .hasMessageContaining("allowRemotePlainTcp");
        assertThatThrownBy(() -> serving.root(echo()).bind(everywhere)).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> connecting.connect(everywhere)).isInstanceOf(IllegalArgumentException.class);
        settings.allowRemotePlainTcp = true;
        Addresses.requireSafe(everywhere, settings);
    }

    @Test
    void aSocketFileIsPrivateUnlessAModeIsGivenAndGoesWithItsServer() throws Exception {
        Path file = path().getPath();
        serve(echo());
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        server.close();
        assertThat(file).doesNotExist();
        serving.socketMode(PosixFilePermissions.fromString("rw-rw-rw-"));
        serve(echo());
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-rw-rw-");
        Files.delete(file);
        Files.writeString(file, "somebody else's");
        server.close();
        assertThat(file).hasContent("somebody else's");
    }

    @Test
    void onlyAStaleSocketIsReplaced() throws Exception {
        assertThatThrownBy(() -> connecting.connect(path())).hasCauseInstanceOf(FileNotFoundException.class);
        Endpoints.bind(path()).drop();
        assertThatThrownBy(() -> connecting.connect(path())).hasCauseInstanceOf(ConnectException.class);
        Path link = Files.createSymbolicLink(folder.resolve("link"), path().getPath());
        Path text = Files.writeString(folder.resolve("text"), "kept");
        for (Path other : new Path[] {link, text, Files.createDirectory(folder.resolve("folder"))}) {
            assertThatThrownBy(() -> serving.root(echo()).bind(UnixDomainSocketAddress.of(other)))
                    .hasMessageContaining("no socket");
        }
        assertThat(text).hasContent("kept");

        start(echo());
        assertThatThrownBy(() -> serving.bind(path())).hasCauseInstanceOf(BindException.class);
        assertThat(keep(connecting.connect(path())).getRootObject().pingBinder())
                .isTrue();
        assertThat(log.records).isEmpty();
    }

    @Test
    void aPathThatIsTooLongIsNamed() {
        assertThatThrownBy(() -> serving.root(echo()).bind(UnixDomainSocketAddress.of(folder.resolve("x".repeat(108)))))
                .hasMessageContaining("1 to 107 bytes");
    }

    @Test
    void aHandlerGetsThePeersAddressAndCertificate() throws Exception {
        CompletableFuture<RpcSession> seen = new CompletableFuture<>();
        ask(start(Kind.TLS, service((_, _) -> seen.complete(RpcSession.calling()))), _ -> null);
        assertThat(seen.get().peerCertificate()).isEqualTo(CLIENT.certificate());
        assertThat(((InetSocketAddress) seen.get().peerAddress()).getAddress()).isEqualTo(ANY_PORT.getAddress());
        assertThat(client.peerCertificate()).isEqualTo(SERVER.certificate());
        assertThat(client.peerAddress()).isEqualTo(server.address());
    }

    @Test
    void tlsTrustsNobodyAtFirstOnEitherSide() throws Exception {
        RpcTls ours = CLIENT.trusting();
        RpcTls theirs = SERVER.trusting();
        server = keep(serving.root(echo()).tls(theirs).bind(ANY_PORT));
        assertThatThrownBy(() -> connecting.connect(server.address())).isInstanceOf(BinderException.class);
        connecting.tls(ours);
        assertThatThrownBy(() -> connecting.connect(server.address())).hasMessageContaining("not among the trusted");
        ours.trust(SERVER.certificate());
        theirs.trust(Identity.create().certificate());
        assertThatThrownBy(() -> connecting.connect(server.address())).isInstanceOf(BinderException.class);
        eventually(() -> assertThat(log.text()).contains("not among the trusted"));
        assertThat(server.sessions()).isEmpty();
        theirs.trust(CLIENT.certificate());
        assertThat(keep(connecting.connect(server.address())).getRootObject().pingBinder())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "EC,SHA256withECDSA,06082a8648ce3d040302",
        "RSA,SHA256withRSA,06092a864886f70d01010b0500",
        "Ed25519,Ed25519,06032b6570"
    })
    void keysAndCertificatesAreReadAsPeopleSaveThem(String kind, String signature, String id) throws Exception {
        Identity own = Identity.create(kind, signature, id);
        String certificate = pem("CERTIFICATE", own.certificate().getEncoded());
        Path both = Files.writeString(
                folder.resolve("own.pem"),
                "\ufeffA note\r\n" + pem("PRIVATE KEY", own.key().getEncoded()) + certificate);
        Path der = Files.write(folder.resolve("other.der"), SERVER.certificate().getEncoded());
        Path list = Files.writeString(
                folder.resolve("list.pem"),
                pem("CERTIFICATE", CLIENT.certificate().getEncoded()) + certificate);
        RpcTls tls = RpcTls.load(both, both).trust(der).trust(list);
        server = keep(serving.root(echo()).tls(tls).bind(path()));
        assertThat(keep(connecting.tls(tls).connect(path())).peerCertificate()).isEqualTo(own.certificate());

        assertThatThrownBy(() -> RpcTls.load(both, der)).hasMessageContaining("is not the key of");
        assertThatThrownBy(() -> RpcTls.load(list, both)).hasMessageContaining("BEGIN PRIVATE KEY");
        assertThatThrownBy(() -> tls.trust(Files.createFile(folder.resolve("empty"))))
                .hasMessageContaining("no certificate");
    }

    private static String pem(String label, byte[] content) {
        return "-----BEGIN " + label + "-----\r\n" + Base64.getMimeEncoder().encodeToString(content) + "\r\n-----END "
                + label + "-----\r\n";
    }
}
