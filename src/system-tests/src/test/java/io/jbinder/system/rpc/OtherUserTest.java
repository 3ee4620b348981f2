package io.jbinder.system.rpc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.jbinder.AbstractUnixAddress;
import io.jbinder.Binder;
import io.jbinder.BinderException;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.system.support.Child;
import io.jbinder.system.support.Launcher;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Abstract names between two uids. It is in the kernel suite because that runs as root. */
class OtherUserTest {
    private static final int OTHER = 1234;

    @RegisterExtension
    final Sockets sockets = new Sockets();

    @Test
    void neitherSideTakesAnotherUidUnlessItIsAllowed() {
        List<String> command = Launcher.javaCommand(UnixPeer.class.getName());
        command.add(String.valueOf(OTHER));
        Child other = sockets.start(command);
        AbstractUnixAddress name = new AbstractUnixAddress("jbinder-" + UUID.randomUUID());
        RpcServer.Builder serving = RpcServer.builder().root(new Binder());
        try (var _ = serving.bind(name)) {
            assertThat(ask(other, "connect", name)).contains("not allow our uid");
        }
        try (var _ = serving.allowUids(uid -> uid == OTHER).bind(name)) {
            assertThat(ask(other, "connect", name)).endsWith("done");
        }

        assertThat(ask(other, "bind", name)).endsWith("done");
        assertThatThrownBy(() -> RpcSession.builder().connect(name))
                .hasMessageContaining("the server has uid " + OTHER)
                .extracting(refused -> ((BinderException) refused).reason())
                .isEqualTo(BinderException.Reason.NOT_TRUSTED);
        RpcSession.builder().allowUids(uid -> uid == OTHER).connect(name).close();
    }

    private static String ask(Child peer, String verb, AbstractUnixAddress name) {
        String line = verb + " @" + name.name();
        peer.send(line);
        return peer.awaitLine(line + ": ");
    }
}
