package io.jbinder.socket;

import static io.jbinder.BinderException.Reason.NOT_TRUSTED;
import static io.jbinder.socket.Calls.ask;
import static io.jbinder.socket.Calls.echo;
import static io.jbinder.socket.Calls.eventually;
import static io.jbinder.socket.Calls.service;
import static io.jbinder.socket.Failures.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.IBinder;
import io.jbinder.RpcSession;
import io.jbinder.RpcTls;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whom TLS lets in, and what the others are told. */
class SocketTlsTest extends SocketTest {
    private final Identity ca = Identity.authority("ca");
    private final Identity host = ca.issue("localhost");
    private final Identity app = ca.issue("app");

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

    private void serve(RpcTls tls) {
        server = keep(serving.root(echo()).tls(tls).bind(ANY_PORT));
    }

    /** By name, since a server's own address has only the number. */
    private SocketAddress named() {
        return new InetSocketAddress(
                InetAddress.getLoopbackAddress(), ((InetSocketAddress) server.address()).getPort());
    }

    private RpcSession connect(RpcTls tls) {
        return keep(connecting.tls(tls).connect(named()));
    }

    private Path file(Identity... identities) throws Exception {
        StringBuilder text = new StringBuilder();
        for (Identity identity : identities)
            text.append(pem("CERTIFICATE", identity.certificate().getEncoded()));
        return Files.writeString(Files.createTempFile(folder, "", ".crt"), text);
    }

    /** The client may be writing or reading when the refusal comes. */
    @ParameterizedTest
    @CsvSource({"true", "false"})
    void aClientAlwaysLearnsThatItWasRefused(boolean tcp) {
        server = keep(serving.root(echo()).tls(SERVER.trusting()).bind(tcp ? ANY_PORT : path()));
        connecting.tls(CLIENT.trusting(SERVER));
        for (int i = 0; i < 100; i++) {
            assertFails(() -> connecting.connect(server.address()), NOT_TRUSTED, "does not trust our certificate");
        }
    }

    @Test
    void aServerWithoutTlsIsNoMatterOfTrust() {
        server = keep(serving.root(echo()).bind(ANY_PORT));
        assertFails(() -> connect(CLIENT.trusting(SERVER)), Reason.OTHER, "TLS");
    }

    @ParameterizedTest
    @CsvSource({
        "200101000000Z,210101000000Z,expired at 2021-01-01T00:00:00Z",
        "480101000000Z,490101000000Z,is not valid before 2048-01-01T00:00:00Z"
    })
    void datesAreCheckedOnBothSidesHoweverTrustIsGiven(String start, String end, String fault) throws Exception {
        Identity untimely = ca.issue("localhost", start, end);
        for (RpcTls checking : List.of(
                host.trusting(untimely),
                host.trusting().trustIssuer(file(ca)),
                new Fleet(host, untimely).tls(),
                new Fleet(host, ca).tls())) {
            serve(checking);
            assertFails(() -> connect(untimely.trusting(host)), NOT_TRUSTED, "does not trust us", fault);
            serve(untimely.trusting(host));
            assertFails(() -> connect(checking), NOT_TRUSTED, fault);
        }
    }

    @Test
    void anIssuerThatHasExpiredVouchesForNobody() throws Exception {
        Identity old = Identity.authority("old", "200101000000Z", "210101000000Z");
        serve(old.issue("localhost").trusting(app));
        assertFails(() -> connect(app.trusting().trustIssuer(file(old))), NOT_TRUSTED, "'CN=old' expired at 2021");
    }

    @Test
    void aPinnedCertificateIssuesNothingAndTheErrorSaysWhatDoes() throws Exception {
        serve(host.trusting(ca));
        assertFails(() -> connect(app.trusting(ca)), NOT_TRUSTED, "'CN=localhost'", "trustIssuer");
        assertFails(() -> connect(app.trusting(host)), NOT_TRUSTED, "does not trust our certificate");
        eventually(() -> assertThat(log.text()).contains("'CN=app'", "trustIssuer"));
    }

    @Test
    void anIssuerVouchesThroughIntermediatesAndNotForItsNamesake() throws Exception {
        Identity middle = ca.issueAuthority("middle");
        Identity leaf = middle.issue("localhost");
        Path key = Files.writeString(
                folder.resolve("key"), pem("PRIVATE KEY", leaf.key().getEncoded()));
        serve(RpcTls.load(key, file(leaf, SERVER, middle)).trustIssuer(file(ca)));
        assertThat(connect(app.trusting().trustIssuer(file(ca))).peerCertificate())
                .isEqualTo(leaf.certificate());

        Identity namesake = Identity.authority("ca");
        assertFails(() -> connect(namesake.issue("app").trusting(leaf)), NOT_TRUSTED, "our certificate");
        assertFails(() -> connect(app.issue("admin").trusting(leaf)), NOT_TRUSTED, "our certificate");
        assertFails(() -> connect(app.trusting().trustIssuer(file(namesake))), NOT_TRUSTED, "we do not trust");
    }

    @Test
    void aServerThatAnIssuerVouchesForMustBearItsName() throws Exception {
        Identity other = ca.issue("other.test");
        serve(other.trusting(app));
        keep(serving.bind(path()));
        for (RpcTls tls : List.of(app.trusting().trustIssuer(file(ca)), new Fleet(app, ca).tls())) {
            assertFails(() -> connect(tls), NOT_TRUSTED, "localhost");
            assertFails(() -> connecting.tls(tls).connect(path()), NOT_TRUSTED, "serverName");
            assertFails(() -> connecting.tls(tls, "third.test").connect(path()), NOT_TRUSTED, "third.test");
            keep(connecting.tls(tls, "other.test").connect(path()));
            keep(connecting.connect(named()));
        }
        assertThat(connect(app.trusting(other)).peerCertificate()).isEqualTo(other.certificate());
    }

    @Test
    void aContextMustBeReadyAndHaveACertificateAndKeepsItsOwnTrust() throws Exception {
        assertThatThrownBy(() -> RpcTls.of(SSLContext.getInstance("TLS"))).hasMessageContaining("not initialized");
        RpcTls tls = new Fleet(host, ca).tls();
        assertThatThrownBy(() -> tls.trust(app.certificate())).isInstanceOf(IllegalStateException.class);
        serve(tls);
        assertFails(() -> connect(new Fleet(null, ca).tls()), NOT_TRUSTED, "our certificate");
    }

    @Test
    void revocationNeedsNoRestartOnEitherSide() throws Exception {
        Fleet ours = new Fleet(app, ca);
        Fleet theirs = new Fleet(host, ca);
        serve(theirs.tls());
        IBinder earlier = connect(ours.tls()).getRootObject();
        theirs.revoke(ca, app);
        assertFails(() -> connect(ours.tls()), NOT_TRUSTED, "our certificate");
        ours.show(ca.issue("app"));
        connect(ours.tls());
        ours.revoke(ca, host);
        assertFails(() -> connect(ours.tls()), NOT_TRUSTED, "revoked");
        assertThat(earlier.pingBinder()).isTrue();
    }

    @Test
    void aRevokedClientCannotResumeItsTlsSession() throws Exception {
        Fleet theirs = new Fleet(host, ca);
        serve(theirs.tls());
        SSLContext resuming = new Fleet(app, ca).context;
        assertThat(versionOver(resuming)).isEqualTo(1);
        theirs.revoke(ca, app);
        assertThatThrownBy(() -> versionOver(resuming)).isInstanceOf(IOException.class);
    }

    private int versionOver(SSLContext context) throws IOException {
        InetSocketAddress address = (InetSocketAddress) named();
        try (SSLSocket socket =
                (SSLSocket) context.getSocketFactory().createSocket(address.getAddress(), address.getPort())) {
            socket.getOutputStream().write(new byte[] {1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0});
            return socket.getInputStream().read();
        }
    }

    @Test
    void aSessionAddsConnectionsAfterBothKeysHaveRotated() throws Exception {
        Fleet ours = new Fleet(app, ca);
        Fleet theirs = new Fleet(host, ca);
        CyclicBarrier together = new CyclicBarrier(2);
        server = keep(serving.root(service((_, reply) -> reply.writeInt(together.await(30, TimeUnit.SECONDS))))
                .tls(theirs.tls())
                .bind(ANY_PORT));
        IBinder root = connect(ours.tls()).getRootObject();
        Identity renewed = ca.issue("localhost");
        theirs.show(renewed);
        ours.show(ca.issue("app"));
        Future<Integer> other = inThread(false, () -> ask(root, reply -> reply.readInt()));
        assertThat(ask(root, reply -> reply.readInt()) + other.get()).isEqualTo(1);
        assertThat(connect(ours.tls()).peerCertificate()).isEqualTo(renewed.certificate());
    }

    @Test
    void anotherIdentityDoesNotJoinAndTheSessionLivesOn() throws Exception {
        Fleet ours = new Fleet(app, ca);
        server = keep(serving.root(service(
                        (_, _) -> eventually(() -> assertThat(log.text()).contains("not its own"))))
                .tls(new Fleet(host, ca).tls())
                .bind(ANY_PORT));
        client = connect(ours.tls());
        IBinder root = client.getRootObject();
        ours.show(ca.issue("other"));
        Future<Boolean> other = inThread(false, () -> ask(root, reply -> reply.dataSize() == 0));
        boolean answered = ask(root, reply -> reply.dataSize() == 0);
        assertThat(answered && other.get()).isTrue();
        assertThat(client.isClosed()).isFalse();
        assertThat(server.stats().connections()).isEqualTo(1);
    }

    @Test
    void onlyItsOwnIssuerCanGiveANameANewKey() {
        assertThat(peer(app).isSameUser(peer(ca.issue("app")))).isTrue();
        assertThat(peer(app).isSameUser(peer(Identity.authority("second").issue("app"))))
                .isFalse();
        assertThat(peer(app).isSameUser(peer(ca.issue("app", "elsewhere")))).isFalse();
        assertThat(peer(CLIENT).isSameUser(peer(CLIENT))).isTrue();
        // Both are self-signed, with one name.
        assertThat(peer(CLIENT).isSameUser(peer(SERVER))).isFalse();
    }

    private static Peer peer(Identity identity) {
        return new Peer(ANY_PORT, 0, 0, identity.certificate());
    }
}
