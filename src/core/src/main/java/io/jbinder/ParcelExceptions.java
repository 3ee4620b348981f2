package io.jbinder;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The status at the start of a reply. */
final class ParcelExceptions {
    private static final int SECURITY = -1;
    private static final int BAD_PARCELABLE = -2;
    private static final int ILLEGAL_ARGUMENT = -3;
    private static final int NULL_POINTER = -4;
    private static final int ILLEGAL_STATE = -5;
    private static final int NETWORK_ON_MAIN_THREAD = -6;
    private static final int UNSUPPORTED_OPERATION = -7;
    private static final int SERVICE_SPECIFIC = -8;
    private static final int PARCELABLE = -9;
    private static final int APP_OPS_HEADER = -127;
    private static final int STRICT_MODE_HEADER = -128;

    private ParcelExceptions() {}

    /** The code that stands for {@code exception} on the wire, or 0 if none does. */
    static int codeOf(Throwable exception) {
        return switch (exception) {
            case SecurityException _ -> SECURITY;
            case BadParcelableException _ -> BAD_PARCELABLE;
            case IllegalArgumentException _ -> ILLEGAL_ARGUMENT;
            case NullPointerException _ -> NULL_POINTER;
            case IllegalStateException _ -> ILLEGAL_STATE;
            case UnsupportedOperationException _ -> UNSUPPORTED_OPERATION;
            case ServiceSpecificException _ -> SERVICE_SPECIFIC;
            default -> 0;
        };
    }

    static void write(Parcel parcel, Exception exception) {
        int code = codeOf(exception);
        if (code == 0) {
            throw exception instanceof RuntimeException unchecked ? unchecked : new RuntimeException(exception);
        }
        parcel.uses(FormatAspect.EXCEPTION);
        parcel.writeInt(code);
        // Native readers up to Android 12 fail on a null message, and up to 13 on a filled stack trace.
        parcel.writeString(Objects.requireNonNullElse(exception.getMessage(), ""));
        if (parcel.format().layout().hasStackTraceHeader()) parcel.writeInt(0);
        if (exception instanceof ServiceSpecificException specific) parcel.writeInt(specific.errorCode);
    }

    /** Goes on from a first word other than 0; returns if that only began a header. */
    static void readAfter(Parcel parcel, int firstWord) {
        int code = firstWord;
        if (code == APP_OPS_HEADER) {
            skipAppOps(parcel);
            code = parcel.readInt();
        }
        if (code == STRICT_MODE_HEADER) skipSized(parcel);
        else if (code != 0) throw read(parcel, code);
    }

    private static RuntimeException read(Parcel parcel, int code) {
        if (code > 0 || code < PARCELABLE) {
            return new BadParcelableException("The reply starts with " + code + ", which is no exception code");
        }
        String message = parcel.readString();
        String trace = parcel.format().layout().hasStackTraceHeader() ? readStackTrace(parcel) : null;
        RuntimeException exception = switch (code) {
            case SECURITY -> new SecurityException(message);
            case BAD_PARCELABLE -> new BadParcelableException(message);
            case ILLEGAL_ARGUMENT -> new IllegalArgumentException(message);
            case NULL_POINTER -> new NullPointerException(message);
            case ILLEGAL_STATE -> new IllegalStateException(message);
            case UNSUPPORTED_OPERATION -> new UnsupportedOperationException(message);
            case SERVICE_SPECIFIC -> new ServiceSpecificException(parcel.readInt(), message);
            case NETWORK_ON_MAIN_THREAD -> new RuntimeException("The service used the network on its main thread");
            default -> {
                // The rest names a class, which we do not load.
                skipSized(parcel);
                yield new RuntimeException(message);
            }
        };
        if (trace != null) exception.addSuppressed(new RemoteException("Remote stack trace:\n" + trace));
        return exception;
    }

    private static @Nullable String readStackTrace(Parcel parcel) {
        return parcel.readInt() > 0 ? parcel.readString() : null;
    }

    private static void skipAppOps(Parcel parcel) {
        int longs = parcel.format().layout().appOpsLongs();
        if (longs == 0) {
            skipSized(parcel);
            return;
        }
        for (int left = parcel.readInt(); left > 0; left--) {
            parcel.readString();
            for (int i = 0; i < longs; i++) parcel.readLong();
        }
    }

    /** Skips a block whose size includes the size word; native writers send 0 for an empty one. */
    private static void skipSized(Parcel parcel) {
        int size = parcel.readInt();
        if (size == 0) return;
        parcel.payload.requireRoom(size - Integer.BYTES, 1, "reply header");
        parcel.setDataPosition(parcel.payload.position() + size - Integer.BYTES);
    }
}
