package io.jbinder.benchmarks.sockets;

import static java.util.Objects.requireNonNull;

import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.benchmarks.IBench;
import java.net.SocketAddress;

/** Our server and client, on generated code and with the default options; see {@link Rounds}. */
public final class BinderSide extends IBench.Stub {
    private BinderSide() {}

    public static void main(String[] args) throws Exception {
        SocketAddress address = Rounds.parse(args[1]);
        if (args[0].equals("serve")) {
            RpcServer server = RpcServer.builder().root(new BinderSide()).bind(address);
            Rounds.announce(args[1], server.address());
            server.join();
            return;
        }
        Rounds.run(() -> {
            RpcSession session = RpcSession.builder().connect(address);
            return requireNonNull(IBench.Stub.asInterface(session.getRootObject()))::call;
        });
    }

    @Override
    public int call(byte[] bytes) {
        return bytes.length;
    }
}
