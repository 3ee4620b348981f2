package io.jbinder.system.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.system.support.Linux;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("host")
class SocketDemoTest {
    @RegisterExtension
    final Sockets sockets = new Sockets();

    /** What {@code scripts/demo --socket} does once it has built the project. */
    @Test
    void theClientTakesASeatAndIsCalledBack() {
        int uid = Linux.call("geteuid");
        assertThat(sockets.start(List.of(ReleasedCompiler.CHECKOUT.resolve("ci/demo-processes"), "--socket"))
                        .succeed())
                .containsSubsequence(
                        "service | the room is ready",
                        "client  | heard: welcome, uid " + uid,
                        "client  | heard: uid " + uid + " says: hello");
    }
}
