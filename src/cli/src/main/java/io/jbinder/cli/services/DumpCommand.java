package io.jbinder.cli.services;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.socket.SocketOptions;
import io.jbinder.cli.socket.SocketOptions.Descriptors;
import io.jbinder.hidl.IHwBinder;
import io.jbinder.hidl.NativeHandle;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

    @Mixin
    final SocketOptions socket = new SocketOptions();

    @Override
    public int run(Terminal terminal) throws Exception {
        if (HwServices.isName(name)) return runOnHwbinder(terminal);
        try (Source source = Source.open(device, socket, name, timeout, Descriptors.NEEDED)) {
            IBinder service = lookUp(source, timeout);
            int exit = relay(terminal, out -> service.dump(out, arguments.toArray(String[]::new)));
            // A pulled cable ends the pipe as the service would.
            if (source instanceof Source.Device on && on.process().isClosed()) {
                throw new Failure(Exit.NO_DEVICE, "The connection has ended, so the dump may be cut short.");
            }
            return exit;
        }
    }

    private int runOnHwbinder(Terminal terminal) throws Exception {
        try (HwServices services = HwServices.open(device)) {
            IHwBinder service;
            try (Deadline _ = Deadline.after(timeout)) {
                service = services.require(name);
            }
            return relay(terminal, out -> service.debug(new NativeHandle(out), arguments));
        }
    }

    private interface Dump {
        void to(ParcelFileDescriptor out) throws RemoteException;
    }

    private int relay(Terminal terminal, Dump dump) throws Exception {
        try (Relay relay = new Relay(raw)) {
            ParcelFileDescriptor out = relay.pipeTo(terminal.out());
            relay.start(() -> {
                try (out) {
                    dump.to(out);
                } catch (RuntimeException e) {
                    throw Reply.thrownBy(name, e);
                }
                relay.finish(Exit.OK.code);
            });
            return relay.await(timeout, timeout);
        }
    }
}
