package io.jbinder.cli.services;

import io.jbinder.Deadline;
import io.jbinder.RemoteException;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import picocli.CommandLine.Command;

@Command(
        name = "check",
        header = "Tell whether a name is registered, without calling the service.",
        footer = "  jbinder check power && echo present")
public final class CheckCommand extends ServiceCommand {
    @Override
    public Exit run(Source source, Terminal terminal) {
        try (Deadline _ = deadline()) {
            return report(source instanceof Source.Device on && Services.find(on.process(), name) != null, terminal);
        }
    }

    @Override
    public Exit run(HwServices services, Terminal terminal) throws RemoteException {
        try (Deadline _ = deadline()) {
            return report(services.find(name) != null, terminal);
        }
    }

    private Exit report(boolean found, Terminal terminal) {
        if (output.json) terminal.json(Json.object("name", name, "found", found));
        else terminal.println(Text.line(name) + (found ? ": found" : ": not found"));
        return found ? Exit.OK : Exit.NOT_FOUND;
    }
}
