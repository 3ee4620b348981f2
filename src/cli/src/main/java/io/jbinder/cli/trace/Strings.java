package io.jbinder.cli.trace;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds what looks like a String16 or a String8 in a parcel of unknown layout: a length, text, and a terminator. */
final class Strings {
    /** Two small numbers look like a string of one letter. */
    private static final int SHORTEST = 2;

    /** {@code end} is the offset of the next word. */
    record Found(String text, int end) {}

    private Strings() {}

    static List<Found> in(byte[] bytes) {
        ByteBuffer parcel = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        List<Found> strings = new ArrayList<>();
        for (int at = 0; at + Integer.BYTES < bytes.length; ) {
            Found found = read(parcel, at, Character.BYTES);
            if (found == null) found = read(parcel, at, Byte.BYTES);
            if (found != null) strings.add(found);
            at = found == null ? at + Integer.BYTES : found.end;
        }
        return strings;
    }

    private static @Nullable Found read(ByteBuffer parcel, int at, int unitBytes) {
        int length = parcel.getInt(at);
        int start = at + Integer.BYTES;
        if (length < SHORTEST || length >= (parcel.limit() - start) / unitBytes) return null;
        for (int i = 0; i <= length; i++) {
            int unit = unitBytes == 1 ? parcel.get(start + i) & 0xff : parcel.getChar(start + 2 * i);
            if ((unit == 0) != (i == length)) return null;
        }
        String text = (unitBytes == 1 ? UTF_8 : UTF_16LE)
                .decode(parcel.slice(start, length * unitBytes))
                .toString();
        if (text.chars().anyMatch(c -> c == 0xfffd || !Character.isDefined(c))) return null;
        return new Found(text, (start + (length + 1) * unitBytes + 3) & -Integer.BYTES);
    }
}
