package io.jbinder.cli.call;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import io.jbinder.cli.services.Services;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the methods of a service are declared. */
final class InterfaceOptions {
    @Option(
            names = "--aidl",
            paramLabel = "DIR",
            description = "A folder with the service's .aidl file, or with types that it uses. May be repeated.")
    private List<Path> aidl = new ArrayList<>();

    @Option(
            names = "--framework",
            paramLabel = "JAR",
            description = "Android's framework classes for the device's release, instead of .aidl files.")
    private @Nullable Path framework;

    boolean isGiven() {
        return !aidl.isEmpty() || framework != null;
    }

    TypedInterface load(ProcessState process, String name, Duration timeout) throws IOException, RemoteException {
        if (!isGiven()) {
            throw new Failure(Exit.USAGE, "Methods have names only with --aidl DIR or --framework JAR.");
        }
        if (!aidl.isEmpty() && framework != null)
            throw new Failure(Exit.USAGE, "Choose one of --aidl and --framework.");
        IBinder service;
        String descriptor;
        try (Deadline _ = Deadline.after(timeout)) {
            service = Services.require(process, name);
            descriptor = service.getInterfaceDescriptor();
        }
        if (descriptor == null || descriptor.isEmpty()) {
            throw new Failure(
                    Exit.SERVICE,
                    "Service '" + Text.line(name) + "' does not say which interface it has. Call it by code.");
        }
        if (framework != null) return new FrameworkInterface(framework, process, service, timeout);
        return new AidlInterface(new AidlTypes(aidl), descriptor, process, service, timeout);
    }
}
