package io.jbinder.system.android;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.system.rpc.Link;
import io.jbinder.system.rpc.Sockets;
import io.jbinder.system.support.Lab;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One copy of the framework classes in test after test, each on a device of its own. */
class FreshDevicesTest {
    private static Loaded android;

    @RegisterExtension
    @Order(0)
    final Lab lab = new Lab();

    @RegisterExtension
    final Sockets sockets = new Sockets();

    private ProcessState server;
    private ProcessState client;

    @BeforeAll
    static void load(@TempDir Path folder) throws Exception {
        android = new Loaded("14", Loaded.grpcBinder(folder));
    }

    @AfterAll
    static void close() throws Exception {
        android.close();
    }

    @BeforeEach
    void attach() {
        lab.androidManager("a14");
        server = lab.open();
        client = lab.open(ProcessState.builder().format(android.format()));
        server.startThreadPool();
        client.startThreadPool();
        android.framework.attach(client);
    }

    private Object publish(String name, Object service) throws RemoteException {
        server.serviceManager().addService(name, android.framework.fromAndroid(service));
        return android.framework.toAndroid(client.serviceManager().getService(name), Object.class);
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 11})
    void theManagerAndTheSystemsServicesAreThoseOfThisDevice(int user) throws Exception {
        publish("activity", android.run("Fakes.activities", user));
        assertThat(android.run("Fakes.currentUser")).isEqualTo(user);
    }

    @Test
    void aFakeServiceAsksThePermissionService() throws Exception {
        Object location = publish("location", android.run("Fakes.location"));
        assertThat(android.run("Fakes.held", location)).isEqualTo(List.of());
        publish("permission", android.run("Fakes.cameraForAll"));
        assertThat(android.run("Fakes.held", location)).isEqualTo(List.of("android.permission.CAMERA"));
    }

    @Test
    void grpcBinderEchoes() throws Exception {
        android.run("Grpc.echo", publish("grpc", android.run("Grpc.serve")));
    }

    @Test
    void oneProviderIsCalledThroughTheDriverAndASocketAtOnce() throws Exception {
        Object provider = android.run("Provider.serve");
        Object byDriver = publish("notes", provider);
        RpcServer listening =
                sockets.serve(Link.UNIX, RpcServer.builder().root(android.framework.fromAndroid(provider)));
        IBinder root = sockets.connect(
                        Link.UNIX, listening.address(), RpcSession.builder().format(android.format()))
                .getRootObject();

        android.run("Provider.call", android.framework.toAndroid(root, Object.class));
        android.run("Provider.sendBack", byDriver, android.run("Provider.call", byDriver));
    }

    @Test
    @Tag("slow")
    void cursorsAndLargeBitmapsCross() throws Exception {
        Object provider = publish("notes", android.run("Provider.serve"));
        android.run("Provider.query", provider);
        android.run("Provider.sendBitmaps", provider);
    }
}
