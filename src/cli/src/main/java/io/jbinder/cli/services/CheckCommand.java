package io.jbinder.cli.services;

import io.jbinder.Deadline;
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
        boolean found;
        try (Deadline _ = deadline()) {
            found = source instanceof Source.Device on && Services.find(on.process(), name) != null;
        }
        if (output.json) terminal.json(Json.object("name", name, "found", found));
        else terminal.println(Text.line(name) + (found ? ": found" : ": not found"));
        return found ? Exit.OK : Exit.NOT_FOUND;
    }
}
