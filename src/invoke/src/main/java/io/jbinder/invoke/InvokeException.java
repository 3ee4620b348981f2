package io.jbinder.invoke;

import org.jspecify.annotations.Nullable;

/** A call by name that cannot be made, or whose reply cannot be shown. */
public final class InvokeException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Who is at fault. */
    public enum Reason {
        /** The method is unknown, or an argument does not fit it. Nothing was sent. */
        USAGE,
        /** A file is missing or has errors, or the files do not fit the device. */
        INPUT,
        /** The service names no interface, or lacks the method. */
        SERVICE
    }

    private final Reason reason;
    private final String summary;
    private final String details;

    public InvokeException(Reason reason, String summary) {
        this(reason, summary, "", null);
    }

    public InvokeException(Reason reason, String summary, String details, @Nullable Throwable cause) {
        super(details.isEmpty() ? summary : summary + "\n" + details, cause);
        this.reason = reason;
        this.summary = summary;
        this.details = details;
    }

    public Reason reason() {
        return reason;
    }

    /** The start of the message. It may quote a peer, so escape it for a terminal. */
    public String summary() {
        return summary;
    }

    /** The further lines of the message, such as the AIDL compiler's errors; often empty. */
    public String details() {
        return details;
    }
}
