package io.jbinder.hidl;

import io.jbinder.RemoteException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A two-way call of a method that the library itself knows. */
final class Call {
    static final Consumer<HwParcel> NO_ARGUMENTS = _ -> {};

    private Call() {}

    static <T extends @Nullable Object> T to(
            IHwBinder target, String token, int code, Consumer<HwParcel> arguments, Function<HwParcel, T> result)
            throws RemoteException {
        try (HwParcel request = new HwParcel();
                HwParcel reply = new HwParcel()) {
            request.writeInterfaceToken(token);
            arguments.accept(request);
            target.transact(code, request, reply, 0);
            reply.verifySuccess();
            return result.apply(reply);
        }
    }
}
