package io.jbinder.invoke.internal.source;

import io.jbinder.BinderException;
import io.jbinder.invoke.InvokeException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import org.jspecify.annotations.Nullable;

/** A step that reads a jar or a device's files. If they are damaged, or do not fit the device, the input is at fault. */
public interface InputStep<T extends @Nullable Object> {
    T get() throws IOException;

    static <T extends @Nullable Object> T run(InputStep<T> step) {
        try {
            return step.get();
        } catch (IOException | BinderException e) {
            throw failure(e);
        }
    }

    /** A manager that does not answer in time, say, is no fault of the input. */
    static RuntimeException failure(Exception cause) {
        if (cause instanceof BinderException e && e.reason() != BinderException.Reason.UNSUPPORTED) return e;
        if (cause instanceof InvokeException e) return e;
        String message = cause.getMessage() + (cause instanceof AccessDeniedException ? ": permission denied" : "");
        return new InvokeException(InvokeException.Reason.INPUT, message, "", cause);
    }
}
