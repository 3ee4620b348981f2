package io.jbinder.examples;

import io.jbinder.RpcServer;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;

/** Serves the room on the Unix socket whose path it is given, until it is stopped. It needs no binder driver. */
public final class SocketService {
    private SocketService() {}

    public static void main(String[] args) throws InterruptedException {
        if (args.length != 1) throw new IllegalArgumentException("Give the path of the socket to make");
        SocketAddress address = UnixDomainSocketAddress.of(args[0]);
        try (RpcServer server = RpcServer.builder().root(new Room()).bind(address)) {
            System.out.println("the room is ready at " + address);
            server.join();
        }
    }
}
