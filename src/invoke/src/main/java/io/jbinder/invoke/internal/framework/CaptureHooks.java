package io.jbinder.invoke.internal.framework;

import io.jbinder.Parcel;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.LentParcel;
import io.jbinder.invoke.internal.parcel.CapturedBinder;
import io.jbinder.invoke.internal.parcel.Malformed;
import org.jspecify.annotations.Nullable;

/** What {@link CaptureRewriter} makes the framework's classes call. Each parameter "parcel" is one of Android's. */
@SuppressWarnings("DoNotCallSuggester") // Only rewritten code calls them.
public final class CaptureHooks {
    /** No transaction has room for more elements. */
    private static final int LARGEST_SIZE = 1 << 20;

    private CaptureHooks() {}

    public static void loadClass() {
        throw new Malformed("It names a class, which is not loaded for traced bytes");
    }

    public static void findService() {
        throw new Malformed("Its class asks for a service");
    }

    public static int size(int size) {
        if (size > LARGEST_SIZE) throw new Malformed("It claims " + size + " elements");
        return size;
    }

    public static int log(int buffer, int priority, @Nullable String tag, @Nullable String message) {
        return 0;
    }

    public static int nativeReadInt(Object parcel) {
        return behind(parcel).readInt();
    }

    public static long nativeReadLong(Object parcel) {
        return behind(parcel).readLong();
    }

    public static float nativeReadFloat(Object parcel) {
        return behind(parcel).readFloat();
    }

    public static double nativeReadDouble(Object parcel) {
        return behind(parcel).readDouble();
    }

    public static @Nullable Object nativeReadString8(Object parcel) {
        return behind(parcel).readString8();
    }

    public static @Nullable Object nativeReadString16(Object parcel) {
        return behind(parcel).readString();
    }

    public static @Nullable Object nativeCreateByteArray(Object parcel) {
        return behind(parcel).createByteArray();
    }

    public static @Nullable Object nativeReadBlob(Object parcel) {
        return behind(parcel).readBlob();
    }

    public static @Nullable Object nativeReadStrongBinder(Object parcel) {
        return Framework.of(parcel.getClass()).binders.toAndroid(CapturedBinder.read(behind(parcel), null));
    }

    public static Object nativeReadFileDescriptor(Object parcel) {
        throw new Malformed("It holds a file descriptor");
    }

    private static Parcel behind(Object parcel) {
        return LentParcel.behind(parcel);
    }
}
