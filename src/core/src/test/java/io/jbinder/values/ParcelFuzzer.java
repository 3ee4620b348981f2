package io.jbinder.values;

import io.jbinder.AndroidRelease;
import io.jbinder.BadParcelableException;
import io.jbinder.Bundle;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ParcelableHolder;
import io.jbinder.ServiceSpecificException;
import io.jbinder.WireFormat;
import java.util.List;
import java.util.function.Consumer;

/** Runs Parcel's readers over arbitrary bytes. The first byte picks the release, the next three the readers. */
public final class ParcelFuzzer {
    private static final int HEADER = 4;

    private static final List<Consumer<Parcel>> READERS = List.of(
            Parcel::readInt,
            Parcel::readLong,
            Parcel::readString,
            Parcel::readString8,
            Parcel::readStrongBinder,
            Parcel::readFileDescriptor,
            Parcel::createByteArray,
            Parcel::createBooleanArray,
            Parcel::createCharArray,
            Parcel::createIntArray,
            Parcel::createLongArray,
            Parcel::createDoubleArray,
            Parcel::createStringArray,
            Parcel::createStringArrayList,
            Parcel::createBinderArray,
            Parcel::readBlob,
            Parcel::readCharSequence,
            parcel -> parcel.readValue(null),
            Parcel::readArrayList,
            Parcel::readHashMap,
            Parcel::readPersistableBundle,
            parcel -> parcel.readIntArray(new int[2]),
            parcel -> parcel.createFixedArray(long[][].class, 2, 3),
            parcel -> parcel.createTypedArray(Bundle.CREATOR),
            parcel -> parcel.createTypedArrayList(Point.CREATOR),
            parcel -> parcel.readTypedObject(ParcelFileDescriptor.CREATOR),
            parcel -> ParcelableHolder.CREATOR.createFromParcel(parcel).getParcelable(Point.class),
            ParcelFuzzer::readToken,
            ParcelFuzzer::readStatus);

    private ParcelFuzzer() {}

    public static void fuzzerTestOneInput(byte[] input) {
        if (input.length < HEADER) return;
        try (Parcel parcel = load(input)) {
            for (int i = 1; i < HEADER; i++) {
                try {
                    READERS.get(Byte.toUnsignedInt(input[i]) % READERS.size()).accept(parcel);
                } catch (BadParcelableException refused) {
                    // The only failure that bad bytes may cause.
                }
                if (parcel.dataPosition() > parcel.dataSize()) throw new AssertionError("Read past the end");
            }
        }
    }

    /** A parcel of what follows the header. */
    static Parcel load(byte[] input) {
        AndroidRelease[] releases = AndroidRelease.values();
        Parcel parcel = Parcel.obtain(WireFormat.of(releases[Byte.toUnsignedInt(input[0]) % releases.length]));
        parcel.unmarshall(input, HEADER, input.length - HEADER);
        parcel.setDataPosition(0);
        return parcel;
    }

    private static void readToken(Parcel parcel) {
        try {
            parcel.enforceInterface("a.IB");
        } catch (SecurityException otherInterface) {
            // What a wrong token causes.
        }
    }

    private static void readStatus(Parcel parcel) {
        try {
            parcel.readException();
        } catch (RuntimeException thrown) {
            // A reply may ask for these, but not for others such as an index out of bounds.
            List<Class<?>> onTheWire = List.of(
                    RuntimeException.class,
                    SecurityException.class,
                    IllegalArgumentException.class,
                    IllegalStateException.class,
                    NullPointerException.class,
                    UnsupportedOperationException.class,
                    ServiceSpecificException.class);
            if (!onTheWire.contains(thrown.getClass())) throw thrown;
        }
    }
}
