package io.jbinder.benchmarks;

import io.grpc.Channel;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;

/** Measures {@link GrpcCall} over a Unix socket. Arguments as for {@link SocketPeer}. */
public final class GrpcPeer {
    private GrpcPeer() {}

    public static void main(String[] args) throws Exception {
        SocketAddress address = UnixDomainSocketAddress.of(args[0]);
        if (args.length == 1) {
            GrpcCall.serve(address);
            System.out.println("ready");
            return;
        }
        Channel channel = GrpcCall.connect(address);
        for (int i = 1; i < args.length; i++) {
            byte[] payload = new byte[Measure.numberOf(args[i])];
            Measure.plainCalls(args[i], i == 1 ? 20_000 : 1000, Measure.CALLS, calls -> {
                for (int call = 0; call < calls; call++) {
                    Measure.require(GrpcCall.call(channel, payload), payload.length);
                }
            });
        }
        System.exit(0);
    }
}
