package io.jbinder.invoke;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;
import io.jbinder.WireFormat;
import org.jspecify.annotations.Nullable;

/** The bytes of a call between others on the driver. They may be cut off, and nothing in them is trusted. */
public final class RawParcel {
    /** Android 11 and later have this many words before the interface's name, and older releases fewer. */
    private static final int MOST_HEADER_WORDS = 3;

    private final byte[] bytes;
    private final long size;
    private final WireFormat format;

    /**
     * @param bytes from the parcel's start; they are not copied
     * @param size that of the whole parcel
     */
    public RawParcel(byte[] bytes, long size, WireFormat format) {
        this.bytes = bytes;
        this.size = size;
        this.format = format;
    }

    /** The interface that a request names, or null. */
    public @Nullable String token() {
        try (Parcel parcel = open()) {
            return readToken(parcel);
        }
    }

    /** The exception that a reply seems to hold, or null. */
    public @Nullable Thrown thrown() {
        try (Parcel parcel = open()) {
            return Thrown.guess(parcel);
        }
    }

    /** How many bytes were not captured. */
    long missing() {
        return Math.max(0, size - (bytes.length & -Integer.BYTES));
    }

    Parcel open() {
        Parcel parcel = Parcel.obtain(format);
        parcel.unmarshall(bytes, 0, (int) Math.min(bytes.length, size) & -Integer.BYTES);
        parcel.setDataPosition(0);
        return parcel;
    }

    /** Leaves the position after the token. */
    static @Nullable String readToken(Parcel request) {
        for (int words = request.isForRpc() ? 0 : MOST_HEADER_WORDS; words >= 0; words--) {
            try {
                request.setDataPosition(words * Integer.BYTES);
                String name = request.readString();
                if (name != null && !name.isEmpty() && name.chars().allMatch(c -> c > ' ' && c < 0x7f)) return name;
            } catch (BadParcelableException notHere) {
                // An older release has a shorter header.
            }
        }
        return null;
    }
}
