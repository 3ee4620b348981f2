package io.jbinder.system.setup;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The checkout may be closed to other users, so they get a copy of its scripts. */
final class ScriptsCopy {
    /** The words that make a command run as a user without privileges. */
    static final String AS_USER = "setpriv --reuid 1234 --regid 1234 --clear-groups ";

    private ScriptsCopy() {}

    static Path in(Path folder) throws IOException, InterruptedException {
        Path copy = Files.createDirectory(folder.resolve("a checkout"));
        Outcome.run("cp", "-r", "--parents", "scripts", "src/with-binder", copy).expect(0);
        Outcome.run("chmod", "-R", "a+rX", folder).expect(0);
        return copy;
    }
}
