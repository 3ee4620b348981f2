package io.jbinder.android.internal.database;

import static io.jbinder.android.internal.database.Window.SLOT_BYTES;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.android.internal.NativeParcel;
import io.jbinder.android.internal.SharedBytes;
import java.nio.ByteBuffer;
import java.util.Objects;

/**
 * A window in a parcel. A field is its type and its value, with no padding between them.
 *
 * <p>From Android 12 on, the heap comes first and the fields go backwards from the end. Android 11 has a header and a chain
 * of chunks, each with the offsets of 100 rows, and always takes shared memory.
 */
final class WindowWire {
    /** Android refuses a larger window inline. */
    private static final int MOST_INLINE_BYTES = 16 * 1024;

    private static final int FIELD_BYTES = 12;
    private static final int HEADER_BYTES = 16;
    private static final int CHUNK_ROWS = 100;
    private static final int CHUNK_BYTES = (CHUNK_ROWS + 1) * Integer.BYTES;

    private WindowWire() {}

    static void write(Window window, NativeParcel parcel) {
        int size = Math.toIntExact(Window.align(window.heapSize) + (long) window.fields() * SLOT_BYTES);
        byte[] whole = new byte[size];
        ByteBuffer bytes = Window.littleEndian(whole).put(window.heap, 0, window.heapSize);
        for (int i = 0; i < window.fields(); i++) putField(window, i, bytes, size - (i + 1) * SLOT_BYTES);
        Parcel out = parcel.writable();
        out.writeString8(window.name);
        out.writeInt(window.rows);
        out.writeInt(window.columns);
        out.writeInt(size);
        out.writeBoolean(size > MOST_INLINE_BYTES);
        if (size > MOST_INLINE_BYTES) share(whole, parcel);
        else parcel.writeRaw(whole);
    }

    static Window read(NativeParcel parcel) {
        Parcel in = parcel.parcel();
        String name = Objects.requireNonNullElse(in.readString8(), "");
        int rows = in.readInt();
        int columns = in.readInt();
        int size = in.readInt();
        requireRoom(rows, columns, (long) columns * SLOT_BYTES, size);
        byte[] bytes = in.readBoolean() ? SharedBytes.read(in.readFileDescriptor(), size) : parcel.readRaw(size);
        Window window = new Window(name, rows, columns, bytes, size - rows * columns * SLOT_BYTES);
        ByteBuffer fields = Window.littleEndian(bytes);
        for (int i = 0; i < window.fields(); i++) getField(window, i, fields, size - (i + 1) * SLOT_BYTES);
        return window;
    }

    static void writeChunked(Window window, NativeParcel parcel) {
        int heapAt = HEADER_BYTES + Math.max(1, Math.ceilDiv(window.rows, CHUNK_ROWS)) * CHUNK_BYTES;
        int fieldsAt = Math.toIntExact(heapAt + Window.align(window.heapSize));
        int size = Math.addExact(fieldsAt, window.fields() * FIELD_BYTES);
        // Android refuses an offset at the very end, as an empty last value would have.
        byte[] whole = new byte[size + Integer.BYTES];
        ByteBuffer bytes = Window.littleEndian(whole);
        bytes.putInt(size).putInt(HEADER_BYTES).putInt(window.rows).putInt(window.columns);
        for (int row = 0; row < window.rows; row++) {
            if (row > 0 && row % CHUNK_ROWS == 0) bytes.putInt(bytes.position() + Integer.BYTES);
            bytes.putInt(fieldsAt + row * window.columns * FIELD_BYTES);
        }
        bytes.put(heapAt, window.heap, 0, window.heapSize);
        for (int i = 0; i < window.fields(); i++) {
            int at = fieldsAt + i * FIELD_BYTES;
            putField(window, i, bytes, at);
            if (hasBytes(window.types[i])) bytes.putLong(at + Integer.BYTES, window.values[i] + heapAt);
        }
        parcel.writable().writeString8(window.name);
        share(whole, parcel);
    }

    static Window readChunked(Parcel in) {
        String name = Objects.requireNonNullElse(in.readString8(), "");
        byte[] whole = SharedBytes.read(in.readFileDescriptor(), SharedBytes.ALL);
        ByteBuffer bytes = Window.littleEndian(whole);
        try {
            int chunk = bytes.getInt(Integer.BYTES);
            int rows = bytes.getInt(2 * Integer.BYTES);
            int columns = bytes.getInt(3 * Integer.BYTES);
            requireRoom(rows, columns, Integer.BYTES + (long) columns * FIELD_BYTES, bytes.capacity());
            Window window = new Window(name, rows, columns, whole, whole.length);
            for (int row = 0; row < rows; row++) {
                if (row > 0 && row % CHUNK_ROWS == 0) chunk = bytes.getInt(chunk + CHUNK_ROWS * Integer.BYTES);
                int at = bytes.getInt(chunk + row % CHUNK_ROWS * Integer.BYTES);
                for (int i = 0; i < columns; i++) getField(window, row * columns + i, bytes, at + i * FIELD_BYTES);
            }
            return window;
        } catch (IndexOutOfBoundsException e) {
            throw new BadParcelableException("a row lies outside its " + bytes.capacity() + " bytes", e);
        }
    }

    private static void requireRoom(int rows, int columns, long rowBytes, int size) {
        if (rows < 0 || columns < 0 || size < 0 || (rows > 0 && rowBytes > size / rows)) {
            throw new BadParcelableException(rows + " rows of " + columns + " columns do not fit " + size + " bytes");
        }
    }

    private static void share(byte[] bytes, NativeParcel parcel) {
        parcel.requireDescriptorsAllowed();
        try (ParcelFileDescriptor memory = SharedBytes.share("CursorWindow", bytes, false)) {
            parcel.writable().writeFileDescriptor(memory);
        }
    }

    private static void putField(Window window, int field, ByteBuffer bytes, int at) {
        bytes.putInt(at, window.types[field]).putLong(at + Integer.BYTES, window.values[field]);
    }

    private static void getField(Window window, int field, ByteBuffer bytes, int at) {
        int type = bytes.getInt(at);
        long value = bytes.getLong(at + Integer.BYTES);
        if (type < Window.NULL || type > Window.BLOB) throw new BadParcelableException("a field has the type " + type);
        if (hasBytes(type) && !window.isInHeap(value)) {
            throw new BadParcelableException("a string or blob lies outside its " + window.heapSize + " bytes");
        }
        window.types[field] = type;
        window.values[field] = value;
    }

    private static boolean hasBytes(int type) {
        return type == Window.STRING || type == Window.BLOB;
    }
}
