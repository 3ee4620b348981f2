package io.jbinder;

import org.jspecify.annotations.Nullable;

/** The host, device, service manager or socket server is not as needed. The message gives the cause and the remedy. */
public final class BinderException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The kinds of cause. Later versions may add more. */
    public enum Reason {
        /** The kernel has no binder driver, or has not loaded it. */
        NO_DRIVER,
        /** There is a driver, but no binder device at that path. */
        NO_DEVICE,
        /** This user may not do that. */
        NO_PERMISSION,
        /** The driver speaks another protocol than 8. */
        WRONG_VERSION,
        /** No service manager runs on the device. */
        NO_MANAGER,
        /** The device already has a service manager. */
        MANAGER_RUNNING,
        /** The service manager matches no known release. */
        UNKNOWN_MANAGER,
        /** The kernel or the manager lacks the feature. */
        UNSUPPORTED,
        /** It was not done in the time allowed. */
        TIMED_OUT,
        /** No server listens at the socket's address. It may not have started yet. */
        NO_SERVER,
        /** We refused the certificate or uid of the socket's server, or it refused our certificate. */
        NOT_TRUSTED,
        /** None of the above. */
        OTHER
    }

    private final Reason reason;

    public BinderException(Reason reason, String message) {
        this(reason, message, null);
    }

    public BinderException(Reason reason, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
