package io.jbinder.cli.services;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.command.TargetOptions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that hands its arguments to a service and shows what the service writes. */
public abstract class StreamCommand extends Subcommand {
    static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(10);

    @Parameters(index = "0", paramLabel = "NAME", description = "The service. Options go before it.")
    String name = "";

    @Parameters(index = "1..*", paramLabel = "ARG", description = "Passed to the service as they are.")
    List<String> arguments = new ArrayList<>();

    @Mixin
    final TargetOptions device = new TargetOptions();

    @Option(names = "--raw", description = "Pass on binary output and control characters unescaped.")
    boolean raw;

    final IBinder lookUp(Source source, Duration timeout) {
        try (Deadline _ = Deadline.after(timeout)) {
            return source.require(name);
        }
    }
}
