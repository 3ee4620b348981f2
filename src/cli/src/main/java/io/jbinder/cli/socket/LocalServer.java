package io.jbinder.cli.socket;

import io.jbinder.IBinder;
import io.jbinder.RpcServer;
import io.jbinder.WireFormat;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** Serves an object at an address from the command line, for this machine and its guests. */
public final class LocalServer {
    public static final String FORMS = "unix:PATH, unix:@NAME, tcp:localhost:PORT or vsock:CID:PORT";

    private LocalServer() {}

    public static RpcServer bind(String text, IBinder root, @Nullable WireFormat format) {
        Address address = SocketOptions.parse(text);
        SocketAddress socket = address.socket();
        if (!address.tls() && socket instanceof InetSocketAddress named) socket = SocketOptions.lookUp(named);
        if (address.tls()
                || (socket instanceof InetSocketAddress host
                        && !host.getAddress().isLoopbackAddress())) {
            throw new Failure(Exit.USAGE, Text.line("Cannot serve at " + text + ". Use " + FORMS + "."));
        }
        RpcServer.Builder server = RpcServer.builder().root(root).passDescriptors(address.isUnix());
        if (format != null) server.format(format);
        return server.bind(socket);
    }
}
