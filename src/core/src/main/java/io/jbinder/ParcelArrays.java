package io.jbinder;

import java.lang.foreign.ValueLayout;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Arrays and lists in a parcel: a length, -1 for null, then the elements. */
final class ParcelArrays {
    /** A longer array of objects is made only once its elements have been read. */
    private static final int MOST_TAKEN_ON_TRUST = 1024;

    private ParcelArrays() {}

    /** Returns -1 for null, and otherwise a length that the remaining bytes can back. */
    static int readLength(Parcel parcel, int leastElementSize) {
        int length = parcel.readInt();
        if (length != -1) parcel.payload.requireRoom(length, leastElementSize, "array");
        return length;
    }

    static void readSameLength(Parcel parcel, int expected, int leastElementSize) {
        requireLength(readLength(parcel, leastElementSize), expected);
    }

    private static void requireLength(int length, int expected) {
        if (length != expected) {
            throw new BadParcelableException("Expected an array of " + expected + " elements, found "
                    + (length < 0 ? "null" : String.valueOf(length)));
        }
    }

    /** For arrays whose elements lie on the wire as they do in memory. */
    static void writePacked(Parcel parcel, @Nullable Object array, ValueLayout element) {
        int length = array == null ? -1 : Array.getLength(array);
        parcel.writeInt(length);
        if (array != null) parcel.payload.putArray(array, 0, length, element);
    }

    static void readPacked(Parcel parcel, Object array, ValueLayout element) {
        int length = Array.getLength(array);
        readSameLength(parcel, length, (int) element.byteSize());
        parcel.payload.takeArray(array, length, element);
    }

    static <T> void write(Parcel parcel, @Nullable T @Nullable [] array, BiConsumer<Parcel, @Nullable T> writer) {
        parcel.writeInt(array == null ? -1 : array.length);
        if (array == null) return;
        for (T element : array) writer.accept(parcel, element);
    }

    static <T> void write(
            Parcel parcel, @Nullable List<? extends @Nullable T> list, BiConsumer<Parcel, @Nullable T> writer) {
        parcel.writeInt(list == null ? -1 : list.size());
        if (list == null) return;
        for (T element : list) writer.accept(parcel, element);
    }

    static <T> @Nullable T @Nullable [] create(
            Parcel parcel, IntFunction<@Nullable T[]> newArray, Function<Parcel, @Nullable T> reader) {
        int length = readLength(parcel, Integer.BYTES);
        if (length < 0) return null;
        if (length > MOST_TAKEN_ON_TRUST)
            return readElements(parcel, length, reader).toArray(newArray.apply(length));
        @Nullable T[] array = newArray.apply(length);
        for (int i = 0; i < length; i++) array[i] = reader.apply(parcel);
        return array;
    }

    static <T> void read(Parcel parcel, @Nullable T[] array, Function<Parcel, @Nullable T> reader) {
        readSameLength(parcel, array.length, Integer.BYTES);
        for (int i = 0; i < array.length; i++) array[i] = reader.apply(parcel);
    }

    @SuppressWarnings("NonApiType") // Android's signatures return an ArrayList.
    static <T> @Nullable ArrayList<@Nullable T> createList(Parcel parcel, Function<Parcel, @Nullable T> reader) {
        int length = readLength(parcel, Integer.BYTES);
        return length < 0 ? null : readElements(parcel, length, reader);
    }

    @SuppressWarnings("NonApiType") // Android's methods return an ArrayList.
    private static <T> ArrayList<@Nullable T> readElements(
            Parcel parcel, int length, Function<Parcel, @Nullable T> reader) {
        // Not sized in advance: nested lists could each claim the whole parcel.
        ArrayList<@Nullable T> list = new ArrayList<>();
        for (int i = 0; i < length; i++) list.add(reader.apply(parcel));
        return list;
    }

    /** A null list leaves {@code list} empty. */
    static <T> void readList(Parcel parcel, List<@Nullable T> list, Function<Parcel, @Nullable T> reader) {
        List<@Nullable T> received = createList(parcel, reader);
        list.clear();
        if (received != null) list.addAll(received);
    }

    static void writeFixed(Parcel parcel, Object array, int flags, int[] dimensions, int level) {
        if (level >= dimensions.length) throw new IllegalArgumentException("The array has too many dimensions");
        requireLength(Array.getLength(array), dimensions[level]);
        switch (array) {
            case byte[] values -> parcel.writeByteArray(values);
            case boolean[] values -> parcel.writeBooleanArray(values);
            case char[] values -> parcel.writeCharArray(values);
            case int[] values -> parcel.writeIntArray(values);
            case long[] values -> parcel.writeLongArray(values);
            case float[] values -> parcel.writeFloatArray(values);
            case double[] values -> parcel.writeDoubleArray(values);
            case String[] values -> parcel.writeStringArray(values);
            case IBinder[] values -> parcel.writeBinderArray(values);
            case IInterface[] values -> parcel.writeInterfaceArray(values);
            case Parcelable[] values -> parcel.writeTypedArray(values, flags);
            case Object[] rows
            when rows.getClass().componentType().isArray() -> {
                parcel.writeInt(rows.length);
                for (Object row : rows) {
                    if (row == null) throw new BadParcelableException("A fixed array cannot have a null row");
                    writeFixed(parcel, row, flags, dimensions, level + 1);
                }
            }
            default -> throw unsupported(array);
        }
    }

    static <T> @Nullable T createFixed(
            Parcel parcel, Class<T> type, @Nullable Function<Parcel, @Nullable Object> reader, int[] dimensions) {
        int start = parcel.payload.position();
        if (parcel.readInt() == -1) return null;
        parcel.setDataPosition(start);
        Class<?> element = type;
        long elements = 1;
        for (int dimension : dimensions) {
            if (!element.isArray()) throw new IllegalArgumentException(type + " has too few dimensions");
            element = element.componentType();
            elements = Math.min(Integer.MAX_VALUE, elements * dimension);
        }
        parcel.payload.requireRoom((int) elements, 1, "fixed array");
        T array = type.cast(Array.newInstance(element, dimensions));
        readFixed(parcel, array, reader);
        return array;
    }

    /** {@code reader} reads the elements that are interfaces or parcelables. */
    static void readFixed(Parcel parcel, Object array, @Nullable Function<Parcel, @Nullable Object> reader) {
        switch (array) {
            case byte[] values -> parcel.readByteArray(values);
            case boolean[] values -> parcel.readBooleanArray(values);
            case char[] values -> parcel.readCharArray(values);
            case int[] values -> parcel.readIntArray(values);
            case long[] values -> parcel.readLongArray(values);
            case float[] values -> parcel.readFloatArray(values);
            case double[] values -> parcel.readDoubleArray(values);
            case Object[] rows
            when rows.getClass().componentType().isArray() -> {
                readSameLength(parcel, rows.length, Integer.BYTES);
                for (Object row : rows) readFixed(parcel, row, reader);
            }
            case Object[] values when reader != null -> read(parcel, values, reader);
            case String[] values -> parcel.readStringArray(values);
            case IBinder[] values -> parcel.readBinderArray(values);
            default -> throw unsupported(array);
        }
    }

    private static IllegalArgumentException unsupported(Object array) {
        return new IllegalArgumentException(array.getClass().getTypeName() + " is no fixed array of that kind");
    }
}
