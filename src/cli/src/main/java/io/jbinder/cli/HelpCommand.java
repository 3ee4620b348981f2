package io.jbinder.cli;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.output.Terminal;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Parameters;

@Command(
        name = "help",
        header = "Show a command's options and examples.",
        footer = {"  jbinder help call", "  jbinder help device add"})
final class HelpCommand extends Subcommand {
    @Parameters(paramLabel = "COMMAND", description = "Default: list the commands.")
    List<String> words = new ArrayList<>();

    @Override
    public int run(Terminal terminal) {
        CommandLine command = Jbinder.tree();
        for (String word : words) {
            if (command.getSubcommands().isEmpty()) break;
            CommandLine next = command.getSubcommands().get(word);
            if (next == null) throw UsageErrors.unknownCommand(command, word);
            command = next;
        }
        terminal.print(command.getUsageMessage(Ansi.OFF));
        return Exit.OK.code;
    }
}
