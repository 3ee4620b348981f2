package io.jbinder.cli.services;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import io.jbinder.cli.socket.SocketOptions;
import io.jbinder.cli.socket.SocketOptions.Descriptors;
import io.jbinder.hidl.IHwBinder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "ping",
        header = "Check that a service answers, and time the round trip.",
        footer = {
            "  jbinder ping power",
            "  jbinder ping --socket unix:/run/room",
            "  jbinder ping power --timeout 0.5 || echo 'power is in trouble'"
        })
public final class PingCommand extends ServiceCommand {
    @Mixin
    final SocketOptions socket = new SocketOptions();

    @Override
    protected Source open() {
        return Source.open(device, socket, name, timeout, Descriptors.NONE);
    }

    @Override
    public Exit run(Source source, Terminal terminal) throws RemoteException {
        long micros;
        try (Deadline _ = deadline()) {
            IBinder service = source.require(name);
            // pingBinder() would not say why it failed.
            try (Parcel data = Parcel.obtain(service);
                    Parcel reply = Parcel.obtain()) {
                long start = System.nanoTime();
                service.transact(IBinder.PING_TRANSACTION, data, reply, 0);
                micros = (System.nanoTime() - start) / 1000;
            }
        }
        return report(micros, terminal);
    }

    @Override
    public Exit run(HwServices services, Terminal terminal) throws RemoteException {
        try (Deadline _ = deadline()) {
            IHwBinder service = services.require(name);
            long start = System.nanoTime();
            service.ping();
            return report((System.nanoTime() - start) / 1000, terminal);
        }
    }

    private Exit report(long micros, Terminal terminal) {
        if (output.json) terminal.json(Json.object("name", name, "alive", true, "micros", micros));
        else terminal.println(Text.line(name) + ": alive, answered in " + micros / 1000.0 + " ms");
        return Exit.OK;
    }
}
