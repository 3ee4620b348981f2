package io.jbinder.system.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.BinderException;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.RpcTls;
import io.jbinder.system.interop.Interop;
import io.jbinder.system.support.Child;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Whom each side turns away, with libbinder and BoringSSL at the other end. */
@Tag("host")
class TlsInteropTest {
    @RegisterExtension
    final Sockets sockets = new Sockets();

    @Test
    void ourServerTurnsAwayAStrangerAndAPlainClientAndServesOn() {
        RpcServer server = sockets.serve(Link.TLS, RpcServer.builder().root(new Interop()));
        for (List<Path> files : List.of(sockets.files("stranger", "server"), List.<Path>of())) {
            Child client = sockets.libbinder("call", server.address(), 1, files);
            assertThat(client.waitFor()).isEqualTo(1);
            assertThat(client.output()).contains("gave up").doesNotContain("speaking");
        }
        assertThat(server.sessions()).isEmpty();

        Interop.check(sockets.libbinderClient(Link.TLS, server.address(), 1), "basics");
        assertThat(server.sessions().getFirst().peerCertificate().getSubjectX500Principal())
                .hasToString("CN=client");
    }

    @Test
    void ourClientNeedsTrustBothWays() {
        SocketAddress address = sockets.libbinderServer(Link.TLS, 1).address();
        Identity stranger = sockets.identity("stranger");
        for (RpcTls tls :
                List.of(sockets.identity("client").trusting(stranger), stranger.trusting(sockets.identity("server")))) {
            assertThatThrownBy(() -> RpcSession.builder().tls(tls).connect(address))
                    .isInstanceOfSatisfying(
                            BinderException.class,
                            refused -> assertThat(refused.reason()).isEqualTo(BinderException.Reason.NOT_TRUSTED))
                    .hasMessageContaining("certificate");
        }
        RpcSession session = sockets.connect(Link.TLS, address, RpcSession.builder());
        assertThat(session.peerCertificate().getSubjectX500Principal()).hasToString("CN=server");
    }
}
