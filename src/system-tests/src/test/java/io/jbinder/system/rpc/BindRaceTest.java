package io.jbinder.system.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.system.support.Child;
import io.jbinder.system.support.Launcher;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("host")
class BindRaceTest {
    @RegisterExtension
    final Sockets sockets = new Sockets();

    @Test
    void ofTwoProcessesThatBindOnePathOneSucceeds() throws Exception {
        List<Child> racers = Stream.generate(() -> sockets.start(Launcher.javaCommand(UnixPeer.class.getName())))
                .limit(2)
                .toList();
        racers.forEach(racer -> racer.awaitLine("ready"));
        for (int round = 0; round < 300; round++) {
            Path path = sockets.file("socket" + round);
            if (round % 2 == 0) {
                try (ServerSocketChannel stale = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
                    stale.bind(UnixDomainSocketAddress.of(path));
                }
            }
            racers.forEach(racer -> racer.send("bind " + path));
            assertThat(racers.stream().map(racer -> racer.awaitLine("bind " + path + ": ")))
                    .satisfiesExactlyInAnyOrder(
                            won -> assertThat(won).endsWith(": done"),
                            lost -> assertThat(lost).contains("another server"));
        }
    }
}
