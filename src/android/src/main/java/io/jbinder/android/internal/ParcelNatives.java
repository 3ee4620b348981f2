package io.jbinder.android.internal;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import java.io.FileDescriptor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The natives of {@code android.os.Parcel}. Where core throws at a read of what is not there, these answer zero or null
 * as Android's do, because framework code counts on it.
 */
final class ParcelNatives {
    private static final int OK = 0;
    private static final int INLINE_BLOB = 0;

    private final Framework framework;
    private final ParcelTable parcels = new ParcelTable();

    ParcelNatives(Framework framework) {
        this.framework = framework;
    }

    /** A pointer to one of core's parcels, good until {@link #nativeDestroy}. */
    long borrow(Parcel parcel, boolean received) {
        return parcels.add(new NativeParcel(framework, parcel, received));
    }

    NativeParcel behind(Object androidParcel) {
        return at((Long) framework.reflection.get("android/os/Parcel.mNativePtr:J", androidParcel));
    }

    long nativeCreate() {
        return parcels.add(new NativeParcel(framework));
    }

    void obtained(long pointer) {
        at(pointer).open();
    }

    void nativeFreeBuffer(long pointer) {
        at(pointer).free();
    }

    void nativeDestroy(long pointer) {
        NativeParcel gone = parcels.remove(pointer);
        if (gone != null) gone.free();
    }

    void nativeMarkForBinder(long pointer, Object binder) {
        if (framework.reflection.type("android/os/BinderProxy").isInstance(binder)) {
            at(pointer).markFor(framework.binders.remote(binder).binder);
        }
    }

    boolean nativeIsForRpc(long pointer) {
        return in(pointer).isForRpc();
    }

    void nativeMarkSensitive(long pointer) {
        in(pointer).markSensitive();
    }

    @NativeAliases("nativeDataCapacity")
    int nativeDataSize(long pointer) {
        return in(pointer).dataSize();
    }

    int nativeDataAvail(long pointer) {
        return in(pointer).dataAvail();
    }

    int nativeDataPosition(long pointer) {
        return in(pointer).dataPosition();
    }

    void nativeSetDataSize(long pointer, int size) {
        out(pointer).setDataSize(size);
    }

    void nativeSetDataPosition(long pointer, int position) {
        try {
            in(pointer).setDataPosition(position);
        } catch (BadParcelableException e) {
            throw framework.errors.raise(e);
        }
    }

    boolean nativePushAllowFds(long pointer, boolean allow) {
        NativeParcel parcel = at(pointer);
        boolean before = parcel.allowsDescriptors;
        parcel.allowsDescriptors &= allow;
        return before;
    }

    void nativeRestoreAllowFds(long pointer, boolean before) {
        at(pointer).allowsDescriptors = before;
    }

    int nativeWriteInt(long pointer, int value) {
        out(pointer).writeInt(value);
        return OK;
    }

    int nativeWriteLong(long pointer, long value) {
        out(pointer).writeLong(value);
        return OK;
    }

    int nativeWriteFloat(long pointer, float value) {
        return nativeWriteInt(pointer, Float.floatToRawIntBits(value));
    }

    int nativeWriteDouble(long pointer, double value) {
        return nativeWriteLong(pointer, Double.doubleToRawLongBits(value));
    }

    void nativeWriteString8(long pointer, @Nullable String value) {
        out(pointer).writeString8(value);
    }

    void nativeWriteString16(long pointer, @Nullable String value) {
        out(pointer).writeString(value);
    }

    void nativeWriteByteArray(long pointer, byte[] bytes, int offset, int length) {
        out(pointer).writeByteArray(bytes, offset, length);
    }

    void nativeWriteBlob(long pointer, byte[] bytes, int offset, int length) {
        if (at(pointer).allowsDescriptors) {
            out(pointer).writeBlob(bytes, offset, length);
            return;
        }
        out(pointer).writeInt(length);
        out(pointer).writeInt(INLINE_BLOB);
        at(pointer).writeRaw(Arrays.copyOfRange(bytes, offset, offset + length));
    }

    void nativeWriteStrongBinder(long pointer, @Nullable Object binder) {
        out(pointer).writeStrongBinder(framework.binders.fromAndroid(binder));
    }

    void nativeWriteFileDescriptor(long pointer, FileDescriptor descriptor) {
        at(pointer).requireDescriptorsAllowed();
        try (ParcelFileDescriptor copy = Descriptors.duplicate(descriptor)) {
            out(pointer).writeFileDescriptor(copy);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void nativeWriteInterfaceToken(long pointer, String descriptor) {
        out(pointer).writeInterfaceToken(descriptor);
    }

    void nativeEnforceInterface(long pointer, String descriptor) {
        in(pointer).enforceInterface(descriptor);
    }

    int nativeReadInt(long pointer) {
        try {
            return in(pointer).readInt();
        } catch (BadParcelableException absent) {
            return 0;
        }
    }

    long nativeReadLong(long pointer) {
        try {
            return in(pointer).readLong();
        } catch (BadParcelableException absent) {
            return 0;
        }
    }

    float nativeReadFloat(long pointer) {
        return Float.intBitsToFloat(nativeReadInt(pointer));
    }

    double nativeReadDouble(long pointer) {
        return Double.longBitsToDouble(nativeReadLong(pointer));
    }

    @Nullable
    String nativeReadString8(long pointer) {
        return orNull(pointer, Parcel::readString8);
    }

    @Nullable
    String nativeReadString16(long pointer) {
        return orNull(pointer, Parcel::readString);
    }

    byte @Nullable [] nativeCreateByteArray(long pointer) {
        return orNull(pointer, Parcel::createByteArray);
    }

    boolean nativeReadByteArray(long pointer, byte @Nullable [] target, int length) {
        byte[] bytes = target == null ? null : nativeCreateByteArray(pointer);
        if (bytes == null || bytes.length != length) return false;
        System.arraycopy(bytes, 0, target, 0, length);
        return true;
    }

    byte @Nullable [] nativeReadBlob(long pointer) {
        return orNull(pointer, Parcel::readBlob);
    }

    @Nullable
    Object nativeReadStrongBinder(long pointer) {
        return framework.binders.toAndroid(orNull(pointer, Parcel::readStrongBinder));
    }

    @Nullable
    FileDescriptor nativeReadFileDescriptor(long pointer) {
        try (ParcelFileDescriptor shared = orNull(pointer, Parcel::readFileDescriptor)) {
            if (shared == null) return null;
            int end = in(pointer).dataPosition();
            FileDescriptor descriptor = Descriptors.adopt(shared.dup());
            at(pointer).opened(end, () -> Descriptors.close(descriptor));
            return descriptor;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void closeReadDescriptors(NativeParcel parcel) {
        parcel.closeReadDescriptors();
    }

    byte[] nativeMarshall(long pointer) {
        return in(pointer).marshall();
    }

    int nativeMarshallArray(long pointer, byte[] target, int offset, int room) {
        return nativeMarshallBuffer(pointer, ByteBuffer.wrap(target), offset, room);
    }

    int nativeMarshallBuffer(long pointer, ByteBuffer target, int offset, int room) {
        byte[] bytes = nativeMarshall(pointer);
        target.slice(offset, room).put(bytes);
        return bytes.length;
    }

    void nativeUnmarshall(long pointer, byte[] bytes, int offset, int length) {
        out(pointer).unmarshall(bytes, offset, length);
    }

    void nativeUnmarshallBuffer(long pointer, ByteBuffer source, int offset, int length) {
        byte[] bytes = new byte[length];
        source.get(offset, bytes);
        nativeUnmarshall(pointer, bytes, 0, length);
    }

    void nativeAppendFrom(long pointer, long source, int offset, int length) {
        if (length == 0) return;
        try {
            boolean hasDescriptors = in(source).hasFileDescriptors(offset, length);
            if (hasDescriptors) at(pointer).requireDescriptorsAllowed();
            out(pointer).appendFrom(in(source), offset, length);
            if (hasDescriptors) at(pointer).noteCopyOf(at(source), offset + length);
        } catch (BadParcelableException | IndexOutOfBoundsException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    int nativeCompareData(long one, long other) {
        int sizes = Integer.compare(nativeDataSize(one), nativeDataSize(other));
        if (sizes != 0) return sizes;
        return nativeCompareDataInRange(one, 0, other, 0, nativeDataSize(one)) ? 0 : Long.compare(one, other);
    }

    /** Ranges that hold a binder or descriptor count as different. */
    boolean nativeCompareDataInRange(long one, int offset, long other, int otherOffset, int length) {
        byte[] bytes = at(one).plainBytes(offset, length);
        return bytes != null && Arrays.equals(bytes, at(other).plainBytes(otherOffset, length));
    }

    boolean nativeHasFileDescriptors(long pointer) {
        return in(pointer).hasFileDescriptors();
    }

    boolean nativeHasFileDescriptorsInRange(long pointer, int offset, int length) {
        return in(pointer).hasFileDescriptors(offset, length);
    }

    boolean nativeHasBinders(long pointer) {
        return nativeHasBindersInRange(pointer, 0, nativeDataSize(pointer));
    }

    boolean nativeHasBindersInRange(long pointer, int offset, int length) {
        return in(pointer).hasBinders(offset, length);
    }

    long getGlobalAllocCount() {
        return parcels.size();
    }

    private <T> @Nullable T orNull(long pointer, Function<Parcel, @Nullable T> read) {
        try {
            return read.apply(in(pointer));
        } catch (BadParcelableException absent) {
            return null;
        }
    }

    private Parcel in(long pointer) {
        return at(pointer).parcel();
    }

    private Parcel out(long pointer) {
        return at(pointer).writable();
    }

    private NativeParcel at(long pointer) {
        return parcels.at(pointer);
    }
}
