package io.jbinder.cli.call;

import io.jbinder.BinderException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.RemoteException;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.OutputOptions;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.command.TargetOptions;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import io.jbinder.cli.services.Services;
import io.jbinder.cli.services.Source;
import io.jbinder.cli.socket.SocketOptions;
import io.jbinder.cli.socket.SocketOptions.Descriptors;
import io.jbinder.invoke.Interfaces;
import io.jbinder.invoke.RemoteMethod;
import io.jbinder.invoke.RemoteService;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "describe",
        header = "List a service's methods, with their transaction codes.",
        footer = {
            "  jbinder describe register --aidl src/main/aidl",
            "  jbinder describe io.jbinder.examples.IRegister --aidl src/main/aidl",
            "  jbinder describe power --framework android-all-14.jar"
        })
public final class DescribeCommand extends Subcommand {
    private static final Set<Exit> NO_SERVICE =
            Set.of(Exit.NOT_FOUND, Exit.NO_DRIVER, Exit.NO_DEVICE, Exit.NO_PERMISSION, Exit.NO_MANAGER);

    @Parameters(
            index = "0",
            paramLabel = "NAME",
            description = "The service; or the full name of an interface, which needs no service and no driver.")
    String name = "";

    @Mixin
    final TargetOptions device = new TargetOptions();

    @Mixin
    final SocketOptions socket = new SocketOptions();

    @Mixin
    final OutputOptions output = new OutputOptions();

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "How long to wait for an answer. Default: 10.")
    Duration timeout = Duration.ofSeconds(10);

    @Mixin
    final InterfaceOptions declarations = new InterfaceOptions();

    /** A service comes first, since many are named after an interface, and its device may have other codes. */
    @Override
    public int run(Terminal terminal) throws IOException, RemoteException {
        try (Source source = Source.open(device, socket, name, timeout, Descriptors.NONE)) {
            if (isOnlyATypeOnThePhone(source)) {
                try (Interfaces interfaces = declarations.open(source, timeout)) {
                    print(name, interfaces, terminal);
                }
                return Exit.OK.code;
            }
            IBinder binder = declarations.find(source, name, timeout);
            try (Interfaces interfaces = declarations.open(source, timeout)) {
                RemoteService service = interfaces.service(binder);
                String doubt = service.doubt();
                if (doubt != null) terminal.warn("jbinder: " + Text.line(doubt));
                print(service.descriptor(), interfaces, terminal);
            }
        } catch (Failure | BinderException | SecurityException e) {
            if (!NO_SERVICE.contains(Failure.of(e).exit)
                    || !looksLikeAType()
                    || !declarations.isGiven()
                    || device.isPhone()) throw e;
            try (Interfaces interfaces =
                    declarations.builder().device(device.path()).open()) {
                if (!interfaces.declares(name)) {
                    throw new Failure(
                            Failure.of(e).exit,
                            Failure.messageOf(Failure.of(e)) + "\nNor is an interface " + name
                                    + " in the files given.");
                }
                print(name, interfaces, terminal);
            }
        }
        return Exit.OK.code;
    }

    private boolean isOnlyATypeOnThePhone(Source source) {
        if (!device.isPhone() || !looksLikeAType()) return false;
        try (Deadline _ = Deadline.after(timeout)) {
            return source instanceof Source.Device on && Services.find(on.process(), name) == null;
        }
    }

    private boolean looksLikeAType() {
        return name.matches("([\\w.]*\\.)?[A-Z]\\w*");
    }

    private void print(String descriptor, Interfaces interfaces, Terminal terminal) {
        List<RemoteMethod> methods = interfaces.methods(descriptor);
        if (output.json) {
            var listed = methods.stream()
                    .map(each -> Json.object("name", each.name(), "code", each.code(), "signature", each.signature()))
                    .toList();
            terminal.json(Json.object("name", name, "descriptor", descriptor, "methods", listed));
        } else {
            StringBuilder text = new StringBuilder(Text.line(descriptor)).append('\n');
            for (RemoteMethod method : methods) {
                text.append("%5s  %s\n".formatted(method.code(), Text.line(method.signature())));
            }
            terminal.print(text.toString());
        }
    }
}
