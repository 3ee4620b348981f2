package io.jbinder.cli.command;

import io.jbinder.BadParcelableException;
import io.jbinder.BinderException;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.cli.output.Text;
import io.jbinder.invoke.InvokeException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;

/** Ends a command with a message for the user and an exit code. */
public final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1;

    public final Exit exit;

    public Failure(Exit exit, String message) {
        super(message);
        this.exit = exit;
    }

    /** What the user is told about anything that a command throws. */
    public static Failure of(Throwable thrown) {
        if (thrown instanceof Failure failure) return failure;
        if (thrown instanceof UncheckedIOException e && e.getCause() != null) return of(e.getCause());
        String message = messageOf(thrown);
        if (thrown instanceof BinderException e) return new Failure(exitFor(e.reason()), message);
        if (thrown instanceof InvokeException e) return ofCallByName(e);
        if (thrown instanceof AccessDeniedException) {
            return new Failure(Exit.NO_PERMISSION, message + ": permission denied");
        }
        if (thrown instanceof NoSuchFileException) return new Failure(Exit.INPUT, message + ": no such file");
        if (thrown instanceof NotDirectoryException || thrown instanceof FileAlreadyExistsException) {
            return new Failure(Exit.INPUT, message + ": not a folder");
        }
        if (thrown instanceof IOException) return new Failure(Exit.OTHER, message);
        // The rest may quote a peer, who must not get to start a line.
        String line = Text.line(message);
        if (thrown instanceof TransactionTimeoutException) {
            return new Failure(Exit.TIMED_OUT, line + "\nAllow more time with --timeout.");
        }
        if (thrown instanceof RemoteException) return new Failure(Exit.SERVICE, line);
        if (thrown instanceof BadParcelableException) return new Failure(Exit.SERVICE, "Bad reply: " + line);
        if (thrown instanceof SecurityException) return new Failure(Exit.NO_PERMISSION, line);
        return new Failure(Exit.OTHER, thrown.getClass().getSimpleName() + ": " + line);
    }

    private static Failure ofCallByName(InvokeException e) {
        Exit exit = switch (e.reason()) {
            case USAGE -> Exit.USAGE;
            case INPUT -> Exit.INPUT;
            case SERVICE -> Exit.SERVICE;
        };
        return new Failure(exit, Text.line(e.summary()) + (e.details().isEmpty() ? "" : "\n" + e.details()));
    }

    public static String messageOf(Throwable thrown) {
        String message = thrown.getMessage();
        return message == null ? thrown.getClass().getSimpleName() : message;
    }

    private static Exit exitFor(BinderException.Reason reason) {
        return switch (reason) {
            case NO_DRIVER, WRONG_VERSION, UNSUPPORTED -> Exit.NO_DRIVER;
            case NO_DEVICE -> Exit.NO_DEVICE;
            case NO_PERMISSION -> Exit.NO_PERMISSION;
            case NO_MANAGER, UNKNOWN_MANAGER -> Exit.NO_MANAGER;
            case MANAGER_RUNNING -> Exit.MANAGER_RUNNING;
            case TIMED_OUT -> Exit.TIMED_OUT;
            default -> Exit.OTHER;
        };
    }
}
