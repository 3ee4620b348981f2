package io.jbinder.cli.command;

import io.jbinder.cli.output.Terminal;

/** One command of {@code jbinder}. picocli fills in its fields; {@code Main} reports whatever it throws. */
public abstract class Subcommand {
    /** Returns the exit code. */
    public abstract int run(Terminal terminal) throws Exception;
}
