package io.jbinder.cli.call;

import io.jbinder.Binder;
import io.jbinder.Deadline;
import io.jbinder.ProcessState;
import io.jbinder.RpcServer;
import io.jbinder.cli.command.DeviceOptions;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import io.jbinder.cli.socket.LocalServer;
import io.jbinder.invoke.Interfaces;
import io.jbinder.invoke.MockBuilder;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "mock",
        header = "Serve a fake of an interface, and print each call as a line of JSON.",
        description = "A method gives the reply that --replies has for it, and else zero or empty values.",
        footer = {
            "  jbinder mock android.hardware.light.ILights --aidl aidl --replies lights.json",
            "  jbinder mock shop.IShop --aidl aidl --name shop",
            "  jbinder mock shop.IShop --aidl aidl --socket unix:/tmp/shop"
        })
public final class MockCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "INTERFACE", description = "The full name of the interface.")
    String descriptor = "";

    @Mixin
    final InterfaceOptions declarations = new InterfaceOptions();

    @Option(names = "--name", paramLabel = "NAME", description = "The service's name. Default: INTERFACE/default.")
    @Nullable
    String name;

    @Option(names = "--socket", paramLabel = "ADDRESS", description = "Serve at " + LocalServer.FORMS + " instead.")
    @Nullable
    String address;

    @Option(
            names = "--replies",
            paramLabel = "FILE",
            description = "JSON that maps a method's name to what 'call --json' prints for it, or to a list of those.")
    @Nullable
    String replies;

    @Option(
            names = "--interface-version",
            paramLabel = "N",
            description = "The version to answer. Default: that of a frozen .aidl file, else 1.")
    @Nullable
    Integer version;

    @Option(
            names = "--interface-hash",
            paramLabel = "HASH",
            description = "The hash to answer. Default: that of a frozen .aidl file, else notfrozen.")
    @Nullable
    String hash;

    @Option(names = "--count", paramLabel = "N", description = "Stop after this many calls. Default: never.")
    @Nullable
    Long count;

    @Mixin
    final DeviceOptions device = new DeviceOptions();

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            description = "How long to wait for the manager, and for the last replies to leave. Default: 10.")
    Duration timeout = Duration.ofSeconds(10);

    @Override
    public int run(Terminal terminal) throws IOException {
        declarations.requireAny();
        if (address != null && (name != null || device.isGiven())) {
            throw new Failure(Exit.USAGE, "A socket has no names, so --socket goes with neither --name nor --device.");
        }
        if (version != null && version < 1) throw new Failure(Exit.USAGE, "--interface-version is at least 1.");
        CallLog log = new CallLog(terminal, count);
        if (address != null) onSocket(address, log, terminal);
        else onDevice(Objects.requireNonNullElse(name, descriptor + "/default"), log, terminal);
        return Exit.OK.code;
    }

    private void onSocket(String place, CallLog log, Terminal terminal) throws IOException {
        try (Interfaces interfaces = declarations.builder().open();
                RpcServer server = LocalServer.bind(place, mock(interfaces, log, terminal), device.format())) {
            serve("at " + place, log, terminal);
            server.shutdown(timeout);
        }
    }

    private void onDevice(String service, CallLog log, Terminal terminal) throws IOException {
        try (ProcessState process = device.open();
                Interfaces interfaces =
                        declarations.builder().process(process).timeout(timeout).open()) {
            Binder mock = mock(interfaces, log, terminal);
            process.startThreadPool();
            try (Deadline _ = Deadline.after(timeout)) {
                process.serviceManager().addService(service, mock);
            }
            serve("as " + service, log, terminal);
            process.shutdown(timeout);
        }
    }

    private Binder mock(Interfaces interfaces, CallLog log, Terminal terminal) throws IOException {
        MockBuilder mock = interfaces.mock(descriptor).onCall(log);
        if (replies != null) mock.replies(replies, TextFile.read(replies, terminal.in()));
        if (version != null) mock.version(version);
        if (hash != null) mock.hash(hash);
        return mock.build();
    }

    private void serve(String where, CallLog log, Terminal terminal) {
        terminal.warn(Text.line("jbinder: serving " + descriptor + " " + where));
        log.awaitEnd();
    }
}
