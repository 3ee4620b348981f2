package io.jbinder.values;

import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.WireFormat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

final class Parcels {
    private Parcels() {}

    static <T> T pass(String release, Consumer<Parcel> write, Function<Parcel, T> read) {
        try (Parcel parcel = Parcel.obtain(WireFormat.parse(release))) {
            write.accept(parcel);
            parcel.setDataPosition(0);
            T value = read.apply(parcel);
            parcel.enforceNoDataAvail();
            return value;
        }
    }

    /** Reads one tagged value as an element of a raw list, where it may be opaque. */
    static Object readElement(Parcel parcel, Class<?>... expected) {
        try (Parcel list = Parcel.obtain(parcel.format())) {
            list.writeInt(1);
            list.appendFrom(parcel, parcel.dataPosition(), parcel.dataAvail());
            list.setDataPosition(0);
            Object element = list.readArrayList(expected).getFirst();
            parcel.setDataPosition(parcel.dataSize() - list.dataAvail());
            return element;
        }
    }

    static byte[] bytes(String release, Consumer<Parcel> write) {
        try (Parcel parcel = Parcel.obtain(WireFormat.parse(release))) {
            write.accept(parcel);
            return parcel.marshall();
        }
    }

    static int[] words(String release, Consumer<Parcel> write) {
        ByteBuffer bytes = ByteBuffer.wrap(bytes(release, write)).order(ByteOrder.nativeOrder());
        int[] words = new int[bytes.remaining() / Integer.BYTES];
        bytes.asIntBuffer().get(words);
        return words;
    }

    static Consumer<Parcel> ints(int... words) {
        return parcel -> {
            for (int word : words) parcel.writeInt(word);
        };
    }

    /** What /proc calls the file behind a descriptor. */
    static String nameOf(ParcelFileDescriptor file) throws IOException {
        return Files.readSymbolicLink(Path.of("/proc/self/fd/" + file.getFd())).toString();
    }

    static long descriptorsOf(String name) throws IOException {
        try (Stream<Path> all = Files.list(Path.of("/proc/self/fd"))) {
            return all.filter(fd -> {
                        try {
                            return Files.readSymbolicLink(fd).toString().equals(name);
                        } catch (IOException closedMeanwhile) {
                            return false;
                        }
                    })
                    .count();
        }
    }
}
