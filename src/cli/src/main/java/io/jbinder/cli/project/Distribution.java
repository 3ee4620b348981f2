package io.jbinder.cli.project;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import java.nio.file.Path;

/** The folder that this command was started from. */
record Distribution(Path home, String version) {
    static Distribution find() {
        String home = System.getProperty("jbinder.home");
        String version = Distribution.class.getPackage().getImplementationVersion();
        if (home == null || version == null) {
            throw new Failure(Exit.OTHER, "This command needs the distribution's files. Start it with bin/jbinder.");
        }
        return new Distribution(Path.of(home).toAbsolutePath(), version);
    }
}
