package io.jbinder.cli;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Terminal;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** The {@code jbinder} command. */
public final class Main {
    private Main() {}

    /**
     * Runs a command on the standard streams and exits with its code.
     *
     * @param args the command line
     * @throws IOException if the launcher's rehearsal fails
     */
    public static void main(String[] args) throws IOException {
        if (Boolean.getBoolean("jbinder.rehearse")) Rehearsal.run();
        // The library's warnings, on one line and without their stack traces.
        System.getProperties().putIfAbsent("java.util.logging.SimpleFormatter.format", "jbinder: %5$s%n");
        int code = run(
                args, System.in, new FileOutputStream(FileDescriptor.out), new FileOutputStream(FileDescriptor.err));
        System.exit(code);
    }

    /**
     * Runs a command inside this JVM. The streams stay open.
     *
     * @param args the command line
     * @param in the command's input
     * @param out receives the output, in UTF-8
     * @param err receives errors and notes, in UTF-8
     * @return the exit code
     */
    public static int run(String[] args, InputStream in, OutputStream out, OutputStream err) {
        Terminal terminal = new Terminal(in, out, err);
        try {
            refuseUndecodedArguments(args);
            return Jbinder.run(args, terminal);
        } catch (Exception | LinkageError | OutOfMemoryError | StackOverflowError thrown) {
            Failure failure = Failure.of(thrown);
            String message = Failure.messageOf(failure);
            // A reader that has seen enough, as in `jbinder list | head`, wants no complaint.
            if (!message.endsWith(": Broken pipe")) terminal.warn("jbinder: " + message);
            return failure.exit.code;
        }
    }

    private static void refuseUndecodedArguments(String[] args) {
        String encoding = System.getProperty("sun.jnu.encoding", "UTF-8");
        if (encoding.equals("UTF-8")) return;
        for (String arg : args) {
            if (arg.indexOf(0xfffd) >= 0) {
                throw new Failure(
                        Exit.USAGE,
                        "An argument has characters that this locale (" + encoding
                                + ") cannot hold. Run the command with LC_ALL=C.UTF-8.");
            }
        }
    }
}
