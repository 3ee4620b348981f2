package io.jbinder;

import org.jspecify.annotations.Nullable;

/** A call failed on its way, as opposed to an exception that the service threw. */
public class RemoteException extends Exception {
    private static final long serialVersionUID = 1;

    private @Nullable String call;

    public RemoteException() {}

    public RemoteException(@Nullable String message) {
        super(message);
    }

    public RemoteException(@Nullable String message, @Nullable Throwable cause) {
        super(message, cause);
    }

    /** Puts the name of the call that failed before the message, and returns this exception. Proxies do that. */
    public final RemoteException inCall(String name) {
        call = name;
        return this;
    }

    @Override
    public @Nullable String getMessage() {
        return call == null ? super.getMessage() : call + ": " + super.getMessage();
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
