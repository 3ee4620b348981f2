package io.jbinder;

import io.jbinder.BinderException.Reason;

/** The ways in which talking to a service manager fails, each with its remedy. */
final class ManagerErrors {
    private static final String OVERRIDE = "JBINDER_ANDROID, --android or ProcessState.Builder.format";

    private ManagerErrors() {}

    static RuntimeException of(BinderDevice process, RemoteException cause) {
        if (cause instanceof DeadObjectException && !(process instanceof ProcessState)) {
            // Only the transport knows why a device elsewhere has gone, and what helps.
            Reason reason = process.isClosed() ? Reason.NO_DEVICE : Reason.NO_MANAGER;
            return new BinderException(reason, String.valueOf(cause.getMessage()), cause);
        }
        if (process.isClosed()) {
            return new IllegalStateException(process + " is closed", cause);
        }
        String manager = "service manager on " + process.name();
        if (cause instanceof DeadObjectException) {
            return new BinderException(
                    Reason.NO_MANAGER,
                    "No service manager runs on " + process.name()
                            + ". Wait for Android if the device is its own, as with Waydroid. Otherwise start one with:"
                            + " jbinder servicemanager --device " + process.name(),
                    cause);
        }
        if (cause instanceof TransactionTimeoutException) {
            return new BinderException(
                    Reason.TIMED_OUT, "The " + manager + " did not answer in time. Is its process stopped?", cause);
        }
        return new BinderException(Reason.OTHER, "A call to the " + manager + " failed: " + cause.getMessage(), cause);
    }

    /** Before Android 14 the manager does not say that this is why it refuses. */
    static IllegalArgumentException undeclared(IllegalArgumentException refusal) {
        return new IllegalArgumentException(refusal.getMessage() + ". The service is @VintfStability, and Android takes"
                + " those only if a VINTF manifest declares them. To do without, first call its"
                + " forceDowngradeToSystemStability() or forceDowngradeToVendorStability().");
    }

    static BinderException unknown(BinderDevice process, String evidence) {
        return new BinderException(
                Reason.UNKNOWN_MANAGER,
                "The service manager on " + process.name() + " is of no known Android release: " + evidence
                        + ". If you know the release, set it with " + OVERRIDE + ".");
    }

    static BinderException misconfigured(BinderDevice process, WireFormat format, String evidence) {
        return new BinderException(
                Reason.UNKNOWN_MANAGER,
                "The service manager on " + process.name() + " does not speak Android " + format + ", which was set"
                        + " with " + OVERRIDE + ": " + evidence + ". Correct the setting, or remove it to have the"
                        + " release detected.");
    }
}
