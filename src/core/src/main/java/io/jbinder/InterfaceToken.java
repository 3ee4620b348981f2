package io.jbinder;

import io.jbinder.memory.ParcelMemory;
import io.jbinder.sys.Native;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Caller;
import io.jbinder.transport.Payload;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The header of a request: up to three words, then the interface's descriptor, which is kept in its wire form. */
final class InterfaceToken {
    private static final int MOST_CACHED_LENGTH = 256;
    /** Races only cost a second encoding, since all fields are final. */
    private static final @Nullable InterfaceToken[] CACHE = new InterfaceToken[512];

    private final String descriptor;
    private final int bytes;
    /** The wire form in pairs of words, which leave out the last of an odd number. */
    private final long[] pairs;

    private final int lastWord;

    private InterfaceToken(String descriptor) {
        this.descriptor = descriptor;
        bytes = Integer.BYTES + ParcelMemory.pad(2 * (descriptor.length() + 1));
        ByteBuffer encoded = ByteBuffer.allocate(bytes).order(ByteOrder.nativeOrder());
        encoded.putInt(descriptor.length()).asCharBuffer().put(descriptor);
        pairs = new long[bytes / Long.BYTES];
        encoded.rewind().asLongBuffer().get(pairs);
        lastWord = encoded.getInt(bytes - Integer.BYTES);
    }

    private static InterfaceToken of(String descriptor) {
        int slot = descriptor.hashCode() & (CACHE.length - 1);
        InterfaceToken token = CACHE[slot];
        if (token != null && token.descriptor.equals(descriptor)) return token;
        token = new InterfaceToken(descriptor);
        if (descriptor.length() <= MOST_CACHED_LENGTH) CACHE[slot] = token;
        return token;
    }

    static void write(Parcel parcel, String descriptor, @Nullable String method) {
        InterfaceToken name = of(descriptor);
        WireFormat format = parcel.format();
        int header = headerWords(parcel);
        if (parcel.payload.size() != 0) parcel.payload.pin();
        long at = parcel.payload.put(header * Integer.BYTES + name.bytes);
        if (header > 0) Native.putInt(at, 0, format.layout().policyWord());
        if (header > 1) Native.putInt(at, Integer.BYTES, Caller.workSourceToSend());
        if (header > 2) Native.putInt(at, 2 * Integer.BYTES, format.partition().marker);
        name.putAt(at + (long) header * Integer.BYTES);
        parcel.uses(FormatAspect.TOKEN);
        parcel.payload.setName(descriptor, method);
    }

    /** Writes the token that {@code source} starts with in the form of {@code out}, and returns where it ends there. */
    static int copy(Payload source, Payload out) {
        String descriptor = Objects.requireNonNull(source.descriptor());
        write(new Parcel(out), descriptor, source.method());
        return headerWords(new Parcel(source)) * Integer.BYTES + of(descriptor).bytes;
    }

    static void enforce(Parcel parcel, String descriptor) {
        InterfaceToken name = of(descriptor);
        int header = headerWords(parcel);
        int start = parcel.payload.position();
        int bytes = header * Integer.BYTES + name.bytes;
        if (bytes > parcel.payload.size() - start) throw mismatch(parcel, start, descriptor);
        long at = parcel.payload.take(bytes);
        int workSource = header > 1 ? Native.getInt(at, Integer.BYTES) : Caller.NO_UID;
        boolean same = (header < 3
                        || Native.getInt(at, 2 * Integer.BYTES)
                                == parcel.format().partition().marker)
                && name.isAt(at + (long) header * Integer.BYTES);
        parcel.payload.verify();
        if (!same && !matchesButForPadding(parcel, start, descriptor)) {
            throw mismatch(parcel, start, descriptor);
        }
        if (workSource != Caller.NO_UID && parcel.payload.isReceived()) {
            CallContext.current().caller().receiveWorkSource(workSource);
        }
    }

    private static int headerWords(Parcel parcel) {
        return parcel.payload.layout.isForSockets()
                ? 0
                : parcel.format().layout().tokenWords();
    }

    private void putAt(long address) {
        for (int i = 0; i < pairs.length; i++) Native.putLong(address, (long) i * Long.BYTES, pairs[i]);
        Native.putInt(address + bytes - Integer.BYTES, lastWord);
    }

    private boolean isAt(long address) {
        for (int i = 0; i < pairs.length; i++) {
            if (Native.getLong(address, (long) i * Long.BYTES) != pairs[i]) return false;
        }
        return Native.getInt(address + bytes - Integer.BYTES) == lastWord;
    }

    /** Android's own writers zero the padding, but its readers do not ask for that. */
    private static boolean matchesButForPadding(Parcel parcel, int start, String descriptor) {
        int header = headerWords(parcel);
        return (header < 3 || markerAt(parcel, start) == parcel.format().partition().marker)
                && descriptor.equals(nameAfter(parcel, start, header));
    }

    private static SecurityException mismatch(Parcel parcel, int start, String descriptor) {
        parcel.payload.verify();
        String found = "no interface token";
        if (headerWords(parcel) == 0) {
            String name = nameAfter(parcel, start, 0);
            return new SecurityException("Binder invocation to an incorrect interface: expected " + descriptor
                    + ", found " + (name == null || name.isEmpty() ? found : PeerText.printable(name)));
        }
        for (int header = 3; header > 0; header--) {
            String name = nameAfter(parcel, start, header);
            if (name == null || name.isEmpty()) continue;
            found = PeerText.printable(name) + " as of Android "
                    + switch (header) {
                        case 1 -> "9 or older";
                        case 2 -> "10";
                        default -> "11 or later, " + side(markerAt(parcel, start));
                    };
            break;
        }
        return new SecurityException("Binder invocation to an incorrect interface: expected " + descriptor
                + " as of Android " + parcel.format() + ", found " + found);
    }

    /** Leaves the position after the name. */
    private static @Nullable String nameAfter(Parcel parcel, int start, int header) {
        try {
            parcel.setDataPosition(start + header * Integer.BYTES);
            return parcel.readString();
        } catch (BadParcelableException none) {
            return null;
        }
    }

    private static int markerAt(Parcel parcel, int start) {
        parcel.setDataPosition(start + 2 * Integer.BYTES);
        return parcel.readInt();
    }

    private static String side(int marker) {
        return Arrays.stream(Partition.values())
                .filter(partition -> partition.marker == marker)
                .map(partition -> "partition " + partition)
                .findFirst()
                .orElse("marker 0x" + Integer.toHexString(marker));
    }
}
