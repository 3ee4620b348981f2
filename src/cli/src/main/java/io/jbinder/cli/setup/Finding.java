package io.jbinder.cli.setup;

import io.jbinder.cli.command.Exit;
import java.util.List;

/**
 * One line of the doctor's report.
 *
 * @param exit the exit code that this finding calls for
 * @param remedy shell commands, and advice behind a #
 */
record Finding(String check, String status, String detail, List<String> remedy, Exit exit) {
    static Finding ok(String check, String detail) {
        return new Finding(check, "ok", detail, List.of(), Exit.OK);
    }

    /** Binder works, but less well than it could. */
    static Finding note(String check, String detail, String... remedy) {
        return new Finding(check, "note", detail, List.of(remedy), Exit.OK);
    }

    static Finding failed(String check, Exit exit, String detail, List<String> remedy) {
        return new Finding(check, "failed", detail, remedy, exit);
    }

    boolean isFailure() {
        return exit != Exit.OK;
    }

    /** A path as one word of a shell command. */
    static String quote(Object path) {
        String text = path.toString();
        return text.matches("[\\w/.@%+=:,-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }
}
