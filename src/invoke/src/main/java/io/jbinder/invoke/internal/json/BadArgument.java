package io.jbinder.invoke.internal.json;

import io.jbinder.invoke.InvokeException;
import io.jbinder.invoke.InvokeException.Reason;
import java.io.FileNotFoundException;
import org.jspecify.annotations.Nullable;

/** An argument that does not fit its parameter. */
public final class BadArgument extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    /** Where the fault is, such as {@code order.items[2].count}. */
    public final String path;

    public final String problem;

    BadArgument(String path, String problem, @Nullable Throwable cause) {
        super("Argument " + path + ": " + problem, cause);
        this.path = path;
        this.problem = problem;
    }

    /** What the caller is told. */
    public InvokeException refusal() {
        Reason reason = getCause() instanceof FileNotFoundException ? Reason.INPUT : Reason.USAGE;
        return new InvokeException(reason, String.valueOf(getMessage()), "", this);
    }
}
