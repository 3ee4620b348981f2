package android.os;

public class Binder implements IBinder {
    public static native int getCallingPid();

    public static native int getCallingUid();

    public static native void flushPendingCommands();

    public final native void markVintfStability();

    public final native void setExtension(IBinder extension);

    protected native boolean onTransact(int code, Parcel data, Parcel reply, int flags);

    @Override
    public native boolean transact(int code, Parcel data, Parcel reply, int flags);

    @Override
    public native boolean isBinderAlive();

    @Override
    public native void linkToDeath(DeathRecipient recipient, int flags);

    @Override
    public native boolean unlinkToDeath(DeathRecipient recipient, int flags);
}
