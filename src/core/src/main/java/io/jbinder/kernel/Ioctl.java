package io.jbinder.kernel;

import io.jbinder.driver.CommandStream;
import java.util.function.ToIntFunction;

/**
 * The usual operations on a {@link CommandStream}. As constants they need no memory, and no linking at a bad moment.
 */
enum Ioctl implements ToIntFunction<CommandStream> {
    /** Sends what is queued, and waits for something to read. */
    READ,
    /** Sends what is queued, and reads what is there. */
    READ_IF_READY,
    WRITE,
    EXTENDED_ERROR,
    EXIT_THREAD;

    @Override
    public int applyAsInt(CommandStream commands) {
        if (this == READ || this == WRITE) return commands.writeRead(this == READ);
        if (this == READ_IF_READY) return commands.writeReadIfReady();
        return this == EXIT_THREAD ? commands.exitThread() : commands.extendedError();
    }
}
