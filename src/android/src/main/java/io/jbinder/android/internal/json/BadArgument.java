package io.jbinder.android.internal.json;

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
}
