package io.jbinder.servicemanager;

import io.jbinder.RemoteException;
import io.jbinder.hidl.HwParcel;
import io.jbinder.hidl.IHwBinder;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** {@link Peers} in HIDL's types and encoding. */
final class HwPeers {
    private HwPeers() {}

    static @Nullable Runnable linkToDeath(IHwBinder binder, Runnable recipient) {
        IHwBinder.DeathRecipient link = _ -> recipient.run();
        if (!binder.linkToDeath(link, 0)) return null;
        return () -> binder.unlinkToDeath(link);
    }

    static void onRegistration(IHwBinder callback, HwName name, boolean preexisting) {
        send(callback, "android.hidl.manager@1.0::IServiceNotification", request -> {
            request.writeString(name.fq());
            request.writeString(name.instance());
            request.writeBool(preexisting);
        });
    }

    static void onClients(IHwBinder callback, IHwBinder service, boolean hasClients) {
        send(callback, "android.hidl.manager@1.2::IClientCallback", request -> {
            request.writeStrongBinder(service);
            request.writeBool(hasClients);
        });
    }

    private static void send(IHwBinder callback, String token, Consumer<HwParcel> arguments) {
        try (HwParcel request = new HwParcel()) {
            request.writeInterfaceToken(token);
            arguments.accept(request);
            callback.transact(1, request, null, IHwBinder.FLAG_ONEWAY);
        } catch (RemoteException | SecurityException deadOrFull) {
            // Its death notice removes a dead one.
        }
    }
}
