package io.jbinder.system.android.inside;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import android.database.CharArrayBuffer;
import android.database.CursorWindow;
import android.database.sqlite.SQLiteException;
import android.os.BadParcelableException;
import android.os.Build;
import android.os.Parcel;
import android.os.SharedMemory;
import android.system.ErrnoException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.function.Function;

/** Cursor windows, against bytes that are worked out from the layout in Android's CursorWindow.h. */
public final class Windows {
    private static final boolean CHUNKED = Build.VERSION.SDK_INT == 30;
    /** The start position, then the name "w". */
    private static final int[] START = {0, 1, 'w'};

    private Windows() {}

    private static CursorWindow row(Object... values) {
        CursorWindow window = new CursorWindow("w");
        assertThat(window.setNumColumns(values.length) && window.allocRow()).isTrue();
        for (int i = 0; i < values.length; i++) {
            if (values[i] instanceof String text) window.putString(text, 0, i);
            if (values[i] instanceof Long number) window.putLong(number, 0, i);
            if (values[i] instanceof Double number) window.putDouble(number, 0, i);
            if (values[i] instanceof byte[] blob) window.putBlob(blob, 0, i);
        }
        return window;
    }

    private static Object alone(Object value, Function<CursorWindow, Object> getter) {
        try (CursorWindow window = row(value)) {
            return getter.apply(window);
        }
    }

    private static Parcel written(CursorWindow window) {
        Parcel parcel = Parcel.obtain();
        window.writeToParcel(parcel, 0);
        parcel.setDataPosition(0);
        return parcel;
    }

    private static Parcel parcel(int... words) {
        Parcel parcel = Parcel.obtain();
        for (int word : START) parcel.writeInt(word);
        for (int word : words) parcel.writeInt(word);
        return parcel;
    }

    private static CursorWindow read(Parcel parcel) {
        parcel.setDataPosition(0);
        try {
            return CursorWindow.CREATOR.createFromParcel(parcel);
        } finally {
            parcel.recycle();
        }
    }

    /** Each entry is words, by the offset of the first. */
    private static CursorWindow readShared(Parcel start, int size, Map<Integer, int[]> words) throws ErrnoException {
        try (SharedMemory memory = SharedMemory.create("w", size)) {
            ByteBuffer bytes = memory.mapReadWrite().order(LITTLE_ENDIAN);
            words.forEach((at, each) -> bytes.position(at).asIntBuffer().put(each));
            memory.writeToParcel(start, 0);
            return read(start);
        }
    }

    private static int[] of(int... words) {
        return words;
    }

    public static void haveAndroidsLayout() throws ErrnoException {
        if (CHUNKED) haveChunks();
        else haveSlotsFromTheEnd();
    }

    private static void haveSlotsFromTheEnd() throws ErrnoException {
        int[] words = {1, 2, 36, 0, 0x6968, 1, -2, -1, 0, 3, 0, 3, 0};
        try (CursorWindow window = row("hi", -2L)) {
            assertThat(written(window).marshall()).isEqualTo(parcel(words).marshall());
        }
        // Android shares the whole window, with a gap in the middle. The text has its form of a zero.
        int size = 2 << 20;
        Map<Integer, int[]> shared = Map.of(8, of(0x80c068), size - 32, of(1, 7, 0, 0, 3, 8, 4, 0));
        try (CursorWindow window = readShared(parcel(2, 1, size, 1), size, shared)) {
            assertThat(window.getString(0, 0)).isEqualTo("h\0");
            assertThat(window.getLong(1, 0)).isEqualTo(7);
            assertThat(window.putLong(1, 1, 0)).as("it is read-only").isFalse();
        }
        try (CursorWindow most = row((Object) new byte[16_368]);
                CursorWindow more = row((Object) new byte[16_369])) {
            assertThat(written(most).hasFileDescriptors()).isFalse();
            assertThat(written(more).hasFileDescriptors()).isTrue();
        }
        Map.of(
                        "do not fit 16 bytes", of(1 << 16, 1 << 16, 16, 0, 0, 0, 0, 0),
                        "lies outside", of(1, 1, 16, 0, 4, -1, 2, 0),
                        "the type 9", of(1, 1, 16, 0, 9, 0, 0, 0),
                        "0 remain", of(1, 1, 16, 0))
                .forEach((message, bad) -> assertThatThrownBy(() -> read(parcel(bad)))
                        .isInstanceOf(BadParcelableException.class)
                        .hasMessageContaining(message));
        assertThatThrownBy(() -> readShared(parcel(0, 0, 200 << 20, 1), 200 << 20, Map.of()))
                .hasMessageContaining("exceed 100 MiB");
    }

    private static void haveChunks() throws ErrnoException {
        // Row 100 is the first of a second chunk. The rows before it share one null field.
        int[] chunk = new int[101];
        Arrays.fill(chunk, 420);
        chunk[100] = 500;
        Map<Integer, int[]> words = Map.of(0, of(920, 16, 101, 1), 16, chunk, 500, of(904), 904, of(3, 916, 3, 0x6968));
        try (CursorWindow window = readShared(parcel(), 4096, words)) {
            assertThat(window.getString(99, 0)).isNull();
            assertThat(window.getString(100, 0)).isEqualTo("hi");
        }
        assertThatThrownBy(() -> readShared(parcel(), 4096, Map.of(0, of(0, 4096, 1, 1))))
                .isInstanceOf(BadParcelableException.class)
                .hasMessageContaining("a row lies outside");
    }

    public static void fillUpAndCross() {
        try (CursorWindow window = new CursorWindow("w", 32 * 1000)) {
            window.setNumColumns(1);
            int rows = 0;
            while (window.allocRow()) {
                assertThat(window.putString("fifteen of %4d".formatted(rows), rows++, 0))
                        .isTrue();
            }
            assertThat(rows).isEqualTo(1000);
            try (CursorWindow copy = read(written(window));
                    CursorWindow passedOn = read(written(copy))) {
                for (int i = 0; i < rows; i++)
                    assertThat(passedOn.getString(i, 0)).endsWith(" " + i);
            }
            window.freeLastRow();
            assertThat(window.putBlob(new byte[17], 0, 0)).isFalse();
            window.clear();
            try (CursorWindow empty = read(written(window))) {
                assertThat(empty.getNumRows()).isZero();
            }
        }
    }

    public static void convertAsCDoes() {
        Map<Double, String> printed = Map.of(
                1.0,
                "1",
                0.0,
                "0",
                -2.5,
                "-2.5",
                1234567.0,
                "1.23457e+06",
                1e5,
                "100000",
                1e-4,
                "0.0001",
                1e-5,
                "1e-05");
        printed.forEach((number, text) ->
                assertThat(alone(number, window -> window.getString(0, 0))).hasToString(text));
        Map.of(" 12px", 12L, "-0x1f", -31L, "017", 15L, "x", 0L, "99999999999999999999", Long.MAX_VALUE)
                .forEach((text, number) ->
                        assertThat(alone(text, window -> window.getLong(0, 0))).isEqualTo(number));
        try (CursorWindow window = row("-1.5e2m", null, new byte[0], "é😀")) {
            assertThat(window.getDouble(0, 0)).isEqualTo(-150);
            assertThat(window.getBlob(0, 0)).as("with its terminator").hasSize(8);
            assertThat(window.getString(0, 1)).isNull();
            CharArrayBuffer buffer = new CharArrayBuffer(1);
            window.copyStringToBuffer(0, 3, buffer);
            assertThat(new String(buffer.data, 0, buffer.sizeCopied)).isEqualTo("é😀");
            assertThatThrownBy(() -> window.getLong(0, 2)).isInstanceOf(SQLiteException.class);
            assertThatThrownBy(() -> window.getLong(1, 0)).isInstanceOf(IllegalStateException.class);
        }
    }
}
