package io.jbinder.cli.services;

import io.jbinder.BadParcelableException;
import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.ServiceSpecificException;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import org.jspecify.annotations.Nullable;

/** How a call can go wrong after it was delivered. */
public final class Reply {
    private static final int LAST_EXCEPTION_CODE = -9;
    private static final int APP_OPS_HEADER = -127;

    private Reply() {}

    /** An exception that a service sent. {@code errorCode} is that of a ServiceSpecificException. */
    public record Thrown(
            String type, @Nullable String message, @Nullable Integer errorCode) {
        public static Thrown of(RuntimeException e) {
            Integer code = e instanceof ServiceSpecificException specific ? Integer.valueOf(specific.errorCode) : null;
            return new Thrown(e.getClass().getSimpleName(), e.getMessage(), code);
        }

        public Failure failure(String service) {
            return new Failure(
                    Exit.SERVICE,
                    Text.line("Service '" + service + "' threw " + type + (errorCode == null ? "" : " " + errorCode)
                            + (message == null || message.isEmpty() ? "" : ": " + message)));
        }
    }

    /** Tells a service's SecurityException, say, from one of the manager's or of ours. */
    static RuntimeException thrownBy(String service, RuntimeException e) {
        return e instanceof BinderException ? e : Thrown.of(e).failure(service);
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

    /** The exception in a reply that need not be AIDL's, where -1 may as well be a plain result. */
    public static @Nullable Thrown guessException(Parcel reply) {
        int code;
        try {
            reply.setDataPosition(0);
            code = reply.readInt();
        } catch (BadParcelableException e) {
            return null;
        }
        if (code != APP_OPS_HEADER && (code >= 0 || code < LAST_EXCEPTION_CODE)) return null;
        try {
            reply.setDataPosition(0);
            reply.readException();
            return null;
        } catch (BadParcelableException e) {
            // Either the service sent that very exception, and the reply has been read whole, or it is none.
            return code == -2 && reply.dataSize() > Integer.BYTES && reply.dataAvail() == 0 ? Thrown.of(e) : null;
        } catch (RuntimeException e) {
            return Thrown.of(e);
        }
    }
}
