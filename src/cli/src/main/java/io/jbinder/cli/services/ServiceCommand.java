package io.jbinder.cli.services;

import io.jbinder.Deadline;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.OutputOptions;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.command.TargetOptions;
import io.jbinder.cli.output.Terminal;
import java.time.Duration;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that asks one service one thing. */
public abstract class ServiceCommand extends Subcommand {
    @Parameters(index = "0", paramLabel = "NAME", description = "The service.")
    public String name = "";

    @Mixin
    protected final TargetOptions device = new TargetOptions();

    @Mixin
    public final OutputOptions output = new OutputOptions();

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "How long to wait for an answer. Default: 10.")
    public Duration timeout = Duration.ofSeconds(10);

    @Override
    public final int run(Terminal terminal) throws Exception {
        if (HwServices.isName(name)) {
            try (HwServices services = HwServices.open(device)) {
                return run(services, terminal).code;
            }
        }
        try (Source source = open()) {
            return run(source, terminal).code;
        }
    }

    public abstract Exit run(Source source, Terminal terminal) throws Exception;

    protected Source open() {
        return new Source.Device(device.connect());
    }

    /** For a HIDL service. */
    public abstract Exit run(HwServices services, Terminal terminal) throws Exception;

    /** Each step gets the whole time, so that reading interface files uses up none of it. */
    public final Deadline deadline() {
        return Deadline.after(timeout);
    }
}
