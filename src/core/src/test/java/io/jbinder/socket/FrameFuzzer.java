package io.jbinder.socket;

import static io.jbinder.socket.RawPeer.join;
import static io.jbinder.socket.RawPeer.words;

import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RpcServer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Sends arbitrary commands to a server or a client whose handshake went well. The first byte picks the side and the
 * version. Each further piece is raw bytes, or a message whose sizes are true and whose words are small numbers.
 */
public final class FrameFuzzer {
    private static final RpcServer SERVER = FuzzRig.serve(RpcServer.builder());
    private static final int MOST_PIECES = 40;

    private FrameFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        if (input.length < 1) return;
        ByteBuffer script = ByteBuffer.wrap(input);
        int choice = next(script);
        int version = choice % 3;
        if (choice < 96) {
            FuzzRig.runClient(peer -> {
                peer.send(RawPeer.serverOpening(version));
                play(peer, version, script);
            });
        } else {
            try (RawPeer peer = RawPeer.session(SERVER.address(), version, choice >> 4 & 1)) {
                FuzzRig.speakAndLeave(peer, _ -> play(peer, version, script));
                peer.awaitEnd();
            }
        }
        FuzzRig.check(SERVER);
    }

    private static void play(RawPeer peer, int version, ByteBuffer script) throws IOException {
        for (int piece = 0; piece < MOST_PIECES && script.hasRemaining(); piece++) {
            int kind = next(script);
            byte[] bytes = switch (kind & 3) {
                case 0 -> {
                    int[] head = {
                        next(script) & 3, next(script) & 3, next(script), kind >> 2 & 0x21, next(script) & 3, 0
                    };
                    yield RawPeer.frame(0, join(words(head), parcel(script, true)));
                }
                case 1 -> RawPeer.frame(1, join(words(kind >> 2 & 1), parcel(script, version > 0)));
                case 2 -> RawPeer.message(2, next(script) & 3, next(script) & 3, next(script), 0);
                default -> {
                    byte[] raw = new byte[Math.min(next(script), script.remaining())];
                    script.get(raw);
                    yield raw;
                }
            };
            int descriptors = kind >> 4 & 7;
            if (descriptors < 6) {
                peer.send(bytes);
                continue;
            }
            ParcelFileDescriptor[] pipe = ParcelFileDescriptor.createPipe();
            try (ParcelFileDescriptor in = pipe[0];
                    ParcelFileDescriptor out = pipe[1]) {
                peer.send(bytes, Arrays.copyOf(new int[] {in.getFd(), out.getFd()}, descriptors - 5));
            }
        }
    }

    private static byte[] parcel(ByteBuffer script, boolean sized) {
        int shape = next(script);
        int[] content = new int[shape & 31];
        for (int i = 0; i < content.length; i++) content[i] = (byte) next(script);
        int[] table = new int[shape >> 6];
        for (int i = 0; i < table.length; i++) table[i] = next(script);
        return join(sized ? words(4 * content.length, 0, 0, 0) : new byte[0], words(content), words(table));
    }

    private static int next(ByteBuffer script) {
        return script.hasRemaining() ? script.get() & 0xff : 0;
    }
}
