package io.jbinder.cli.services;

import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import io.jbinder.invoke.Thrown;

/** How a call can go wrong after it was delivered. */
public final class Reply {
    private Reply() {}

    public static Failure failure(String service, Thrown thrown) {
        String message = thrown.message();
        return new Failure(
                Exit.SERVICE,
                Text.line("Service '" + service + "' threw " + thrown.type()
                        + (thrown.errorCode() == null ? "" : " " + thrown.errorCode())
                        + (message == null || message.isEmpty() ? "" : ": " + message)));
    }

    /** Tells a service's SecurityException, say, from one of the manager's or of ours. */
    static RuntimeException thrownBy(String service, RuntimeException e) {
        return e instanceof BinderException ? e : failure(service, Thrown.of(e));
    }

    public static void transact(IBinder service, int code, Parcel data, Parcel reply, int flags)
            throws RemoteException {
        if (!service.transact(code, data, reply, flags)) {
            throw new Failure(
                    Exit.SERVICE,
                    "The service has no method with code " + Integer.toUnsignedString(code)
                            + " (UNKNOWN_TRANSACTION).");
        }
    }
}
