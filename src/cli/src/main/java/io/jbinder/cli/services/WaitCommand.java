package io.jbinder.cli.services;

import io.jbinder.BinderDevice;
import io.jbinder.RemoteException;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.Seconds;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.command.TargetOptions;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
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
    final TargetOptions device = new TargetOptions();

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "When to give up. Default: never.")
    @Nullable
    Duration timeout;

    @Override
    public int run(Terminal terminal) throws RemoteException, InterruptedException {
        long start = System.nanoTime();
        List<String> ordinary =
                names.stream().filter(name -> !HwServices.isName(name)).toList();
        if (!ordinary.isEmpty()) {
            try (BinderDevice process = device.connect()) {
                for (String name : ordinary) {
                    while (Services.await(process, name, remaining(start)) == null) {
                        giveUpIfTimed(name, process.name());
                    }
                }
            }
        }
        for (String name : names.stream().filter(HwServices::isName).toList()) {
            try (HwServices services = HwServices.open(device)) {
                while (services.await(name, remaining(start)) == null)
                    giveUpIfTimed(name, services.device().toString());
            }
        }
        return Exit.OK.code;
    }

    private void giveUpIfTimed(String name, String on) {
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
