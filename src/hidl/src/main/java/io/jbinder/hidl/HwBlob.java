package io.jbinder.hidl;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_SHORT_UNALIGNED;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.BadParcelableException;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a struct, an array or a vector's elements, laid out as in C. A string, vector or handle takes 16 bytes in
 * it and memory takes 40, each aligned to 8.
 *
 * <p>A new blob is ordinary heap memory. One that was read from a parcel is read-only, lasts as long as the parcel, and
 * throws {@link BadParcelableException} for an offset outside it.
 */
public final class HwBlob {
    /** What a slot points to: a blob, or else a handle, which may be null. */
    record Child(
            int offset, @Nullable HwBlob blob, @Nullable NativeHandle handle) {}

    private final MemorySegment memory;
    /** Null if it was read. */
    private final byte @Nullable [] content;

    private final @Nullable BufferReader source;
    private final long index;
    private @Nullable TreeMap<Integer, Child> children;

    /** A blob of zeros. */
    public HwBlob(int size) {
        this(new byte[size]);
    }

    private HwBlob(byte[] content) {
        this.content = content;
        memory = MemorySegment.ofArray(content);
        source = null;
        index = Long.MIN_VALUE;
    }

    HwBlob(BufferReader source, MemorySegment memory, long index) {
        this.source = source;
        this.memory = memory;
        this.index = index;
        content = null;
    }

    /** The header of a string or vector. */
    static byte[] header(int count) {
        HwBlob header = new HwBlob(Layout.HEADER_SIZE);
        header.putInt32(Layout.COUNT, count);
        return header.content();
    }

    /** In bytes. */
    public int size() {
        return (int) memory.byteSize();
    }

    /** What {@link HwParcel#readEmbeddedBuffer} takes as the parent, for a blob that was read. */
    public long handle() {
        return index;
    }

    public boolean getBool(long offset) {
        return getInt8(offset) != 0;
    }

    public void putBool(long offset, boolean value) {
        putInt8(offset, (byte) (value ? 1 : 0));
    }

    public void copyToBoolArray(long offset, boolean[] array, int count) {
        for (int i = 0; i < count; i++) array[i] = getBool(offset + i);
    }

    public void putBoolArray(long offset, boolean[] values) {
        for (int i = 0; i < values.length; i++) putBool(offset + i, values[i]);
    }

    public byte getInt8(long offset) {
        byte value = memory.get(JAVA_BYTE, readable(offset, Byte.BYTES));
        verify();
        return value;
    }

    public void putInt8(long offset, byte value) {
        memory.set(JAVA_BYTE, writable(offset, Byte.BYTES), value);
    }

    public void copyToInt8Array(long offset, byte[] array, int count) {
        copyOut(offset, JAVA_BYTE, array, count);
    }

    public void putInt8Array(long offset, byte[] values) {
        copyIn(offset, JAVA_BYTE, values, values.length);
    }

    public short getInt16(long offset) {
        short value = memory.get(JAVA_SHORT_UNALIGNED, readable(offset, Short.BYTES));
        verify();
        return value;
    }

    public void putInt16(long offset, short value) {
        memory.set(JAVA_SHORT_UNALIGNED, writable(offset, Short.BYTES), value);
    }

    public void copyToInt16Array(long offset, short[] array, int count) {
        copyOut(offset, JAVA_SHORT_UNALIGNED, array, count);
    }

    public void putInt16Array(long offset, short[] values) {
        copyIn(offset, JAVA_SHORT_UNALIGNED, values, values.length);
    }

    public int getInt32(long offset) {
        int value = memory.get(JAVA_INT_UNALIGNED, readable(offset, Integer.BYTES));
        verify();
        return value;
    }

    public void putInt32(long offset, int value) {
        memory.set(JAVA_INT_UNALIGNED, writable(offset, Integer.BYTES), value);
    }

    public void copyToInt32Array(long offset, int[] array, int count) {
        copyOut(offset, JAVA_INT_UNALIGNED, array, count);
    }

    public void putInt32Array(long offset, int[] values) {
        copyIn(offset, JAVA_INT_UNALIGNED, values, values.length);
    }

    public long getInt64(long offset) {
        long value = memory.get(JAVA_LONG_UNALIGNED, readable(offset, Long.BYTES));
        verify();
        return value;
    }

    public void putInt64(long offset, long value) {
        memory.set(JAVA_LONG_UNALIGNED, writable(offset, Long.BYTES), value);
    }

    public void copyToInt64Array(long offset, long[] array, int count) {
        copyOut(offset, JAVA_LONG_UNALIGNED, array, count);
    }

    public void putInt64Array(long offset, long[] values) {
        copyIn(offset, JAVA_LONG_UNALIGNED, values, values.length);
    }

    public float getFloat(long offset) {
        float value = memory.get(JAVA_FLOAT_UNALIGNED, readable(offset, Float.BYTES));
        verify();
        return value;
    }

    public void putFloat(long offset, float value) {
        memory.set(JAVA_FLOAT_UNALIGNED, writable(offset, Float.BYTES), value);
    }

    public void copyToFloatArray(long offset, float[] array, int count) {
        copyOut(offset, JAVA_FLOAT_UNALIGNED, array, count);
    }

    public void putFloatArray(long offset, float[] values) {
        copyIn(offset, JAVA_FLOAT_UNALIGNED, values, values.length);
    }

    public double getDouble(long offset) {
        double value = memory.get(JAVA_DOUBLE_UNALIGNED, readable(offset, Double.BYTES));
        verify();
        return value;
    }

    public void putDouble(long offset, double value) {
        memory.set(JAVA_DOUBLE_UNALIGNED, writable(offset, Double.BYTES), value);
    }

    public void copyToDoubleArray(long offset, double[] array, int count) {
        copyOut(offset, JAVA_DOUBLE_UNALIGNED, array, count);
    }

    public void putDoubleArray(long offset, double[] values) {
        copyIn(offset, JAVA_DOUBLE_UNALIGNED, values, values.length);
    }

    /** Looks at a string. Unlike {@link HwParcel#readEmbeddedString}, it does not step over it in the parcel. */
    public String getString(long offset) {
        if (source != null) return source.string(this, offset);
        Child child = children == null ? null : children.get((int) readable(offset, Layout.HEADER_SIZE));
        HwBlob text = child == null ? null : child.blob();
        if (text == null || text.size() == 0) throw new IllegalArgumentException("No string was put at " + offset);
        return new String(text.content(), 0, text.size() - 1, UTF_8);
    }

    public void putString(long offset, String value) {
        byte[] utf8 = value.getBytes(UTF_8);
        putVector(offset, utf8.length, new HwBlob(Arrays.copyOf(utf8, utf8.length + 1)));
    }

    /** Puts a vector of {@code count} elements, which lie side by side in {@code elements}. */
    public void putVector(long offset, int count, HwBlob elements) {
        putInt64(offset + Layout.COUNT, count);
        putBlob(offset, elements);
    }

    /** Makes the 8 bytes at {@code offset} the address of {@code child}. */
    public void putBlob(long offset, HwBlob child) {
        attach(offset, Layout.POINTER_SIZE, child, null);
    }

    /** The handle must stay open until this blob is written to a parcel. */
    public void putNativeHandle(long offset, @Nullable NativeHandle handle) {
        attach(offset, Layout.HEADER_SIZE, null, handle);
    }

    /** The memory must stay open until this blob is written to a parcel. */
    public void putHidlMemory(long offset, HidlMemory value) {
        putNativeHandle(offset, value.getHandle());
        putInt64(offset + Layout.MEMORY_BYTES, value.getSize());
        putString(offset + Layout.MEMORY_NAME, value.getName());
    }

    /** Android's readers want a zero in the slot of a null handle; the driver fills in the others. */
    private void attach(long offset, int bytes, @Nullable HwBlob blob, @Nullable NativeHandle handle) {
        int at = (int) writable(offset, bytes);
        Arrays.fill(content(), at, at + bytes, (byte) 0);
        if (children == null) children = new TreeMap<>();
        children.put(at, new Child(at, blob, handle));
    }

    /** By rising offset. */
    Collection<Child> children() {
        return children == null ? List.of() : children.values();
    }

    byte[] content() {
        if (content != null) return content;
        throw new IllegalStateException("A blob that was read from a parcel can be neither changed nor sent on");
    }

    private void copyOut(long offset, ValueLayout element, Object array, int count) {
        MemorySegment.copy(memory, element, readable(offset, count * element.byteSize()), array, 0, count);
        verify();
    }

    private void copyIn(long offset, ValueLayout element, Object array, int count) {
        MemorySegment.copy(array, 0, memory, element, writable(offset, count * element.byteSize()), count);
    }

    private long readable(long offset, long bytes) {
        verify();
        if (offset >= 0 && bytes >= 0 && bytes <= memory.byteSize() - offset) return offset;
        String fault = "There are no " + bytes + " bytes at offset " + offset + " of a blob of " + size();
        throw source != null ? new BadParcelableException(fault) : new IndexOutOfBoundsException(fault);
    }

    private long writable(long offset, long bytes) {
        content();
        return readable(offset, bytes);
    }

    private void verify() {
        if (source != null) source.verify();
    }
}
