package io.jbinder.system.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.system.android.Loaded;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Android's own stubs, proxies and bundles at both ends of a socket. Those of Android 12 know no sockets. */
@Tag("host")
class FrameworkOverSocketTest {
    @RegisterExtension
    final Sockets sockets = new Sockets();

    @ParameterizedTest(name = "Android {0}")
    @ValueSource(strings = {"14", "16"})
    void theyWorkUnchanged(String release) throws Exception {
        try (Loaded android = new Loaded(release)) {
            Object power = android.run("OverSocket.power");
            android.run("OverSocket.callPower", proxyOf(power, android, Link.UNIX), true);
            android.run("OverSocket.callPower", proxyOf(power, android, Link.TCP), false);
            android.run("OverSocket.callRelay", proxyOf(android.run("OverSocket.relay"), android, Link.UNIX));
        }
    }

    @ParameterizedTest(name = "Android {0}")
    @ValueSource(strings = {"14", "16"})
    void soDoTheHandWrittenProxies(String release) throws Exception {
        try (Loaded android = new Loaded(release)) {
            Object provider = proxyOf(android.run("Provider.serve"), android, Link.UNIX);
            android.run("Provider.sendBack", provider, android.run("Provider.call", provider));
            android.run("Provider.query", provider);
            if (!release.equals("16")) android.run("Provider.sendBitmaps", provider);
        }
    }

    @Test
    void soDoesGrpcBinder(@TempDir Path folder) throws Exception {
        try (Loaded android = new Loaded("14", Loaded.grpcBinder(folder))) {
            android.run("Grpc.echo", proxyOf(android.run("Grpc.serve"), android, Link.UNIX));
        }
    }

    @ParameterizedTest(name = "Android {0}")
    @ValueSource(strings = {"14", "16"})
    void aStubThatChecksPermissionsCanBeFakedAndGrantsNoneOnASocket(String release) throws Exception {
        try (Loaded android = new Loaded(release)) {
            Object location = proxyOf(android.run("Fakes.location"), android, Link.UNIX);
            assertThat(android.run("Fakes.held", location)).isEqualTo(List.of());
            android.run("Fakes.enforceByAContext");
        }
    }

    @Test
    void theJarsStubsNameTheirMethods() throws Exception {
        try (Loaded android = new Loaded("14")) {
            var power = (Binder) android.framework.fromAndroid(android.run("OverSocket.power"));
            assertThat(power.getTransactionName(17)).isEqualTo("isInteractive");
        }
    }

    @Test
    void theDefaultFormatNamesNoRelease() throws Exception {
        try (Loaded android = new Loaded("14")) {
            List<String> ran = new CopyOnWriteArrayList<>();
            IBinder power = android.framework.fromAndroid(android.run("Renumbered.servePower", ran));
            RpcServer server = sockets.serve(Link.UNIX, RpcServer.builder().root(power));
            RpcSession session = sockets.connect(Link.UNIX, server.address(), RpcSession.builder());
            Object proxy = android.framework.toAndroid(session.getRootObject(), Object.class);

            assertThatThrownBy(() -> android.run("Renumbered.askPower", proxy))
                    .isInstanceOf(BinderException.class)
                    .hasMessageContaining("Nothing was sent");
            assertThat(ran).isEmpty();
        }
    }

    private Object proxyOf(Object service, Loaded android, Link link) throws Exception {
        RpcServer server = sockets.serve(
                link, RpcServer.builder().format(android.format()).root(android.framework.fromAndroid(service)));
        RpcSession session = sockets.connect(
                link,
                server.address(),
                RpcSession.builder().format(android.format()).incomingThreads(1));
        return android.framework.toAndroid(session.getRootObject(), Object.class);
    }
}
