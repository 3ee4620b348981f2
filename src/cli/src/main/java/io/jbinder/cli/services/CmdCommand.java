package io.jbinder.cli.services;

import io.jbinder.BinderDevice;
import io.jbinder.BinderStatusException;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "cmd",
        header = "Run one of a service's shell commands, as Android's cmd does.",
        description = "The service gets standard input, output and error, and its result is the exit code.",
        footer = {"  jbinder cmd package list packages -3", "  jbinder cmd --timeout 5 power help"})
public final class CmdCommand extends StreamCommand {
    /** By the time of its result a command has written all its output. */
    private static final Duration LINGER = Duration.ofSeconds(2);

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            description = "The longest silence to sit out. Default: no limit.")
    @Nullable
    Duration timeout;

    @Override
    public int run(Terminal terminal) throws Exception {
        int result;
        try (BinderDevice process = device.connect();
                Relay relay = new Relay(raw)) {
            IBinder service = lookUp(new Source.Device(process), Objects.requireNonNullElse(timeout, DEFAULT_TIMEOUT));
            process.startThreadPool();
            service.linkToDeath(() -> relay.fail(failure("died before it gave a result")), 0);
            ParcelFileDescriptor in = relay.pipeFrom(terminal.in());
            ParcelFileDescriptor out = relay.pipeTo(terminal.out());
            ParcelFileDescriptor err = relay.pipeTo(terminal.err());
            relay.start(() -> {
                try (in;
                        out;
                        err) {
                    service.shellCommand(in, out, err, arguments.toArray(String[]::new), relay::finish);
                } catch (RuntimeException e) {
                    throw Reply.thrownBy(name, e);
                }
            });
            result = relay.await(timeout, LINGER);
        }
        if (result == BinderStatusException.INVALID_OPERATION) throw failure("has no shell commands");
        // An exit code has eight bits, and a failure must not look like success.
        return result != 0 && (result & 0xff) == 0 ? 0xff : result & 0xff;
    }

    private Failure failure(String what) {
        return new Failure(Exit.SERVICE, "Service '" + Text.line(name) + "' " + what + ".");
    }
}
