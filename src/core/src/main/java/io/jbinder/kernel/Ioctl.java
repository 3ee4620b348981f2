package io.jbinder.kernel;

import io.jbinder.driver.Channel;
import java.util.function.ToIntFunction;

/** The usual operations on a channel. As constants they need no memory, and no linking at a bad moment. */
enum Ioctl implements ToIntFunction<Channel> {
    /** Sends what is queued, and waits for something to read. */
    READ,
    /** Sends what is queued, and reads what is there. */
    READ_IF_READY,
    WRITE,
    EXTENDED_ERROR,
    EXIT_THREAD;

    @Override
    public int applyAsInt(Channel channel) {
        if (this == READ || this == WRITE) return channel.exchange(this == READ);
        if (this == READ_IF_READY) return channel.exchangeIfReady();
        return this == EXIT_THREAD ? channel.exitThread() : channel.extendedError();
    }
}
