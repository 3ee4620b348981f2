package io.jbinder.hidl;

import static io.jbinder.driver.BufferObject.NO_PARENT;
import static java.lang.foreign.ValueLayout.JAVA_CHAR_UNALIGNED;

import io.jbinder.RemoteException;
import io.jbinder.WireFormat;
import io.jbinder.driver.FlatObject;
import io.jbinder.kernel.FlatLayout;
import io.jbinder.memory.Entry;
import io.jbinder.memory.ParcelMemory;
import io.jbinder.sys.Native;
import io.jbinder.sys.StackGuard;
import io.jbinder.transport.Payload;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A HIDL request or reply, for one thread at a time. Whoever creates one closes it. Writing copies the value, descriptors
 * included. Reading throws {@link io.jbinder.BadParcelableException} unless the parcel holds just what is asked for.
 *
 * <p>A struct is a {@link HwBlob}. After {@link #readBuffer}, read each string, vector, handle and memory in it with a
 * {@code readEmbedded} method: by rising offset, and a vector's elements before whatever follows the vector.
 */
public final class HwParcel implements AutoCloseable {
    public static final int STATUS_SUCCESS = 0;

    private static final int MOST_SHOWN = 200;

    final Payload payload;

    /** Set in the reply that a handler is given. */
    @Nullable
    EarlyReply early;

    private @Nullable BufferWriter writer;
    private @Nullable BufferReader reader;

    /** An empty parcel. */
    public HwParcel() {
        this(new Payload(WireFormat.DEFAULT, FlatLayout.INSTANCE));
    }

    HwParcel(Payload payload) {
        this.payload = payload;
    }

    /** Starts a request with the name of the interface that declares the method, which may be an ancestor. */
    public void writeInterfaceToken(String name) {
        Token.write(payload, name);
        payload.setName(name, null);
    }

    /** Writes the same bytes, and names the method for exceptions and a {@link io.jbinder.CallObserver}. */
    public void writeInterfaceToken(String name, String method) {
        Token.write(payload, name);
        payload.setName(name, method);
    }

    /** Throws {@link SecurityException} unless the request starts with that name. */
    public void enforceInterface(String name) {
        Token.enforce(payload, name);
    }

    /** Starts a reply. Results follow only {@link #STATUS_SUCCESS}. */
    public void writeStatus(int status) {
        writeInt32(status);
        // An empty message: its length, and its terminator.
        if (status != STATUS_SUCCESS) writeInt64(0);
    }

    /** Reads the status of a reply, and throws unless it is {@link #STATUS_SUCCESS}. */
    public void verifySuccess() throws RemoteException {
        int status = readInt32();
        if (status == STATUS_SUCCESS) return;
        int room = (payload.size() - payload.position() - Integer.BYTES) / Integer.BYTES * 2;
        char[] text = new char[room <= 0 ? 0 : Math.clamp(readInt32(), 0, Math.min(room, MOST_SHOWN))];
        payload.takeArray(text, text.length, JAVA_CHAR_UNALIGNED);
        String message = new String(text).replaceAll("[^ -~]", "?");
        throw new RemoteException(
                "The service failed with exception " + status + (message.isEmpty() ? "" : ": " + message));
    }

    /**
     * Sends a handler's reply now, so that the caller goes on while the handler does. Without this a reply goes when the
     * handler returns. So does the reply to a call that arrived while this thread was itself waiting in one.
     */
    public void send() {
        StackGuard.beforeAcquire();
        if (early != null && !payload.isReceived()) early.send(payload);
    }

    public void writeBool(boolean value) {
        writeInt32(value ? 1 : 0);
    }

    public boolean readBool() {
        return readInt8() != 0;
    }

    public void writeInt8(byte value) {
        writeInt32(Byte.toUnsignedInt(value));
    }

    public byte readInt8() {
        return (byte) readInt32();
    }

    public void writeInt16(short value) {
        writeInt32(Short.toUnsignedInt(value));
    }

    public short readInt16() {
        return (short) readInt32();
    }

    public void writeInt32(int value) {
        payload.writeInt(value);
    }

    public int readInt32() {
        return payload.readInt();
    }

    public void writeInt64(long value) {
        Native.putLong(payload.put(Long.BYTES), value);
        payload.wrote();
    }

    public long readInt64() {
        long value = Native.getLong(payload.take(Long.BYTES));
        payload.verify();
        return value;
    }

    public void writeFloat(float value) {
        writeInt32(Float.floatToRawIntBits(value));
    }

    public float readFloat() {
        return Float.intBitsToFloat(readInt32());
    }

    public void writeDouble(double value) {
        writeInt64(Double.doubleToRawLongBits(value));
    }

    public double readDouble() {
        return Double.longBitsToDouble(readInt64());
    }

    public void writeString(String value) {
        writer().writeString(payload, value);
    }

    /** Bytes that are not UTF-8 become U+FFFD. */
    public String readString() {
        return readEmbeddedString(readBuffer(Layout.HEADER_SIZE), 0);
    }

    public void writeNativeHandle(@Nullable NativeHandle handle) {
        writer().writeHandle(payload, handle, NO_PARENT, 0);
    }

    /** The handle is closed with this parcel. */
    public @Nullable NativeHandle readNativeHandle() {
        return readEmbeddedNativeHandle(NO_PARENT, 0);
    }

    public void writeHidlMemory(HidlMemory memory) {
        HwBlob blob = new HwBlob(Layout.MEMORY_SIZE);
        blob.putHidlMemory(0, memory);
        writeBuffer(blob);
    }

    /** The memory is closed with this parcel. */
    public HidlMemory readHidlMemory() {
        return readEmbeddedHidlMemory(readBuffer(Layout.MEMORY_SIZE), 0);
    }

    public void writeStrongBinder(@Nullable IHwBinder binder) {
        StackGuard.beforeAcquire();
        if (!(binder instanceof HwProxy proxy)) {
            payload.layout.write(payload, binder instanceof HwBinder local ? local.node : null);
        } else if (proxy.remote.isContextManager()) {
            // The driver is not told of handle 0, so it must take no index that a buffer's parent would count.
            FlatObject.putNumber(payload.put(FlatObject.SIZE), FlatObject.HANDLE, 0);
            payload.wrote();
        } else {
            proxy.remote.retainOrThrow();
            try {
                payload.layout.write(payload, proxy.remote);
            } catch (RuntimeException | Error failure) {
                proxy.remote.drop();
                throw failure;
            }
        }
    }

    public @Nullable IHwBinder readStrongBinder() {
        StackGuard.beforeAcquire();
        int position = payload.position();
        Entry entry = payload.layout.readBinder(payload);
        if (entry == null) return null;
        IHwBinder binder = HwProxy.binderOf(entry);
        if (binder == null) throw ParcelMemory.missing("binder", position);
        return binder;
    }

    /** Writes a struct, an array or a safe union, with all that it points to. */
    public void writeBuffer(HwBlob blob) {
        writer().writeBlob(payload, blob, NO_PARENT, 0);
    }

    /** Reads a struct, an array or a safe union of just that size. */
    public HwBlob readBuffer(long size) {
        return reader().read(size, NO_PARENT, 0, false);
    }

    /** Writes a vector of {@code count} elements, which lie side by side in {@code elements}. */
    public void writeVector(int count, HwBlob elements) {
        int header = writer().write(payload, HwBlob.header(count), Layout.HEADER_SIZE, NO_PARENT, 0);
        writer().writeBlob(payload, elements, header, 0);
    }

    /** Reads the elements of a vector; there are {@code size() / elementSize} of them. */
    public HwBlob readVector(int elementSize) {
        return readEmbeddedVector(readBuffer(Layout.HEADER_SIZE), 0, elementSize);
    }

    public void writeBoolVector(boolean[] values) {
        HwBlob elements = new HwBlob(values.length);
        elements.putBoolArray(0, values);
        writeVector(values.length, elements);
    }

    public boolean[] readBoolVector() {
        HwBlob elements = readVector(1);
        boolean[] values = new boolean[elements.size()];
        elements.copyToBoolArray(0, values, values.length);
        return values;
    }

    public void writeInt8Vector(byte[] values) {
        HwBlob elements = new HwBlob(values.length);
        elements.putInt8Array(0, values);
        writeVector(values.length, elements);
    }

    public byte[] readInt8Vector() {
        HwBlob elements = readVector(Byte.BYTES);
        byte[] values = new byte[elements.size()];
        elements.copyToInt8Array(0, values, values.length);
        return values;
    }

    public void writeInt16Vector(short[] values) {
        HwBlob elements = new HwBlob(Math.multiplyExact(values.length, Short.BYTES));
        elements.putInt16Array(0, values);
        writeVector(values.length, elements);
    }

    public short[] readInt16Vector() {
        HwBlob elements = readVector(Short.BYTES);
        short[] values = new short[elements.size() / Short.BYTES];
        elements.copyToInt16Array(0, values, values.length);
        return values;
    }

    public void writeInt32Vector(int[] values) {
        HwBlob elements = new HwBlob(Math.multiplyExact(values.length, Integer.BYTES));
        elements.putInt32Array(0, values);
        writeVector(values.length, elements);
    }

    public int[] readInt32Vector() {
        HwBlob elements = readVector(Integer.BYTES);
        int[] values = new int[elements.size() / Integer.BYTES];
        elements.copyToInt32Array(0, values, values.length);
        return values;
    }

    public void writeInt64Vector(long[] values) {
        HwBlob elements = new HwBlob(Math.multiplyExact(values.length, Long.BYTES));
        elements.putInt64Array(0, values);
        writeVector(values.length, elements);
    }

    public long[] readInt64Vector() {
        HwBlob elements = readVector(Long.BYTES);
        long[] values = new long[elements.size() / Long.BYTES];
        elements.copyToInt64Array(0, values, values.length);
        return values;
    }

    public void writeFloatVector(float[] values) {
        HwBlob elements = new HwBlob(Math.multiplyExact(values.length, Float.BYTES));
        elements.putFloatArray(0, values);
        writeVector(values.length, elements);
    }

    public float[] readFloatVector() {
        HwBlob elements = readVector(Float.BYTES);
        float[] values = new float[elements.size() / Float.BYTES];
        elements.copyToFloatArray(0, values, values.length);
        return values;
    }

    public void writeDoubleVector(double[] values) {
        HwBlob elements = new HwBlob(Math.multiplyExact(values.length, Double.BYTES));
        elements.putDoubleArray(0, values);
        writeVector(values.length, elements);
    }

    public double[] readDoubleVector() {
        HwBlob elements = readVector(Double.BYTES);
        double[] values = new double[elements.size() / Double.BYTES];
        elements.copyToDoubleArray(0, values, values.length);
        return values;
    }

    public void writeStringVector(List<String> values) {
        HwBlob elements = new HwBlob(Math.multiplyExact(values.size(), Layout.HEADER_SIZE));
        int at = 0;
        for (String value : values) {
            elements.putString(at, value);
            at += Layout.HEADER_SIZE;
        }
        writeVector(values.size(), elements);
    }

    public List<String> readStringVector() {
        HwBlob elements = readVector(Layout.HEADER_SIZE);
        List<String> values = new ArrayList<>();
        for (int at = 0; at < elements.size(); at += Layout.HEADER_SIZE) values.add(readEmbeddedString(elements, at));
        return values;
    }

    /**
     * Reads the buffer whose address lies in another.
     *
     * @param parentHandle the {@link HwBlob#handle} of that other
     * @param nullable whether an empty buffer may have been left out, as a vector's may; it reads as an empty blob
     */
    public HwBlob readEmbeddedBuffer(long size, long parentHandle, long offset, boolean nullable) {
        return reader().read(size, parentHandle, offset, nullable);
    }

    public String readEmbeddedString(HwBlob parent, long offset) {
        String text = parent.getString(offset);
        readEmbeddedBuffer(count(parent, offset) + 1, parent.handle(), offset, false);
        return text;
    }

    /** As {@link #readVector}, for a vector inside a blob. */
    public HwBlob readEmbeddedVector(HwBlob parent, long offset, int elementSize) {
        return readEmbeddedBuffer(count(parent, offset) * elementSize, parent.handle(), offset, true);
    }

    private static long count(HwBlob parent, long offset) {
        return Integer.toUnsignedLong(parent.getInt32(offset + Layout.COUNT));
    }

    /** The handle is closed with this parcel. */
    public @Nullable NativeHandle readEmbeddedNativeHandle(long parentHandle, long offset) {
        StackGuard.beforeAcquire();
        return reader().readHandle(parentHandle, offset);
    }

    /** The memory is closed with this parcel. */
    public HidlMemory readEmbeddedHidlMemory(HwBlob parent, long offset) {
        long size = parent.getInt64(offset + Layout.MEMORY_BYTES);
        NativeHandle handle = readEmbeddedNativeHandle(parent.handle(), offset);
        return new HidlMemory(readEmbeddedString(parent, offset + Layout.MEMORY_NAME), size, handle);
    }

    /** Gives back the parcel's memory, its objects and the handles that were read. A second close does nothing. */
    @Override
    public void close() {
        if (payload.holdsAnything()) StackGuard.beforeRelease();
        closeHandles();
        payload.close();
    }

    void closeHandles() {
        if (reader != null) reader.end();
    }

    /** Empties a parcel that is about to take a reply. */
    void awaitAnswerTo(HwParcel request) {
        if (request == this) throw new IllegalArgumentException("A request cannot take its own reply");
        closeHandles();
        reader = null;
        writer = null;
        if (!payload.isBlank()) payload.clear();
    }

    /** Lets a local object read what was written. */
    void rewind() {
        payload.moveTo(0);
    }

    boolean isSent() {
        return early != null && early.isSent();
    }

    boolean isEmpty() {
        return payload.size() == 0;
    }

    private BufferWriter writer() {
        StackGuard.beforeAcquire();
        if (payload.position() != payload.size()) throw new IllegalStateException("This parcel is being read");
        if (writer == null) writer = new BufferWriter(payload);
        return writer;
    }

    private BufferReader reader() {
        if (reader == null) reader = new BufferReader(payload);
        return reader;
    }
}
