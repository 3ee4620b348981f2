package io.jbinder.memory;

import org.jspecify.annotations.Nullable;

/** The owner of a received buffer, which a parcel shows in place. Any thread may call it. */
public interface BufferOwner {
    /**
     * The binder that lies at an address in the buffer, with a count for the caller; null if it is of no known kind.
     */
    @Nullable
    Entry resolve(long address);

    /** Called once for each buffer, after the parcel has let go of its objects. */
    void freeBuffer(long buffer);

    /**
     * The program has a view of the buffer, whose reads nothing can refuse, so its bytes must outlast the transport.
     *
     * @return what to run before the buffer is freed, if anything
     */
    default @Nullable Runnable keepReadable(long buffer, int bytes) {
        return null;
    }
}
