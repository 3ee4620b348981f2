package io.jbinder.system.android;

import io.jbinder.Binder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A service that notes the code of each call, and answers it with no exception and a zero. Holding its lock stalls it. */
final class Recorder extends Binder {
    final List<Integer> codes = new CopyOnWriteArrayList<>();

    Recorder(String descriptor) {
        super(descriptor);
    }

    @Override
    protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
        if (code > LAST_CALL_TRANSACTION) return super.onTransact(code, data, reply, flags);
        synchronized (this) {
            codes.add(code);
        }
        reply.writeNoException();
        reply.writeInt(0);
        return true;
    }
}
