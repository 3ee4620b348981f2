package io.jbinder.socket;

import io.jbinder.RpcServer;
import java.util.Arrays;

/** Opens a connection with arbitrary bytes. The first picks who hears them: a client, a server, or one with TLS. */
public final class HandshakeFuzzer {
    private static final RpcServer PLAIN = FuzzRig.serve(RpcServer.builder().maxThreads(2));
    private static final RpcServer TLS =
            FuzzRig.serve(RpcServer.builder().tls(Identity.create().trusting()));

    private HandshakeFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        if (input.length < 1) return;
        byte[] bytes = Arrays.copyOfRange(input, 1, input.length);
        int choice = input[0] & 7;
        RpcServer server = choice == 0 ? TLS : PLAIN;
        if (choice == 1) {
            FuzzRig.runClient(peer -> peer.send(bytes));
        } else if (choice == 2) {
            // One byte of a good opening is changed for each two of the input.
            byte[] opening = RawPeer.serverOpening((input[0] >> 3 & 3) % 3);
            for (int i = 1; i < bytes.length; i += 2) opening[(bytes[i - 1] & 0xff) % opening.length] = bytes[i];
            FuzzRig.runClient(peer -> peer.send(opening));
        } else if (choice == 3) {
            // Nobody guesses an id, so the bytes follow a true one.
            try (RawPeer first = RawPeer.session(server.address(), 2, 1);
                    RawPeer second = first.another(server.address(), (input[0] & 8) != 0)) {
                FuzzRig.speakAndLeave(second, _ -> second.send(bytes));
                second.awaitEnd();
                first.awaitEnd();
            }
        } else {
            try (RawPeer peer = RawPeer.connect(server.address())) {
                FuzzRig.speakAndLeave(peer, _ -> peer.send(bytes));
                peer.awaitEnd();
            }
        }
        FuzzRig.check(server);
    }
}
