package io.jbinder.cli;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.output.Terminal;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
        name = "completion",
        header = "Print the completion script for bash and zsh.",
        footer = {
            "  source <(jbinder completion)",
            "  jbinder completion > ~/.local/share/bash-completion/completions/jbinder"
        })
final class CompletionCommand extends Subcommand {
    @Override
    public int run(Terminal terminal) {
        terminal.print(AutoComplete.bash("jbinder", Jbinder.tree()));
        return Exit.OK.code;
    }
}
