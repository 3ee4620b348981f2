package io.jbinder.servicemanager;

import io.jbinder.BadParcelableException;
import io.jbinder.Binder;
import io.jbinder.BinderStatusException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The object on handle 0: turns one dialect's requests into calls on the registry. */
abstract class Protocol extends Binder {
    static final String DESCRIPTOR = "android.os.IServiceManager";

    final Registry registry;
    private final List<IBinder> received = new ArrayList<>();

    Protocol(Registry registry) {
        super(DESCRIPTOR);
        this.registry = registry;
    }

    /** Answers one request with a code that the dialect knows. */
    abstract void answer(int code, Parcel data, Parcel reply, int uid, int pid) throws BinderStatusException;

    final void serve(int code, Parcel data, Parcel reply) throws BinderStatusException {
        synchronized (registry) {
            try {
                answer(code, data, reply, getCallingUid(), getCallingPid());
            } finally {
                while (!received.isEmpty()) {
                    received.removeLast().releaseProxy();
                }
            }
        }
    }

    /** Reads a binder that is released at the end of the request, and then lasts only if the registry has linked to it. */
    final @Nullable IBinder readBinder(Parcel data) {
        IBinder binder = data.readStrongBinder();
        if (binder != null) {
            received.add(binder);
        }
        return binder;
    }

    static void readToken(Parcel data, int failure) throws BinderStatusException {
        try {
            data.enforceInterface(DESCRIPTOR);
        } catch (SecurityException | BadParcelableException e) {
            throw new BinderStatusException(failure);
        }
    }
}
