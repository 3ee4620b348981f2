package io.jbinder;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_CHAR_UNALIGNED;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.memory.ParcelMemory;
import io.jbinder.memory.Slots;
import io.jbinder.sys.Native;
import org.jspecify.annotations.Nullable;

/** Strings in a parcel: a length, the units, a terminator and padding. */
final class ParcelStrings {
    private static final int LONG_SCRATCH_CHARS = 1 << 16;
    /** The characters of a long string would be twice the garbage that the string is. */
    private static final Slots<char[]> LONG_SCRATCH = new Slots<>(1, 4);

    private ParcelStrings() {}

    static void write(Parcel parcel, @Nullable String text) {
        if (text == null) {
            parcel.writeInt(-1);
            return;
        }
        int length = text.length();
        // The zeroed last word holds the terminator.
        long at = parcel.payload.putPadded(Integer.BYTES + 2 * (length + 1L));
        Native.putInt(at, length);
        char[] scratch = parcel.payload.scratch();
        for (int done = 0; done < length; done += ParcelMemory.SCRATCH_CHARS) {
            int count = Math.min(ParcelMemory.SCRATCH_CHARS, length - done);
            text.getChars(done, done + count, scratch, 0);
            Native.copyFromArray(scratch, 0, count, JAVA_CHAR_UNALIGNED, at + Integer.BYTES + 2L * done);
        }
        parcel.payload.wrote();
    }

    static @Nullable String read(Parcel parcel) {
        int length = parcel.readInt();
        if (length == -1) return null;
        long at = takeUnits(parcel, length);
        String text = length <= ParcelMemory.SCRATCH_CHARS
                ? decode(at, length, parcel.payload.scratch())
                : decodeLong(at, length);
        parcel.payload.verify();
        return text;
    }

    private static String decodeLong(long at, int length) {
        char[] units = LONG_SCRATCH.take(0);
        if (units == null || units.length < length) units = new char[length];
        String text = decode(at, length, units);
        if (units.length <= LONG_SCRATCH_CHARS) LONG_SCRATCH.put(0, units);
        return text;
    }

    private static String decode(long at, int length, char[] units) {
        Native.copyToArray(at, JAVA_CHAR_UNALIGNED, units, 0, length);
        return new String(units, 0, length);
    }

    private static long takeUnits(Parcel parcel, int length) {
        parcel.payload.requireRoom(length, Character.BYTES, "string");
        long at = parcel.payload.take(ParcelMemory.pad(2 * (length + 1)));
        if (Native.getChar(at + 2L * length) != 0) throw unterminated(parcel);
        return at;
    }

    static void write8(Parcel parcel, @Nullable String text) {
        parcel.uses(FormatAspect.STRING8);
        boolean modern = parcel.format().layout().terminatesEmptyString8();
        if (text == null || (text.isEmpty() && !modern)) {
            parcel.writeInt(modern ? -1 : 0);
            return;
        }
        byte[] bytes = text.getBytes(UTF_8);
        parcel.writeInt(bytes.length);
        Native.copyFromArray(bytes, 0, bytes.length, JAVA_BYTE, parcel.payload.putPadded(bytes.length + 1L));
        parcel.payload.wrote();
    }

    static @Nullable String read8(Parcel parcel) {
        int length = parcel.readInt();
        if (length == -1) return null;
        if (length == 0 && !parcel.format().layout().terminatesEmptyString8()) return "";
        parcel.payload.requireRoom(length, 1, "string");
        byte[] bytes = new byte[length + 1];
        parcel.payload.takeArray(bytes, bytes.length, JAVA_BYTE);
        if (bytes[length] != 0) throw unterminated(parcel);
        return new String(bytes, 0, length, UTF_8);
    }

    private static BadParcelableException unterminated(Parcel parcel) {
        parcel.payload.verify();
        return new BadParcelableException(
                "The string before position " + parcel.payload.position() + " has no terminator");
    }
}
