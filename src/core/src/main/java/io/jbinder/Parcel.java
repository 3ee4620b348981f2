package io.jbinder;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_FLOAT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_INT_UNALIGNED;
import static java.lang.foreign.ValueLayout.JAVA_LONG_UNALIGNED;

import io.jbinder.sys.Native;
import io.jbinder.sys.StackGuard;
import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.Payload;
import io.jbinder.wire.ParcelLayout;
import java.io.FileDescriptor;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The content of a call or a reply, in native memory. Values are read in the order in which they were written. It needs
 * no driver until it is sent.
 *
 * <p>Whoever obtains a parcel closes it; use after that throws {@link IllegalStateException}. A received parcel is
 * read-only, and holds a part of the device's mapping until it is closed. One thread at a time may read or write.
 *
 * <p>Reading what is not there throws {@link BadParcelableException}. Null and empty stay apart. Of the array methods,
 * {@code create} makes an array, and {@code read} fills one of exactly the length that was sent. A parcel holds at most
 * 256 MiB, nested at most 100 deep; a device takes far less, usually 1 MiB for all calls in flight.
 *
 * <p>The methods that take a {@link ClassLoader} are there for code from Android. They never use it: a parcelable is
 * read only if the call names its class or {@link #allowParcelables} has, and any other is a {@link
 * BadParcelableException}.
 */
@SuppressWarnings("NonApiType") // ArrayList results are Android's signatures.
public final class Parcel implements AutoCloseable {
    static final int MAX_DEPTH = 100;

    final Payload payload;
    /** Null until a descriptor is read, and again once the parcel starts on another message. */
    @Nullable
    ReadDescriptors readDescriptors;

    private int depth;

    Parcel(Payload payload) {
        this.payload = payload;
    }

    /**
     * An empty parcel in the {@link WireFormat#DEFAULT default format}. If it is sent to a socket or to another release,
     * a copy is converted for that; where that cannot be exact, the call throws {@link IllegalArgumentException}.
     */
    public static Parcel obtain() {
        Parcel parcel = obtain(WireFormat.DEFAULT);
        parcel.payload.anyRelease = true;
        return parcel;
    }

    /** An empty parcel in the format that {@code target} reads. */
    public static Parcel obtain(IBinder target) {
        if (!(target instanceof BinderProxy proxy)) return obtain();
        return new Parcel(new Payload(proxy.transport.format(), proxy.transport.layout()));
    }

    /** An empty parcel in the given format. It is converted for a socket, but not for another release. */
    public static Parcel obtain(WireFormat format) {
        return obtain(format, ParcelBinders.DRIVER_LAYOUT);
    }

    /** Like {@link #obtain(WireFormat)}, but it starts in the form of sockets, and is converted for the driver. */
    public static Parcel obtainForRpc(WireFormat format) {
        return obtain(format, ParcelBinders.SOCKET_LAYOUT);
    }

    private static Parcel obtain(WireFormat format, ObjectLayout layout) {
        Payload payload = new Payload(Objects.requireNonNull(format), layout);
        payload.anyTransport = true;
        return new Parcel(payload);
    }

    /**
     * Lets every parcel and bundle in this process read these parcelables when a peer names them. Each needs a public
     * static {@code CREATOR}.
     */
    public static void allowParcelables(Class<?>... types) {
        Creators.allow(types);
    }

    /** The format in which this parcel is written and read. A reply takes that of its device. */
    public WireFormat format() {
        return payload.format;
    }

    /** Whether this parcel is in the form that sockets carry, and not in the driver's. */
    public boolean isForRpc() {
        return payload.layout.isForSockets();
    }

    /**
     * Gives back the memory, and lets go of the binders and descriptors. Any thread may close, any number of times,
     * unless another has a {@linkplain #writeInPlace view}.
     */
    @Override
    public void close() {
        if (payload.holdsAnything()) StackGuard.beforeRelease();
        readDescriptors = null;
        payload.close();
    }

    /** Android's name for {@link #close}. */
    public void recycle() {
        close();
    }

    /**
     * Wipes this parcel's own memory when it is given back. For the driver's copy, see {@link IBinder#FLAG_CLEAR_BUF}.
     */
    public void markSensitive() {
        payload.markSensitive();
    }

    /** The number of bytes. */
    public int dataSize() {
        payload.verify();
        return payload.size();
    }

    /** Where the next read or write goes. */
    public int dataPosition() {
        payload.verify();
        if (payload.relocations != null) payload.relocations.asked(payload.position());
        return payload.position();
    }

    /** The bytes between the position and the end. */
    public int dataAvail() {
        payload.verify();
        return payload.size() - payload.position();
    }

    /** How large the parcel can become before it needs more memory. */
    public int dataCapacity() {
        return payload.capacity();
    }

    /** Makes room for that many bytes now. A parcel never shrinks by it, and a received one stays as it is. */
    public void setDataCapacity(int size) {
        if (size > dataCapacity() && !payload.isReceived()) payload.reserve(size);
    }

    /** Moves to a position between 0 and {@link #dataSize}. */
    public void setDataPosition(int position) {
        payload.moveTo(position);
        if (payload.relocations != null) payload.relocations.moved(payload);
    }

    /** Cuts the parcel, or extends it with zeros. Size 0 also makes a received parcel writable. */
    public void setDataSize(int size) {
        if (payload.holdsAnything()) StackGuard.beforeRelease();
        if (size < payload.size() && size != 0) payload.pin();
        payload.resize(size);
    }

    /** Whether the parcel holds a file descriptor. */
    public boolean hasFileDescriptors() {
        return hasFileDescriptors(0, payload.size());
    }

    /** Whether a range holds a file descriptor. */
    public boolean hasFileDescriptors(int offset, int length) {
        Objects.checkFromIndexSize(offset, length, payload.size());
        return payload.objects().has(true, offset, offset + length);
    }

    /** Whether a range holds a binder other than null. */
    public boolean hasBinders(int offset, int length) {
        Objects.checkFromIndexSize(offset, length, payload.size());
        return payload.objects().has(false, offset, offset + length);
    }

    /** The bytes of a parcel that has no binders or descriptors. */
    public byte[] marshall() {
        return payload.copyOfBytes();
    }

    /** Replaces the content with those bytes, and moves to their end. */
    public void unmarshall(byte[] data, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, data.length);
        setDataSize(0);
        payload.setBytes(data, offset, length);
    }

    /** Writes a range of {@code source}, with the binders and descriptors in it. */
    public void appendFrom(Parcel source, int offset, int length) {
        ParcelBinders.append(payload, source.payload, offset, length);
    }

    /** Starts a request for that interface. */
    public void writeInterfaceToken(String descriptor) {
        InterfaceToken.write(this, descriptor, null);
    }

    /**
     * Writes the same bytes, and names the method for exceptions and a {@link CallObserver}. It is for methods whose reply
     * starts with what {@link #readException} reads.
     */
    public void writeInterfaceToken(String descriptor, String method) {
        InterfaceToken.write(this, descriptor, method);
    }

    /** Reads the start of a request, and throws {@link SecurityException} unless it is for that interface. */
    public void enforceInterface(String descriptor) {
        InterfaceToken.enforce(this, descriptor);
    }

    /** Throws {@link BadParcelableException} if unread bytes remain. */
    public void enforceNoDataAvail() {
        int unread = dataAvail();
        if (unread > 0) throw new BadParcelableException("Parcel data not fully consumed, unread size: " + unread);
        ReadDescriptors read = readDescriptors;
        if (read != null) read.complete = true;
    }

    /** Starts a reply that carries a result. */
    public void writeNoException() {
        writeInt(0);
    }

    /**
     * Writes a reply that makes {@link #readException} throw. The wire knows {@link SecurityException}, {@link
     * BadParcelableException}, {@link IllegalArgumentException}, {@link NullPointerException}, {@link
     * IllegalStateException}, {@link UnsupportedOperationException} and {@link ServiceSpecificException}; any other is
     * thrown here.
     */
    public void writeException(Exception exception) {
        ParcelExceptions.write(this, exception);
    }

    /** Reads the start of a reply, and throws what the service threw. */
    public void readException() {
        int code = readInt();
        if (code != 0) ParcelExceptions.readAfter(this, code);
    }

    public void writeInt(int value) {
        payload.writeInt(value);
    }

    public int readInt() {
        return payload.readInt();
    }

    public void writeLong(long value) {
        Native.putLong(payload.put(Long.BYTES), value);
        payload.wrote();
    }

    public long readLong() {
        long value = Native.getLong(payload.take(Long.BYTES));
        payload.verify();
        return value;
    }

    public void writeFloat(float value) {
        writeInt(Float.floatToRawIntBits(value));
    }

    public float readFloat() {
        return Float.intBitsToFloat(readInt());
    }

    public void writeDouble(double value) {
        writeLong(Double.doubleToRawLongBits(value));
    }

    public double readDouble() {
        return Double.longBitsToDouble(readLong());
    }

    public void writeBoolean(boolean value) {
        writeInt(value ? 1 : 0);
    }

    public boolean readBoolean() {
        return readInt() != 0;
    }

    public void writeByte(byte value) {
        writeInt(value);
    }

    public byte readByte() {
        return (byte) readInt();
    }

    /** Writes UTF-16, as AIDL does for every string. */
    public void writeString(@Nullable String value) {
        ParcelStrings.write(this, value);
    }

    public @Nullable String readString() {
        return ParcelStrings.read(this);
    }

    /** Writes UTF-8. Before Android 11, null arrives as the empty string. */
    public void writeString8(@Nullable String value) {
        ParcelStrings.write8(this, value);
    }

    public @Nullable String readString8() {
        return ParcelStrings.read8(this);
    }

    /** Writes a {@link Binder}, a proxy or null. A proxy can be sent only through the device that it came from. */
    public void writeStrongBinder(@Nullable IBinder value) {
        ParcelBinders.writeBinder(payload, value);
    }

    public void writeStrongInterface(@Nullable IInterface value) {
        writeStrongBinder(value == null ? null : value.asBinder());
    }

    /** Reads a binder, which outlives the parcel. An object of our own comes back as itself. */
    public @Nullable IBinder readStrongBinder() {
        return ParcelBinders.readBinder(payload);
    }

    /** Writes a bare descriptor, AIDL's {@code FileDescriptor}. The caller keeps {@code value}. */
    public void writeFileDescriptor(ParcelFileDescriptor value) {
        ParcelBinders.writeDescriptor(payload, value);
    }

    /** As {@link #writeFileDescriptor(ParcelFileDescriptor)}; see {@link ParcelFileDescriptor#dup(FileDescriptor)}. */
    public void writeFileDescriptor(FileDescriptor value) {
        try (ParcelFileDescriptor copy = ParcelFileDescriptor.dupUnchecked(value)) {
            writeFileDescriptor(copy);
        }
    }

    /** Reads a bare descriptor, which the caller closes. Unread ones are closed with the parcel. */
    public ParcelFileDescriptor readFileDescriptor() {
        ParcelFileDescriptor file = ParcelBinders.readDescriptor(payload);
        opened(file::abandon);
        return file;
    }

    /**
     * Closes the descriptors that have been read from this parcel, also those inside other values. Call it when a later
     * read fails, as generated stubs and proxies do. Until then they are the reader's.
     */
    public void closeReadDescriptors() {
        ReadDescriptors read = readDescriptors;
        readDescriptors = null;
        if (read != null) read.close();
    }

    /** Notes that the value which ends at the current position holds descriptors. */
    void opened(Runnable closer) {
        // A racing close must not make this throw, or the reader would never get the value to close.
        ReadDescriptors read = readDescriptors;
        if (read == null) read = new ReadDescriptors();
        readDescriptors = read;
        read.add(payload.position(), closer);
    }

    /** Writes whether there is a value, then the value. */
    public <T extends Parcelable> void writeTypedObject(@Nullable T value, int parcelableFlags) {
        writeBoolean(value != null);
        if (value != null) writeNested(value, parcelableFlags);
    }

    public <T> @Nullable T readTypedObject(Parcelable.Creator<T> creator) {
        return readBoolean() ? readNested(creator) : null;
    }

    public void writeByteArray(byte @Nullable [] values) {
        ParcelArrays.writePacked(this, values, JAVA_BYTE);
    }

    public void writeByteArray(byte @Nullable [] values, int offset, int length) {
        if (values != null) Objects.checkFromIndexSize(offset, length, values.length);
        writeInt(values == null ? -1 : length);
        if (values != null) payload.putArray(values, offset, length, JAVA_BYTE);
    }

    public byte @Nullable [] createByteArray() {
        int length = ParcelArrays.readLength(this, Byte.BYTES);
        if (length < 0) return null;
        byte[] values = new byte[length];
        payload.takeArray(values, length, JAVA_BYTE);
        return values;
    }

    public void readByteArray(byte[] values) {
        ParcelArrays.readPacked(this, values, JAVA_BYTE);
    }

    /**
     * Writes a {@code byte[]} of that length, and returns its bytes for the caller to fill. They start as zeros, or as
     * what this parcel already has there.
     *
     * <p>The view lasts until the parcel is next written to, emptied or closed, and then throws {@link
     * IllegalStateException}. Until then the view and the parcel belong to the calling thread: another that uses or
     * closes either may get a {@link WrongThreadException}.
     */
    public MemorySegment writeInPlace(int length) {
        return ByteView.writeInPlace(this, length, true);
    }

    /** Reads a {@code byte[]} without copying it. The view is read-only, and lasts as that of {@link #writeInPlace}. */
    public @Nullable MemorySegment readInPlace() {
        int length = ParcelArrays.readLength(this, Byte.BYTES);
        return length < 0
                ? null
                : payload.view(payload.take(Payload.pad(length)), length).asReadOnly();
    }

    /** Writes the bytes as a {@code byte[]}. */
    public void writeByteView(@Nullable ByteView bytes) {
        if (bytes == null) writeInt(-1);
        else bytes.writeTo(this);
    }

    /** Reads a {@code byte[]} as {@link #readInPlace} does. */
    public @Nullable ByteView readByteView() {
        MemorySegment bytes = readInPlace();
        return bytes == null ? null : ByteView.of(bytes);
    }

    public void writeIntArray(int @Nullable [] values) {
        ParcelArrays.writePacked(this, values, JAVA_INT_UNALIGNED);
    }

    public int @Nullable [] createIntArray() {
        int length = ParcelArrays.readLength(this, Integer.BYTES);
        if (length < 0) return null;
        int[] values = new int[length];
        payload.takeArray(values, length, JAVA_INT_UNALIGNED);
        return values;
    }

    public void readIntArray(int[] values) {
        ParcelArrays.readPacked(this, values, JAVA_INT_UNALIGNED);
    }

    public void writeLongArray(long @Nullable [] values) {
        ParcelArrays.writePacked(this, values, JAVA_LONG_UNALIGNED);
    }

    public long @Nullable [] createLongArray() {
        int length = ParcelArrays.readLength(this, Long.BYTES);
        if (length < 0) return null;
        long[] values = new long[length];
        payload.takeArray(values, length, JAVA_LONG_UNALIGNED);
        return values;
    }

    public void readLongArray(long[] values) {
        ParcelArrays.readPacked(this, values, JAVA_LONG_UNALIGNED);
    }

    public void writeFloatArray(float @Nullable [] values) {
        ParcelArrays.writePacked(this, values, JAVA_FLOAT_UNALIGNED);
    }

    public float @Nullable [] createFloatArray() {
        int length = ParcelArrays.readLength(this, Float.BYTES);
        if (length < 0) return null;
        float[] values = new float[length];
        payload.takeArray(values, length, JAVA_FLOAT_UNALIGNED);
        return values;
    }

    public void readFloatArray(float[] values) {
        ParcelArrays.readPacked(this, values, JAVA_FLOAT_UNALIGNED);
    }

    public void writeDoubleArray(double @Nullable [] values) {
        ParcelArrays.writePacked(this, values, JAVA_DOUBLE_UNALIGNED);
    }

    public double @Nullable [] createDoubleArray() {
        int length = ParcelArrays.readLength(this, Double.BYTES);
        if (length < 0) return null;
        double[] values = new double[length];
        payload.takeArray(values, length, JAVA_DOUBLE_UNALIGNED);
        return values;
    }

    public void readDoubleArray(double[] values) {
        ParcelArrays.readPacked(this, values, JAVA_DOUBLE_UNALIGNED);
    }

    public void writeBooleanArray(boolean @Nullable [] values) {
        writeInt(values == null ? -1 : values.length);
        if (values == null) return;
        for (boolean value : values) writeBoolean(value);
    }

    public boolean @Nullable [] createBooleanArray() {
        int length = ParcelArrays.readLength(this, Integer.BYTES);
        if (length < 0) return null;
        boolean[] values = new boolean[length];
        for (int i = 0; i < length; i++) values[i] = readBoolean();
        return values;
    }

    public void readBooleanArray(boolean[] values) {
        ParcelArrays.readSameLength(this, values.length, Integer.BYTES);
        for (int i = 0; i < values.length; i++) values[i] = readBoolean();
    }

    public void writeCharArray(char @Nullable [] values) {
        writeInt(values == null ? -1 : values.length);
        if (values == null) return;
        for (char value : values) writeInt(value);
    }

    public char @Nullable [] createCharArray() {
        int length = ParcelArrays.readLength(this, Integer.BYTES);
        if (length < 0) return null;
        char[] values = new char[length];
        for (int i = 0; i < length; i++) values[i] = (char) readInt();
        return values;
    }

    public void readCharArray(char[] values) {
        ParcelArrays.readSameLength(this, values.length, Integer.BYTES);
        for (int i = 0; i < values.length; i++) values[i] = (char) readInt();
    }

    public void writeStringArray(@Nullable String @Nullable [] values) {
        ParcelArrays.<String>write(this, values, Parcel::writeString);
    }

    public @Nullable String @Nullable [] createStringArray() {
        return ParcelArrays.<String>create(this, String[]::new, Parcel::readString);
    }

    public void readStringArray(@Nullable String[] values) {
        ParcelArrays.<String>read(this, values, Parcel::readString);
    }

    public void writeStringList(@Nullable List<? extends @Nullable String> values) {
        ParcelArrays.<String>write(this, values, Parcel::writeString);
    }

    public @Nullable ArrayList<@Nullable String> createStringArrayList() {
        return ParcelArrays.<String>createList(this, Parcel::readString);
    }

    public void readStringList(List<@Nullable String> values) {
        ParcelArrays.<String>readList(this, values, Parcel::readString);
    }

    public void writeBinderArray(@Nullable IBinder @Nullable [] values) {
        ParcelArrays.<IBinder>write(this, values, Parcel::writeStrongBinder);
    }

    public @Nullable IBinder @Nullable [] createBinderArray() {
        return ParcelArrays.<IBinder>create(this, IBinder[]::new, Parcel::readStrongBinder);
    }

    public void readBinderArray(@Nullable IBinder[] values) {
        ParcelArrays.<IBinder>read(this, values, Parcel::readStrongBinder);
    }

    public void writeBinderList(@Nullable List<? extends @Nullable IBinder> values) {
        ParcelArrays.<IBinder>write(this, values, Parcel::writeStrongBinder);
    }

    public @Nullable ArrayList<@Nullable IBinder> createBinderArrayList() {
        return ParcelArrays.<IBinder>createList(this, Parcel::readStrongBinder);
    }

    public void readBinderList(List<@Nullable IBinder> values) {
        ParcelArrays.<IBinder>readList(this, values, Parcel::readStrongBinder);
    }

    public <T extends Parcelable> void writeTypedArray(@Nullable T @Nullable [] values, int parcelableFlags) {
        ParcelArrays.<T>write(this, values, (parcel, value) -> parcel.writeTypedObject(value, parcelableFlags));
    }

    public <T> @Nullable T @Nullable [] createTypedArray(Parcelable.Creator<T> creator) {
        return ParcelArrays.<T>create(this, creator::newArray, parcel -> parcel.readTypedObject(creator));
    }

    public <T> void readTypedArray(@Nullable T[] values, Parcelable.Creator<T> creator) {
        ParcelArrays.<T>read(this, values, parcel -> parcel.readTypedObject(creator));
    }

    public void writeTypedList(@Nullable List<? extends @Nullable Parcelable> values) {
        writeTypedList(values, 0);
    }

    public void writeTypedList(@Nullable List<? extends @Nullable Parcelable> values, int parcelableFlags) {
        ParcelArrays.<Parcelable>write(
                this, values, (parcel, value) -> parcel.writeTypedObject(value, parcelableFlags));
    }

    public <T> @Nullable ArrayList<@Nullable T> createTypedArrayList(Parcelable.Creator<T> creator) {
        return ParcelArrays.<T>createList(this, parcel -> parcel.readTypedObject(creator));
    }

    public <T> void readTypedList(List<@Nullable T> values, Parcelable.Creator<T> creator) {
        ParcelArrays.<T>readList(this, values, parcel -> parcel.readTypedObject(creator));
    }

    public <T extends IInterface> void writeInterfaceArray(@Nullable T @Nullable [] values) {
        ParcelArrays.<T>write(this, values, Parcel::writeStrongInterface);
    }

    public <T extends IInterface> @Nullable T @Nullable [] createInterfaceArray(
            IntFunction<@Nullable T[]> newArray, Function<IBinder, @Nullable T> asInterface) {
        return ParcelArrays.<T>create(this, newArray, parcel -> parcel.readInterface(asInterface));
    }

    public <T extends IInterface> void readInterfaceArray(
            @Nullable T[] values, Function<IBinder, @Nullable T> asInterface) {
        ParcelArrays.<T>read(this, values, parcel -> parcel.readInterface(asInterface));
    }

    public void writeInterfaceList(@Nullable List<? extends @Nullable IInterface> values) {
        ParcelArrays.<IInterface>write(this, values, Parcel::writeStrongInterface);
    }

    public <T extends IInterface> @Nullable ArrayList<@Nullable T> createInterfaceArrayList(
            Function<IBinder, @Nullable T> asInterface) {
        return ParcelArrays.<T>createList(this, parcel -> parcel.readInterface(asInterface));
    }

    public <T extends IInterface> void readInterfaceList(
            List<@Nullable T> values, Function<IBinder, @Nullable T> asInterface) {
        ParcelArrays.<T>readList(this, values, parcel -> parcel.readInterface(asInterface));
    }

    /** Writes an array of any depth that must have exactly those dimensions. */
    public <T> void writeFixedArray(@Nullable T values, int parcelableFlags, int... dimensions) {
        if (values == null) writeInt(-1);
        else ParcelArrays.writeFixed(this, values, parcelableFlags, dimensions, 0);
    }

    /** Reads a fixed array of primitives, strings or binders. */
    public <T> @Nullable T createFixedArray(Class<T> type, int... dimensions) {
        return ParcelArrays.createFixed(this, type, null, dimensions);
    }

    /** Fills a fixed array of primitives, strings or binders. */
    public <T> void readFixedArray(T values) {
        ParcelArrays.readFixed(this, values, null);
    }

    /** Reads a fixed array of interfaces. */
    public <T, S extends IInterface> @Nullable T createFixedArray(
            Class<T> type, Function<IBinder, @Nullable S> asInterface, int... dimensions) {
        return ParcelArrays.createFixed(this, type, parcel -> parcel.readInterface(asInterface), dimensions);
    }

    /** Fills a fixed array of interfaces. */
    public <T, S extends IInterface> void readFixedArray(T values, Function<IBinder, @Nullable S> asInterface) {
        ParcelArrays.readFixed(this, values, parcel -> parcel.readInterface(asInterface));
    }

    /** Reads a fixed array of parcelables. */
    public <T, S extends Parcelable> @Nullable T createFixedArray(
            Class<T> type, Parcelable.Creator<S> creator, int... dimensions) {
        return ParcelArrays.createFixed(this, type, parcel -> parcel.readTypedObject(creator), dimensions);
    }

    /** Fills a fixed array of parcelables. */
    public <T, S extends Parcelable> void readFixedArray(T values, Parcelable.Creator<S> creator) {
        ParcelArrays.readFixed(this, values, parcel -> parcel.readTypedObject(creator));
    }

    /** Writes the name of the value's class, then the value. */
    public void writeParcelable(@Nullable Parcelable value, int parcelableFlags) {
        ValueWriter.writeParcelable(this, value, parcelableFlags);
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    public <T extends Parcelable> @Nullable T readParcelable(@Nullable ClassLoader loader) {
        return (T) TypedValues.parcelable(this, Parcelable.class);
    }

    public <T> @Nullable T readParcelable(@Nullable ClassLoader loader, Class<T> type) {
        return TypedValues.parcelable(this, type, type);
    }

    /** Writes only the name of the value's class. */
    public void writeParcelableCreator(Parcelable value) {
        writeString(Creators.wireName(value.getClass()));
    }

    public Parcelable.@Nullable Creator<?> readParcelableCreator(@Nullable ClassLoader loader) {
        return TypedValues.creator(this, Object.class);
    }

    @SuppressWarnings("unchecked")
    public <T> Parcelable.@Nullable Creator<T> readParcelableCreator(@Nullable ClassLoader loader, Class<T> type) {
        return (Parcelable.Creator<T>) TypedValues.creator(this, type, type);
    }

    /** Writes each element as {@link #writeParcelable} does. */
    public <T extends Parcelable> void writeParcelableArray(@Nullable T @Nullable [] values, int parcelableFlags) {
        ParcelArrays.<T>write(this, values, (parcel, value) -> parcel.writeParcelable(value, parcelableFlags));
    }

    public @Nullable Parcelable @Nullable [] readParcelableArray(@Nullable ClassLoader loader) {
        return readParcelableArray(loader, Parcelable.class);
    }

    public <T> @Nullable T @Nullable [] readParcelableArray(@Nullable ClassLoader loader, Class<T> type) {
        return TypedValues.toArray(TypedValues.<T>parcelables(this, type, type), type);
    }

    /** Writes each element as {@link #writeParcelable} does. */
    public <T extends Parcelable> void writeParcelableList(@Nullable List<T> values, int parcelableFlags) {
        ParcelArrays.<T>write(this, values, (parcel, value) -> parcel.writeParcelable(value, parcelableFlags));
    }

    /** Reads into {@code values}, in place of what it held, and returns it. */
    @SuppressWarnings("unchecked")
    public <T extends Parcelable> List<T> readParcelableList(List<T> values, @Nullable ClassLoader loader) {
        return readParcelableList(values, loader, (Class<T>) Parcelable.class);
    }

    /** Reads into {@code values}, in place of what it held, and returns it. */
    public <T> List<T> readParcelableList(List<T> values, @Nullable ClassLoader loader, Class<? extends T> type) {
        List<@Nullable T> received = TypedValues.<T>parcelables(this, type, type);
        values.clear();
        if (received != null) values.addAll(received);
        return values;
    }

    /** Writes text. Received text that has Android's styles keeps them, if it goes to the release that it came from. */
    public void writeCharSequence(@Nullable CharSequence value) {
        TextCodec.write(this, value);
    }

    /** Reads text: a {@link String} unless it has styles. */
    public @Nullable CharSequence readCharSequence() {
        return ValueReader.run(this, Creators.OWN, _ -> TextCodec.read(this));
    }

    /**
     * Writes up to 64 MiB. The bytes go inline, since Android may take only ashmem in their place, and a host has none.
     * They travel in {@link SharedMemory} if the parcel would pass 1,000,000 bytes, or 600,000 for a socket. More than
     * 16 KiB also do if the format is of {@link Partition#HOST}, or the system property {@code jbinder.memfd} is true.
     */
    public void writeBlob(byte @Nullable [] bytes) {
        writeBlob(bytes, 0, bytes == null ? 0 : bytes.length);
    }

    public void writeBlob(byte @Nullable [] bytes, int offset, int length) {
        if (bytes == null) writeInt(-1);
        else Blobs.write(this, bytes, offset, length);
    }

    public byte @Nullable [] readBlob() {
        return Blobs.read(this);
    }

    /**
     * Writes a type tag, then the value: null, a boxed primitive, text, a binder, a parcelable, an {@link OpaqueValue},
     * or an array, list or map of those.
     */
    public void writeValue(@Nullable Object value) {
        ValueWriter.write(this, value);
    }

    /**
     * Reads a tagged value. A map's keys must not be lists, maps or bundles, and at most 256 of them may share a hash
     * code.
     */
    public @Nullable Object readValue(@Nullable ClassLoader loader) {
        return TypedValues.value(this);
    }

    /** Writes each element as {@link #writeValue} does. */
    public void writeArray(@Nullable Object @Nullable [] values) {
        writeList(values == null ? null : Arrays.asList(values));
    }

    public @Nullable Object @Nullable [] readArray(@Nullable ClassLoader loader) {
        return readArray(loader, Object.class);
    }

    public <T> @Nullable T @Nullable [] readArray(@Nullable ClassLoader loader, Class<T> type) {
        return TypedValues.toArray(TypedValues.<T>values(this, type, type), type);
    }

    /** Writes each element as {@link #writeValue} does. */
    public void writeList(@Nullable List<?> values) {
        ValueWriter.writeList(this, values);
    }

    /**
     * Reads AIDL's raw {@code List}, whose elements may be of classes that this side lacks. A parcelable that is neither
     * {@code expected} nor allowed becomes an {@link OpaqueValue}; before Android 13, where its end cannot be found, it is
     * an error.
     *
     * @param expected parcelable classes, each with a public static {@code CREATOR}. Android's {@code readArrayList(null)}
     *     also resolves to this method, and reads as it does with a class loader.
     */
    @SuppressWarnings("unchecked") // Android's result is raw, so ported code assigns it to any list.
    public <T> @Nullable ArrayList<@Nullable T> readArrayList(Class<?> @Nullable ... expected) {
        if (expected == null) return (ArrayList<@Nullable T>) TypedValues.values(this, Object.class);
        return (ArrayList<@Nullable T>) ValueReader.run(this, Creators.OWN.with(expected), ValueReader::list);
    }

    /** Takes no further argument on Android. As a variable-arity method it keeps a null loader from being ambiguous. */
    @SuppressWarnings("rawtypes")
    public @Nullable ArrayList readArrayList(@Nullable ClassLoader loader, Class<?>... expected) {
        return TypedValues.values(this, Object.class, expected);
    }

    public <T> @Nullable ArrayList<@Nullable T> readArrayList(@Nullable ClassLoader loader, Class<? extends T> type) {
        return TypedValues.<T>values(this, type, type);
    }

    /** Adds to what {@code values} holds, as on Android. */
    @SuppressWarnings("unchecked")
    public void readList(List<?> values, @Nullable ClassLoader loader) {
        List<@Nullable Object> received = TypedValues.values(this, Object.class);
        if (received != null) ((List<@Nullable Object>) values).addAll(received);
    }

    /** Adds to what {@code values} holds, as on Android. */
    public <T> void readList(List<? super T> values, @Nullable ClassLoader loader, Class<T> type) {
        List<@Nullable T> received = TypedValues.<T>values(this, type, type);
        if (received != null) values.addAll(received);
    }

    /** Writes each key and value as {@link #writeValue} does. */
    public void writeMap(@Nullable Map<?, ?> map) {
        ValueWriter.writeMap(this, map);
    }

    /** Reads AIDL's raw {@code Map} as {@link #readArrayList(Class...)} reads a list, and keeps its order. */
    @SuppressWarnings("unchecked") // Android's result is raw, so ported code assigns it to any map.
    public <K, V> @Nullable HashMap<@Nullable K, @Nullable V> readHashMap(Class<?> @Nullable ... expected) {
        HashMap<?, ?> map = expected == null
                ? TypedValues.map(this, Object.class, Object.class)
                : ValueReader.run(this, Creators.OWN.with(expected), ValueReader::map);
        return (HashMap<@Nullable K, @Nullable V>) map;
    }

    @SuppressWarnings("rawtypes")
    public @Nullable HashMap readHashMap(@Nullable ClassLoader loader, Class<?>... expected) {
        return TypedValues.map(this, Object.class, Object.class, expected);
    }

    public <K, V> @Nullable HashMap<K, V> readHashMap(
            @Nullable ClassLoader loader, Class<? extends K> keyType, Class<? extends V> valueType) {
        return TypedValues.map(this, keyType, valueType, keyType, valueType);
    }

    /** Adds to what {@code map} holds, as on Android. */
    @SuppressWarnings("unchecked")
    public void readMap(Map<?, ?> map, @Nullable ClassLoader loader) {
        Map<Object, Object> received = TypedValues.map(this, Object.class, Object.class);
        if (received != null) ((Map<Object, Object>) map).putAll(received);
    }

    /** Adds to what {@code map} holds, as on Android. */
    public <K, V> void readMap(
            Map<? super K, ? super V> map, @Nullable ClassLoader loader, Class<K> keyType, Class<V> valueType) {
        Map<K, V> received = readHashMap(loader, keyType, valueType);
        if (received != null) map.putAll(received);
    }

    /** Writes a bundle as hand-written parcelables do. AIDL uses {@link #writeTypedObject}. */
    public void writeBundle(@Nullable Bundle bundle) {
        ValueWriter.writeBundle(this, bundle);
    }

    /** Its parcelables are read once their classes are named: see {@link Bundle#expect}. */
    public @Nullable Bundle readBundle() {
        return ValueReader.run(this, Creators.OWN, reader -> reader.bundle(new Bundle()));
    }

    public @Nullable Bundle readBundle(@Nullable ClassLoader loader) {
        Bundle bundle = readBundle();
        if (bundle != null) bundle.setClassLoader(loader);
        return bundle;
    }

    public void writePersistableBundle(@Nullable PersistableBundle bundle) {
        ValueWriter.writeBundle(this, bundle);
    }

    public @Nullable PersistableBundle readPersistableBundle() {
        return ValueReader.run(this, Creators.OWN, reader -> reader.bundle(new PersistableBundle()));
    }

    public @Nullable PersistableBundle readPersistableBundle(@Nullable ClassLoader loader) {
        return readPersistableBundle();
    }

    ParcelLayout layout() {
        return payload.format.layout();
    }

    /** Bytes with no length in front. */
    void writeRaw(byte[] bytes, int offset, int length) {
        payload.putArray(bytes, offset, length, JAVA_BYTE);
    }

    byte[] readRaw(int length) {
        payload.requireRoom(length, Byte.BYTES, "byte array");
        byte[] bytes = new byte[length];
        payload.takeArray(bytes, length, JAVA_BYTE);
        return bytes;
    }

    <T> T readNested(Parcelable.Creator<T> creator) {
        enterNested();
        try {
            return creator.createFromParcel(this);
        } finally {
            leaveNested();
        }
    }

    void writeNested(Parcelable value, int parcelableFlags) {
        enterNested();
        try {
            value.writeToParcel(this, parcelableFlags);
        } finally {
            leaveNested();
        }
    }

    private <T extends IInterface> @Nullable T readInterface(Function<IBinder, @Nullable T> asInterface) {
        IBinder binder = readStrongBinder();
        return binder == null ? null : asInterface.apply(binder);
    }

    void uses(FormatAspect aspect) {
        payload.aspects |= aspect.bit;
    }

    void enterNested() {
        if (depth >= MAX_DEPTH) throw new BadParcelableException("Values are nested more than " + MAX_DEPTH + " deep");
        depth++;
    }

    void leaveNested() {
        depth--;
    }
}
