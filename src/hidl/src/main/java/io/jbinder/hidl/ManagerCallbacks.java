package io.jbinder.hidl;

import io.jbinder.hidl.HwServiceManager.ClientCallback;
import io.jbinder.hidl.HwServiceManager.Notification;
import java.util.function.Consumer;

/** The objects that the manager calls back. Each has one method, which is one-way. */
final class ManagerCallbacks extends HwBinder {
    private final String name;
    private final Consumer<HwParcel> method;

    private ManagerCallbacks(String name, Consumer<HwParcel> method) {
        super(name);
        this.name = name;
        this.method = method;
    }

    static HwBinder ofNotification(Notification listener) {
        return new ManagerCallbacks(
                "android.hidl.manager@1.0::IServiceNotification",
                request -> listener.onRegistration(request.readString(), request.readString(), request.readBool()));
    }

    static HwBinder ofClientCallback(ClientCallback listener) {
        return new ManagerCallbacks("android.hidl.manager@1.2::IClientCallback", request -> {
            IHwBinder service = request.readStrongBinder();
            if (service != null) listener.onClients(service, request.readBool());
        });
    }

    @Override
    protected void onTransact(int code, HwParcel request, HwParcel reply, int flags) {
        if (code != 1) return;
        request.enforceInterface(name);
        method.accept(request);
    }
}
