package io.jbinder.android.internal.database;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.android.internal.NativeObject;
import io.jbinder.android.internal.NativeParcel;
import io.jbinder.android.internal.Reflection;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The natives of {@code CursorWindow}. */
public final class WindowNatives {
    private static final int DEFAULT_BYTES = 2 << 20;
    private static final int LEAST_BUFFER_CHARS = 64;
    private static final String BUFFER = "android/database/CharArrayBuffer.";

    private final Reflection reflection;
    private final boolean chunked;

    public WindowNatives(Reflection reflection, int apiLevel) {
        this.reflection = reflection;
        chunked = apiLevel == 30;
    }

    /** Android has this number in its resources. */
    static int getCursorWindowSize() {
        return DEFAULT_BYTES;
    }

    static Window nativeCreate(String name, int size) {
        return new Window(name, size);
    }

    Window nativeCreateFromParcel(NativeParcel parcel) {
        return parcel.read("CursorWindow", in -> chunked ? WindowWire.readChunked(in) : WindowWire.read(parcel));
    }

    void nativeWriteToParcel(Window window, NativeParcel parcel) {
        if (chunked) WindowWire.writeChunked(window, parcel);
        else WindowWire.write(window, parcel);
    }

    static void nativeDispose(long pointer) {
        NativeObject.free(pointer);
    }

    static String nativeGetName(Window window) {
        return window.name;
    }

    static void nativeClear(Window window) {
        window.clear();
    }

    static int nativeGetNumRows(Window window) {
        return window.rows;
    }

    static boolean nativeSetNumColumns(Window window, int count) {
        return window.setColumns(count);
    }

    static boolean nativeAllocRow(Window window) {
        return window.addRow();
    }

    static void nativeFreeLastRow(Window window) {
        window.removeLastRow();
    }

    static boolean nativePutNull(Window window, int row, int column) {
        return window.put(row, column, Window.NULL, 0);
    }

    static boolean nativePutLong(Window window, long value, int row, int column) {
        return window.put(row, column, Window.INTEGER, value);
    }

    static boolean nativePutDouble(Window window, double value, int row, int column) {
        return window.put(row, column, Window.FLOAT, Double.doubleToRawLongBits(value));
    }

    static boolean nativePutString(Window window, @Nullable String value, int row, int column) {
        return value != null && window.put(row, column, Window.STRING, (value + '\0').getBytes(UTF_8));
    }

    static boolean nativePutBlob(Window window, byte @Nullable [] value, int row, int column) {
        return value != null && window.put(row, column, Window.BLOB, value);
    }

    /** Alone among the getters, it takes a field that is not there for null. */
    static int nativeGetType(Window window, int row, int column) {
        int field = window.field(row, column);
        return field < 0 ? Window.NULL : window.types[field];
    }

    byte @Nullable [] nativeGetBlob(Window window, int row, int column) {
        int field = field(window, row, column);
        return switch (window.types[field]) {
            case Window.NULL -> null;
            case Window.INTEGER -> throw unconvertible("INTEGER", "BLOB");
            case Window.FLOAT -> throw unconvertible("FLOAT", "BLOB");
            default -> window.bytes(field);
        };
    }

    @Nullable
    String nativeGetString(Window window, int row, int column) {
        int field = field(window, row, column);
        return switch (window.types[field]) {
            case Window.NULL -> null;
            case Window.INTEGER -> Long.toString(window.values[field]);
            case Window.FLOAT -> CNumbers.toText(Double.longBitsToDouble(window.values[field]));
            default -> text(window, field, "string");
        };
    }

    long nativeGetLong(Window window, int row, int column) {
        int field = field(window, row, column);
        return switch (window.types[field]) {
            case Window.NULL -> 0;
            case Window.INTEGER -> window.values[field];
            case Window.FLOAT -> (long) Double.longBitsToDouble(window.values[field]);
            default -> CNumbers.toLong(text(window, field, "long"));
        };
    }

    double nativeGetDouble(Window window, int row, int column) {
        int field = field(window, row, column);
        return switch (window.types[field]) {
            case Window.NULL -> 0;
            case Window.INTEGER -> (double) window.values[field];
            case Window.FLOAT -> Double.longBitsToDouble(window.values[field]);
            default -> CNumbers.toDouble(text(window, field, "double"));
        };
    }

    void nativeCopyStringToBuffer(Window window, int row, int column, Object buffer) {
        String text = Objects.requireNonNullElse(nativeGetString(window, row, column), "");
        char[] chars = (char[]) reflection.call(BUFFER + "data:[C", buffer);
        if (chars == null || chars.length < text.length()) {
            chars = new char[Math.max(LEAST_BUFFER_CHARS, text.length())];
            reflection.call(BUFFER + "data=[C", buffer, chars);
        }
        text.getChars(0, text.length(), chars, 0);
        reflection.call(BUFFER + "sizeCopied=I", buffer, text.length());
    }

    private String text(Window window, int field, String wanted) {
        if (window.types[field] == Window.BLOB) throw unconvertible("BLOB", wanted);
        byte[] bytes = window.bytes(field);
        // Without the terminator. Android's JNI writes a zero within the text as two bytes.
        String raw = new String(bytes, 0, Math.max(0, bytes.length - 1), ISO_8859_1).replace("\300\200", "\0");
        return new String(raw.getBytes(ISO_8859_1), UTF_8);
    }

    private static int field(Window window, int row, int column) {
        int field = window.field(row, column);
        if (field >= 0) return field;
        throw new IllegalStateException("Couldn't read row " + row + ", col " + column + " from a CursorWindow of "
                + window.rows + " rows and " + window.columns + " columns");
    }

    private RuntimeException unconvertible(String type, String wanted) {
        return (RuntimeException) reflection.get(
                "android/database/sqlite/SQLiteException.new(Ljava/lang/String;)V",
                "Unable to convert " + type + " to " + wanted);
    }
}
