package io.jbinder.cli.socket;

import io.jbinder.BinderException;
import io.jbinder.RpcSession;
import io.jbinder.RpcTls;
import io.jbinder.WireFormat;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Which socket to connect to, and how. */
public final class SocketOptions {
    static final String NAME = "--socket";

    /** Whether a command's calls carry descriptors. A server that does not allow them hangs up on whoever asks. */
    public enum Descriptors {
        NONE,
        IF_ALLOWED,
        NEEDED
    }

    @Option(
            names = NAME,
            paramLabel = "ADDRESS",
            description = "In place of NAME: the root object of the server at " + Address.FORMS + ".")
    private @Nullable String text;

    @Option(names = "--key", paramLabel = "FILE", description = "With tls: our private key, as PEM.")
    private @Nullable Path key;

    @Option(names = "--certificate", paramLabel = "FILE", description = "With tls: our certificate.")
    private @Nullable Path certificate;

    @Option(
            names = "--trust",
            paramLabel = "FILE",
            description = "With tls: the server's certificate. May be repeated.")
    private List<Path> trusted = new ArrayList<>();

    @Option(
            names = "--trust-issuer",
            paramLabel = "FILE",
            description = "With tls: the certificate of the CA that issued the server's. May be repeated.")
    private List<Path> issuers = new ArrayList<>();

    @Option(
            names = "--server-name",
            paramLabel = "NAME",
            description = "With --trust-issuer: the name in the server's certificate, if that is not HOST.")
    private @Nullable String serverName;

    @Option(
            names = "--server-uid",
            paramLabel = "UID",
            description = "With unix: the uid that the server must have. For @NAME the default is ours or root's.")
    private @Nullable Integer serverUid;

    @Option(names = "--allow-remote-plain-tcp", description = "With tcp: allow a host other than this one's loopback.")
    private boolean remotePlainTcp;

    private int incomingThreads;

    @Spec(Spec.Target.MIXEE)
    void joinCommand(CommandSpec command) {
        command.preprocessor(new AddressAsName());
    }

    /** Lets the server call us at any time. Call it before {@link #connect}. */
    public void acceptCalls() {
        incomingThreads = 1;
    }

    /** Null without {@code --socket}. */
    public @Nullable RpcSession connect(@Nullable WireFormat format, Duration timeout, Descriptors descriptors) {
        Address address = address();
        if (address == null) return null;
        boolean unix = address.isUnix();
        if (descriptors == Descriptors.NEEDED && !unix) {
            throw usage("This command sends a descriptor, which only a unix: socket carries.");
        }
        SocketAddress server = resolve(address);
        RpcSession.Builder builder = RpcSession.builder().peerTimeout(timeout).allowRemotePlainTcp(remotePlainTcp);
        builder.incomingThreads(incomingThreads);
        if (format != null) builder.format(format);
        if (serverName != null) builder.tls(tls(), serverName);
        else if (address.tls()) builder.tls(tls());
        if (serverUid != null) builder.allowUids(serverUid::equals);
        try {
            if (unix && descriptors != Descriptors.NONE) {
                try {
                    return builder.passDescriptors(true).connect(server);
                } catch (BinderException e) {
                    if (descriptors == Descriptors.NEEDED || !(e.getCause() instanceof EOFException)) throw e;
                }
            }
            return builder.passDescriptors(false).connect(server);
        } catch (BinderException e) {
            throw explain(e);
        }
    }

    public boolean isGiven() {
        return text != null;
    }

    private @Nullable Address address() {
        Address address = text == null ? null : parse(text);
        if ((address == null || !address.tls()) && (key != null || certificate != null || trustsAny())) {
            throw usage("--key, --certificate, --trust and --trust-issuer go with --socket tls:HOST:PORT.");
        }
        if (serverName != null && (issuers.isEmpty() || serverName.isBlank())) {
            throw usage("--server-name takes a name, and goes with --trust-issuer.");
        }
        if (serverUid != null && (address == null || !address.isUnix() || serverUid < 0)) {
            throw usage("--server-uid takes a number from 0, and goes with --socket unix:PATH or unix:@NAME.");
        }
        if (address == null && remotePlainTcp) throw usage("--allow-remote-plain-tcp goes with --socket.");
        return address;
    }

    static Address parse(String text) {
        try {
            return Address.parse(text);
        } catch (IllegalArgumentException e) {
            throw usage("Invalid value for option '" + NAME + "': " + Failure.messageOf(e) + ".");
        }
    }

    private boolean trustsAny() {
        return !trusted.isEmpty() || !issuers.isEmpty();
    }

    private SocketAddress resolve(Address address) {
        if (!(address.socket() instanceof InetSocketAddress named)) return address.socket();
        InetSocketAddress found = lookUp(named);
        if (!address.tls() && !remotePlainTcp && !found.getAddress().isLoopbackAddress()) {
            throw usage(text + " is not on loopback, and anyone on the network can read and forge calls over plain"
                    + " TCP. Use tls:, or give --allow-remote-plain-tcp.");
        }
        return found;
    }

    static InetSocketAddress lookUp(InetSocketAddress named) {
        InetSocketAddress found = new InetSocketAddress(named.getHostString(), named.getPort());
        if (!found.isUnresolved()) return found;
        throw new Failure(Exit.NO_DEVICE, Text.line("There is no host '" + named.getHostString() + "'."));
    }

    private RpcTls tls() {
        if (key == null || certificate == null || !trustsAny()) {
            throw usage("With tls: both sides show a certificate. Give ours with --key and --certificate, and the"
                    + " server's with --trust or its CA's with --trust-issuer.");
        }
        try {
            RpcTls tls = RpcTls.load(key, certificate);
            for (Path file : trusted) tls.trust(file);
            for (Path file : issuers) tls.trustIssuer(file);
            return tls;
        } catch (FileSystemException e) {
            throw Failure.of(e);
        } catch (IOException e) {
            throw new Failure(Exit.INPUT, Text.line(Failure.messageOf(e)));
        }
    }

    private static Failure explain(BinderException e) {
        String message = Text.line(Failure.messageOf(e));
        return switch (e.reason()) {
            case NO_SERVER -> new Failure(Exit.NO_DEVICE, message + "\nNo server listens there.");
            case NOT_TRUSTED -> new Failure(Exit.SERVICE, message + "\nA server listens there, but trust is missing.");
            case OTHER -> new Failure(Exit.SERVICE, message);
            default -> new Failure(Failure.of(e).exit, message);
        };
    }

    private static Failure usage(String message) {
        return new Failure(Exit.USAGE, Text.line(message));
    }
}
