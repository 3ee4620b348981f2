package io.jbinder.kernel;

import io.jbinder.memory.Counted;

/**
 * The memory that the buffer objects of one outgoing parcel point to. It is the entry of each of them, and of each
 * descriptor array, and its presence makes the transaction a scatter-gather one.
 */
public abstract class ScatterGather extends Counted {
    /** The sum of the buffers' lengths, each rounded up to 8. */
    protected abstract int size();

    protected abstract boolean hasDescriptors();
}
