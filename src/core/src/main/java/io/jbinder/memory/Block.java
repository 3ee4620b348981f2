package io.jbinder.memory;

import io.jbinder.sys.Libc;
import io.jbinder.sys.Support;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/**
 * Native memory for one parcel at a time.
 *
 * <p>A thread that races with close may still touch a block, so its addresses stay valid until it is collected. Its
 * pages need not: a block that is released goes to a bounded pool, or gives them back to the kernel at once. Only the
 * first block of a parcel is left to the collector, and it is no larger than the objects that go with it.
 */
final class Block {
    static final Block NONE = new Block(MemorySegment.NULL);
    static final int FIRST_SIZE = 512;

    private static final int LEAST_SHIFT = 12;
    private static final int MOST_POOLED_SHIFT = 22;

    final long address;
    final int capacity;
    /** Null if the block is a mapping of its own. */
    private final @Nullable MemorySegment allocation;

    private Block(MemorySegment allocation) {
        this.allocation = allocation;
        address = allocation.address();
        capacity = (int) allocation.byteSize();
    }

    private Block(long address, int capacity) {
        allocation = null;
        this.address = address;
        this.capacity = capacity;
    }

    /** A block of at least {@code needed} bytes. */
    static Block take(int needed) {
        if (needed <= FIRST_SIZE) return allocate(FIRST_SIZE);
        int shift = Math.max(LEAST_SHIFT, Integer.SIZE - Integer.numberOfLeadingZeros(needed - 1));
        Block spare = shift > MOST_POOLED_SHIFT ? null : Pool.of(shift).take(0);
        return spare != null ? spare : map(1 << shift);
    }

    private static Block allocate(int size) {
        return new Block(Arena.ofAuto().allocate(size, Long.BYTES));
    }

    private static Block map(int size) {
        int flags = Libc.MAP_PRIVATE | Libc.MAP_ANONYMOUS | Libc.MAP_NORESERVE;
        long address = Libc.mmap(0, size, Libc.PROT_READ | Libc.PROT_WRITE, flags, -1, 0);
        // The JDK's way first collects garbage, which may be what holds the address space.
        if (address < 0) return allocate(size);
        Block block = new Block(address, size);
        Support.cleaner().register(block, new Unmapping(address, size));
        return block;
    }

    /** {@code reusable} says that no other thread can still be writing to it. */
    void release(boolean reusable) {
        if (allocation != null) return;
        int shift = Integer.numberOfTrailingZeros(capacity);
        if (reusable && shift <= MOST_POOLED_SHIFT && Pool.of(shift).put(0, this)) return;
        try {
            Libc.discardPages(address, capacity);
        } finally {
            Reference.reachabilityFence(this);
        }
    }

    private record Unmapping(long address, int size) implements Runnable {
        @Override
        public void run() {
            Libc.munmap(address, size);
        }
    }

    /** Spare blocks of 4 KiB to 4 MiB: at most 64 and at most 4 MiB of each size. */
    private static final class Pool {
        private static final Slots<?>[] BY_SIZE = new Slots<?>[MOST_POOLED_SHIFT - LEAST_SHIFT + 1];

        static {
            for (int i = 0; i < BY_SIZE.length; i++) {
                BY_SIZE[i] = new Slots<Block>(1, Math.min(64, 1 << (MOST_POOLED_SHIFT - LEAST_SHIFT - i)));
            }
        }

        @SuppressWarnings("unchecked") // As filled above.
        static Slots<Block> of(int shift) {
            return (Slots<Block>) BY_SIZE[shift - LEAST_SHIFT];
        }
    }
}
