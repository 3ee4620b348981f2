package io.jbinder.socket;

import io.jbinder.memory.Buffer;

/** A queue of bytes in native memory, which holds no memory while it rests. */
abstract class ByteQueue {
    /** From here on, a parcel is worth not copying between its own memory and this. */
    static final int LEAST_UNCOPIED = 16 * 1024;

    final Buffer buffer = new Buffer();
    int start;
    int end;

    final long address() {
        return buffer.address() + start;
    }

    final int size() {
        return end - start;
    }

    final boolean isEmpty() {
        return start == end;
    }

    /** Moves the content to the front of a buffer of at least that capacity. */
    final void compact(int capacity) {
        if (start == 0 && capacity <= buffer.capacity()) return;
        buffer.arrange(start, end, capacity);
        end -= start;
        start = 0;
    }

    final void rest(boolean forGood) {
        if (!forGood && !isEmpty()) return;
        start = 0;
        end = 0;
        buffer.release();
    }
}
