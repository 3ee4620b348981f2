package android.os;

import java.io.FileDescriptor;
import org.jspecify.annotations.Nullable;

public final class Parcel {
    public static native Parcel obtain();

    public native void recycle();

    public native int dataSize();

    public native int dataPosition();

    public native void setDataPosition(int position);

    public native byte[] marshall();

    public native void unmarshall(byte[] data, int offset, int length);

    public native void appendFrom(Parcel source, int offset, int length);

    public native void writeInt(int value);

    public native void writeStrongBinder(@Nullable IBinder binder);

    public native @Nullable IBinder readStrongBinder();

    public native void writeFileDescriptor(FileDescriptor fd);

    public native @Nullable ParcelFileDescriptor readFileDescriptor();
}
