package io.jbinder.servicemanager;

import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.WireFormat;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the servicemanager does with other processes' binders. Its calls are one-way, so no peer can hold it up. */
record Peers(WireFormat format) {
    static @Nullable Runnable linkToDeath(IBinder binder, Runnable recipient) {
        IBinder.DeathRecipient link = recipient::run;
        try {
            binder.linkToDeath(link, 0);
            return () -> binder.unlinkToDeath(link, 0);
        } catch (RemoteException dead) {
            return null;
        }
    }

    void onRegistration(IBinder callback, Service service) {
        send(callback, "android.os.IServiceCallback", data -> {
            data.writeString(service.name());
            data.writeStrongBinder(service.binder());
        });
    }

    void onClients(IBinder callback, IBinder service, boolean hasClients) {
        send(callback, "android.os.IClientCallback", data -> {
            data.writeStrongBinder(service);
            data.writeBoolean(hasClients);
        });
    }

    private void send(IBinder callback, String descriptor, Consumer<Parcel> arguments) {
        try (Parcel data = Parcel.obtain(format)) {
            data.writeInterfaceToken(descriptor);
            arguments.accept(data);
            callback.transact(IBinder.FIRST_CALL_TRANSACTION, data, null, IBinder.FLAG_ONEWAY);
        } catch (RemoteException | SecurityException deadOrFull) {
            // A dead peer is removed by its death notice; one that does not read its calls misses this one.
        }
    }
}
