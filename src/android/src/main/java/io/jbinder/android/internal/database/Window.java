package io.jbinder.android.internal.database;

import io.jbinder.android.internal.NativeObject;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * What stands behind an {@code android.database.CursorWindow}: a field for each row and column, and a heap for strings and
 * blobs. It is full when Android's would be.
 */
final class Window extends NativeObject {
    static final int NULL = 0;
    static final int INTEGER = 1;
    static final int FLOAT = 2;
    static final int STRING = 3;
    static final int BLOB = 4;

    /** The room that a field takes from Android 12 on. */
    static final int SLOT_BYTES = 16;

    final String name;
    int rows;
    int columns;
    byte[] heap = {};
    int heapSize;
    /** By rows. */
    int[] types = {};
    /** A number's bits, or an offset into the heap with the length in the high half, as on the wire. */
    long[] values = {};

    private final int capacity;
    private final boolean readOnly;

    Window(String name, int capacity) {
        this.name = name;
        this.capacity = capacity;
        readOnly = false;
    }

    /** A received window, whose fields the caller fills in. */
    Window(String name, int rows, int columns, byte[] heap, int heapSize) {
        this.name = name;
        this.rows = rows;
        this.columns = columns;
        this.heap = heap;
        this.heapSize = heapSize;
        types = new int[rows * columns];
        values = new long[types.length];
        capacity = 0;
        readOnly = true;
    }

    static ByteBuffer littleEndian(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    static long align(long bytes) {
        return (bytes + 3) & ~3;
    }

    int fields() {
        return rows * columns;
    }

    /** -1 if there is no such field. */
    int field(int row, int column) {
        return row < 0 || row >= rows || column < 0 || column >= columns ? -1 : row * columns + column;
    }

    void clear() {
        if (readOnly) return;
        rows = 0;
        columns = 0;
        heapSize = 0;
    }

    boolean setColumns(int count) {
        if (readOnly || count < 0 || ((columns > 0 || rows > 0) && count != columns)) return false;
        columns = count;
        return true;
    }

    boolean addRow() {
        if (!hasRoom((long) columns * SLOT_BYTES)) return false;
        int start = fields();
        rows++;
        if (fields() > types.length) {
            types = Arrays.copyOf(types, 2 * fields());
            values = Arrays.copyOf(values, types.length);
        }
        Arrays.fill(types, start, fields(), NULL);
        Arrays.fill(values, start, fields(), 0);
        return true;
    }

    void removeLastRow() {
        if (!readOnly && rows > 0) rows--;
    }

    boolean put(int row, int column, int type, long value) {
        int field = field(row, column);
        if (readOnly || field < 0) return false;
        types[field] = type;
        values[field] = value;
        return true;
    }

    boolean put(int row, int column, int type, byte[] bytes) {
        long aligned = align(bytes.length);
        if (!hasRoom(aligned) || !put(row, column, type, (long) bytes.length << 32 | heapSize)) return false;
        int end = heapSize + (int) aligned;
        if (end > heap.length) heap = Arrays.copyOf(heap, (int) Math.min(capacity, 2L * end));
        System.arraycopy(bytes, 0, heap, heapSize, bytes.length);
        Arrays.fill(heap, heapSize + bytes.length, end, (byte) 0);
        heapSize = end;
        return true;
    }

    /** Whether a string's or blob's value lies within the heap. */
    boolean isInHeap(long value) {
        return (value & 0xffffffffL) + (value >>> 32) <= heapSize;
    }

    byte[] bytes(int field) {
        int offset = (int) values[field];
        return Arrays.copyOfRange(heap, offset, offset + (int) (values[field] >>> 32));
    }

    private boolean hasRoom(long bytes) {
        return !readOnly && heapSize + (long) fields() * SLOT_BYTES + bytes <= capacity;
    }
}
