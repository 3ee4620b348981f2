package io.jbinder.system.android;

import io.jbinder.IBinder;
import io.jbinder.RpcServer;
import io.jbinder.system.rpc.Link;
import io.jbinder.system.rpc.Sockets;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The recipes with no driver, where they take seconds. */
@Tag("oracle")
class CallRecipesOnASocketTest extends CallRecipes {
    @RegisterExtension
    final Sockets sockets = new Sockets();

    private final Map<Object, RpcServer> servers = new HashMap<>();
    private Loaded android;

    @BeforeEach
    void serve() throws Exception {
        android = new Loaded("14");
        ((Map<?, ?>) android.run("Desk.services", (Consumer<String>) seen::add))
                .forEach((name, stub) -> servers.put(
                        name,
                        sockets.serve(
                                Link.UNIX,
                                RpcServer.builder().format(android.format()).root((IBinder) stub))));
    }

    @AfterEach
    void close() throws IOException {
        android.close();
    }

    @Override
    List<String> reach(String service) {
        return List.of("--socket", "unix:" + servers.get(service).address());
    }
}
