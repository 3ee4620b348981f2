package io.jbinder.invoke;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import io.jbinder.ServiceSpecificException;
import org.jspecify.annotations.Nullable;

/**
 * An exception that a service sent.
 *
 * @param type the simple name of its class
 * @param errorCode that of a {@link ServiceSpecificException}
 */
public record Thrown(
        String type, @Nullable String message, @Nullable Integer errorCode) {
    private static final int BAD_PARCELABLE = -2;
    private static final int LAST_EXCEPTION_CODE = -9;
    private static final int APP_OPS_HEADER = -127;

    public static Thrown of(RuntimeException e) {
        Integer code = e instanceof ServiceSpecificException specific ? Integer.valueOf(specific.errorCode) : null;
        return new Thrown(e.getClass().getSimpleName(), e.getMessage(), code);
    }

    /**
     * Reads the header of an AIDL reply. Returns null if it holds no exception, and the result follows.
     *
     * @throws BadParcelableException if there is no such header
     */
    public static @Nullable Thrown read(Parcel reply) {
        try {
            reply.readException();
            return null;
        } catch (RuntimeException e) {
            if (e instanceof BadParcelableException && guess(reply) == null) throw e;
            return of(e);
        }
    }

    /** The exception in a reply that need not be AIDL's, where -1 may as well be a plain result. */
    public static @Nullable Thrown guess(Parcel reply) {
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
            return code == BAD_PARCELABLE && reply.dataSize() > Integer.BYTES && reply.dataAvail() == 0 ? of(e) : null;
        } catch (RuntimeException e) {
            return of(e);
        }
    }
}
