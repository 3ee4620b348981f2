package io.jbinder;

import org.jspecify.annotations.Nullable;

/** A call failed on its way, as opposed to an exception that the service threw. */
public class RemoteException extends Exception {
    private static final long serialVersionUID = 1;

    public RemoteException() {}

    public RemoteException(@Nullable String message) {
        super(message);
    }

    public RemoteException(@Nullable String message, @Nullable Throwable cause) {
        super(message, cause);
    }

    /** Throws this exception as the cause of an unchecked one. The return type is for {@code throw e.rethrow...()}. */
    public RuntimeException rethrowAsRuntimeException() {
        throw new RuntimeException(this);
    }

    /** Android's name for {@link #rethrowAsRuntimeException} in the client of a system service. */
    public RuntimeException rethrowFromSystemServer() {
        return rethrowAsRuntimeException();
    }
}
