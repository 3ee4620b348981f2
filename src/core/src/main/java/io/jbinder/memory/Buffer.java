package io.jbinder.memory;

import io.jbinder.sys.Native;
import org.jspecify.annotations.Nullable;

/** Native memory that grows, from the same pool as that of parcels. One thread at a time may use it. */
public final class Buffer {
    private static final int LEAST_SIZE = 8 * 1024;

    private Block block = Block.NONE;

    public long address() {
        return block.address;
    }

    public int capacity() {
        return block.capacity;
    }

    /** The capacity that a buffer gets when it needs that much. */
    public static int capacityFor(int needed) {
        return Integer.highestOneBit(Math.max(needed, LEAST_SIZE) - 1) << 1;
    }

    /** Makes room for {@code needed} bytes, and moves the bytes from {@code start} to {@code end} to the front. */
    public void arrange(int start, int end, int needed) {
        Block old = block;
        if (needed > old.capacity) block = Block.take(capacityFor(needed));
        if (end > start) Native.copy(old.address + start, block.address, end - start);
        if (block != old) old.release(true);
    }

    /** Leaves the memory to a parcel, which gives it back to the result, and goes on with as much of other memory. */
    public BufferOwner lend() {
        Loan loan = new Loan(block);
        block = Block.take(block.capacity);
        return loan;
    }

    private record Loan(Block block) implements BufferOwner {
        @Override
        public @Nullable Entry resolve(long address) {
            return null;
        }

        @Override
        public void freeBuffer(long buffer) {
            block.release(true);
        }
    }

    /** Gives the memory back. The buffer may be used again. */
    public void release() {
        Block old = block;
        block = Block.NONE;
        old.release(true);
    }
}
