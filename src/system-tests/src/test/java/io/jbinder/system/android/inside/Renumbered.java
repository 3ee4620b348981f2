package io.jbinder.system.android.inside;

import android.content.ContentProviderNative;
import android.os.IBinder;
import android.os.IPowerManager;
import android.os.Parcel;
import android.os.RemoteException;
import android.os.ServiceManager;
import java.util.List;

/** A program that knows nothing of the device's codes. */
public final class Renumbered {
    private Renumbered() {}

    public static void main(String[] args) throws RemoteException {
        askPower(ServiceManager.getService("power"));
    }

    public static IBinder findPower() {
        return ServiceManager.checkService("power");
    }

    public static void askProvider(IBinder provider) throws RemoteException {
        ContentProviderNative.asInterface(provider).createCancellationSignal();
    }

    public static void askPower(IBinder power) throws RemoteException {
        IPowerManager.Stub.asInterface(power).isInteractive();
    }

    public static void reboot(IBinder power) throws RemoteException {
        IPowerManager.Stub.asInterface(power).reboot(false, "test", false);
    }

    public static void transactByHand(IBinder power, int code) throws RemoteException {
        Parcel data = Parcel.obtain();
        data.writeInterfaceToken("android.os.IPowerManager");
        Parcel reply = Parcel.obtain();
        power.transact(code, data, reply, 0);
        reply.recycle();
    }

    /** A stub that notes the name of each method that runs. */
    public static IBinder servePower(List<String> methods) throws ReflectiveOperationException {
        return Stubs.implement(IPowerManager.class, (method, _) -> methods.add(method));
    }
}
