package io.jbinder.android.internal;

import io.jbinder.Parcel;

/** One of core's parcels as an {@code android.os.Parcel}, until this is closed. They share their position. */
public final class LentParcel implements AutoCloseable {
    private static final ClassValue<Framework> OWNERS = new ClassValue<>() {
        @Override
        protected Framework computeValue(Class<?> parcel) {
            return Framework.of(parcel);
        }
    };

    private final Framework framework;
    private final long pointer;
    private final Object android;

    private LentParcel(Framework framework, Parcel parcel, boolean received) {
        this.framework = framework;
        pointer = framework.parcels.borrow(parcel, received);
        android = framework.reflection.get("android/os/Parcel::obtain(J)Landroid/os/Parcel;", pointer);
    }

    /** The descriptors that are read from it are closed with it. */
    public static LentParcel toRead(Framework framework, Parcel parcel) {
        return new LentParcel(framework, parcel, true);
    }

    public static LentParcel toWrite(Framework framework, Parcel parcel) {
        return new LentParcel(framework, parcel, false);
    }

    /** The way back, for any {@code android.os.Parcel}. */
    public static Parcel behind(Object android) {
        return OWNERS.get(android.getClass()).parcels.behind(android).parcel();
    }

    public Object android() {
        return android;
    }

    @Override
    public void close() {
        framework.parcels.behind(android).closeReadDescriptors();
        framework.reflection.call("android/os/Parcel.recycle()V", android);
        framework.parcels.nativeDestroy(pointer);
    }
}
