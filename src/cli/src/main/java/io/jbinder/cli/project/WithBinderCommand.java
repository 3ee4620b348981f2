package io.jbinder.cli.project;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.output.Terminal;
import picocli.CommandLine.Command;

/** Its place in the help. {@code bin/jbinder} runs the script itself, so that no JVM stands between it and signals. */
@Command(
        name = "with-binder",
        header = "Run a command with a private binder device, even on a host that has no driver.",
        customSynopsis = "jbinder with-binder [OPTION...] -- COMMAND [ARG...]",
        description = "'jbinder with-binder --help' lists the options.",
        footer = {"  jbinder with-binder -- bash", "  jbinder with-binder -- jbinder doctor"})
public final class WithBinderCommand extends Subcommand {
    @Override
    public int run(Terminal terminal) {
        throw new Failure(Exit.OTHER, "This command is a script of the distribution. Start it with bin/jbinder.");
    }
}
