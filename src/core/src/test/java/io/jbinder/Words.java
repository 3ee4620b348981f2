package io.jbinder;

import io.jbinder.sys.Native;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;

/** Parcels as 32-bit words, the way the wire format is specified. */
final class Words {
    private Words() {}

    static Parcel parcelOf(String release, int... words) {
        ByteBuffer bytes = ByteBuffer.allocate(4 * words.length).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asIntBuffer().put(words);
        Parcel parcel = Parcel.obtain(WireFormat.parse(release));
        parcel.unmarshall(bytes.array(), 0, bytes.capacity());
        parcel.setDataPosition(0);
        return parcel;
    }

    static int[] written(String release, Consumer<Parcel> writer) {
        try (Parcel parcel = Parcel.obtain(WireFormat.parse(release))) {
            writer.accept(parcel);
            int[] words = new int[parcel.dataSize() / 4];
            // Not marshall, which refuses objects.
            for (int i = 0; i < words.length; i++) words[i] = Native.getInt(parcel.payload.address() + 4L * i);
            return words;
        }
    }
}
