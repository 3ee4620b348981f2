package io.jbinder.cli.call;

import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import io.jbinder.cli.services.ServiceCommand;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "describe",
        header = "List a service's methods, with their transaction codes.",
        footer = {
            "  jbinder describe register --aidl src/main/aidl",
            "  jbinder describe power --framework android-all-14.jar"
        })
public final class DescribeCommand extends ServiceCommand {
    @Mixin
    final InterfaceOptions declarations = new InterfaceOptions();

    @Override
    public Exit run(ProcessState process, Terminal terminal) throws IOException, RemoteException {
        try (TypedInterface service = declarations.load(process, name, timeout)) {
            print(service, terminal);
        }
        return Exit.OK;
    }

    private void print(TypedInterface service, Terminal terminal) {
        if (output.json) {
            terminal.json(Json.object("name", name, "descriptor", service.descriptor(), "methods", service.methods()));
        } else {
            StringBuilder text = new StringBuilder(Text.line(service.descriptor())).append('\n');
            for (TypedInterface.Method method : service.methods()) {
                text.append("%5s  %s\n".formatted(method.code(), Text.line(method.signature())));
            }
            terminal.print(text.toString());
        }
    }
}
