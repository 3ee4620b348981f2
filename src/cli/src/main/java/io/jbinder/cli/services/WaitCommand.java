package io.jbinder.cli.services;

import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.cli.command.DeviceOptions;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.Seconds;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "wait",
        header = "Wait until services are registered.",
        description = "It waits for the service manager too, and prints nothing.",
        footer = "  jbinder wait package activity --timeout 60 && ./run-tests")
public final class WaitCommand extends Subcommand {
    private static final Duration ROUND = Duration.ofHours(1);

    @Parameters(arity = "1..*", paramLabel = "NAME", description = "The services.")
    List<String> names = new ArrayList<>();

    @Mixin
    final DeviceOptions device = new DeviceOptions();

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "When to give up. Default: never.")
    @Nullable
    Duration timeout;

    @Override
    public int run(Terminal terminal) throws RemoteException, InterruptedException {
        long start = System.nanoTime();
        List<String> ordinary =
                names.stream().filter(name -> !HwServices.isName(name)).toList();
        if (!ordinary.isEmpty()) {
            try (ProcessState process = device.open()) {
                for (String name : ordinary) {
                    while (process.serviceManager().waitForService(name, remaining(start)) == null) {
                        giveUpIfTimed(name, process.device());
                    }
                }
            }
        }
        for (String name : names.stream().filter(HwServices::isName).toList()) {
            try (HwServices services = HwServices.open(device)) {
                while (services.await(name, remaining(start)) == null) giveUpIfTimed(name, services.device());
            }
        }
        return Exit.OK.code;
    }

    private void giveUpIfTimed(String name, Path on) {
        if (timeout == null) return;
        throw new Failure(
                Exit.TIMED_OUT,
                "Service '" + Text.line(name) + "' did not appear on " + on + " within " + Seconds.format(timeout)
                        + ".");
    }

    private Duration remaining(long start) {
        if (timeout == null) return ROUND;
        Duration left = timeout.minusNanos(System.nanoTime() - start);
        return left.isNegative() ? Duration.ZERO : left;
    }
}
