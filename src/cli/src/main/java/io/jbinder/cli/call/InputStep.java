package io.jbinder.cli.call;

import io.jbinder.BinderException;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A step that reads a jar or a device's files. If they are damaged, or do not fit the device, the input is at fault. */
interface InputStep<T extends @Nullable Object> {
    T get() throws IOException;

    static <T extends @Nullable Object> T run(InputStep<T> step) {
        try {
            return step.get();
        } catch (IOException | BinderException e) {
            throw failure(e);
        }
    }

    /** A manager that does not answer in time, say, keeps its own exit code. */
    static Failure failure(Exception cause) {
        Failure usual = Failure.of(cause);
        if (cause instanceof BinderException e && e.reason() != BinderException.Reason.UNSUPPORTED) return usual;
        return new Failure(Exit.INPUT, Text.line(Failure.messageOf(usual)));
    }
}
