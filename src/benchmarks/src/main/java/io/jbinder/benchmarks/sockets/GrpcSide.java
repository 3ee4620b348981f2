package io.jbinder.benchmarks.sockets;

import io.grpc.Channel;
import io.jbinder.benchmarks.GrpcCall;
import java.net.SocketAddress;

/** gRPC-Java's server and client; see {@link Rounds}. */
public final class GrpcSide {
    private GrpcSide() {}

    public static void main(String[] args) throws Exception {
        SocketAddress address = Rounds.parse(args[1]);
        if (args[0].equals("serve")) {
            Rounds.announce(args[1], GrpcCall.serve(address));
            return;
        }
        Rounds.run(() -> {
            Channel channel = GrpcCall.connect(address);
            return (_, size) -> {
                byte[] payload = new byte[size];
                return () -> GrpcCall.call(channel, payload);
            };
        });
    }
}
