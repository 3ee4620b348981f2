package io.jbinder.cli.command;

import picocli.CommandLine.Option;

/** The option of every command whose output a script may want. */
public final class OutputOptions {
    @Option(names = "--json", description = "Print JSON, on one line.")
    public boolean json;
}
