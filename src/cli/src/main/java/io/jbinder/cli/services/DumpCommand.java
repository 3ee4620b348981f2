package io.jbinder.cli.services;

import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ProcessState;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.output.Terminal;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "dump",
        header = "Show a service's own report of its state, as dumpsys does.",
        footer = {
            "  jbinder dump power",
            "  jbinder dump --timeout 60 activity -a",
            "  jbinder dump --raw power --proto > power.pb"
        })
public final class DumpCommand extends StreamCommand {
    @Option(names = "--timeout", paramLabel = "SECONDS", description = "The longest silence to sit out. Default: 10.")
    Duration timeout = DEFAULT_TIMEOUT;

    @Override
    public int run(Terminal terminal) throws Exception {
        try (ProcessState process = device.open();
                Relay relay = new Relay(raw)) {
            IBinder service = lookUp(process, timeout);
            ParcelFileDescriptor out = relay.pipeTo(terminal.out());
            relay.start(() -> {
                try (out) {
                    service.dump(out, arguments.toArray(String[]::new));
                } catch (RuntimeException e) {
                    throw Reply.thrownBy(name, e);
                }
                relay.finish(Exit.OK.code);
            });
            return relay.await(timeout, timeout);
        }
    }
}
