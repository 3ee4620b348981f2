package io.jbinder.socket;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One side of a new connection does not accept who the other is. */
final class NotTrustedException extends IOException {
    private static final long serialVersionUID = 1;

    /** The message may quote the names in a peer's certificate. */
    NotTrustedException(String message, @Nullable Throwable cause) {
        super(Addresses.printable(message), cause);
    }
}
