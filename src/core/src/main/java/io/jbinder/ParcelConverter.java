package io.jbinder;

import io.jbinder.transport.Payload;
import io.jbinder.transport.Relocations;
import io.jbinder.transport.Relocations.Length;
import io.jbinder.transport.Relocations.Slot;
import io.jbinder.transport.Transport;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/**
 * Rewrites a request that was obtained without its target into the target's form: the interface token, the binders and
 * descriptors, and the lengths around those.
 */
final class ParcelConverter {
    private final Payload source;
    private final Payload copy;
    /** Where each rewritten part ends in the source, in order, and how far that moves what follows it. */
    private final int[] ends;

    private final int[] shifts;
    private int parts;

    private ParcelConverter(Payload source, Payload copy, int slots) {
        this.source = source;
        this.copy = copy;
        ends = new int[slots + 1];
        shifts = new int[slots + 1];
    }

    static boolean isNeeded(Payload request, Transport target) {
        if (!request.anyTransport || request.aspects == Payload.ALL_ASPECTS) return false;
        if (!FormatAspect.dependsOnTransport(request)) return false;
        return request.layout.isForSockets() != target.layout().isForSockets()
                || (request.anyRelease && !FormatAspect.isSame(request, target.format()));
    }

    /** Throws {@link IllegalArgumentException} unless the copy reads as if it had been written for the target. */
    static Parcel convert(Payload request, Transport target) {
        WireFormat format = target.format();
        if (request.anyRelease && request.format.partition() == format.partition()) {
            FormatAspect.requireSameValues(request, format);
        } else {
            FormatAspect.requireSame(request, format);
        }
        Relocations relocations = Objects.requireNonNullElseGet(request.relocations, Relocations::new);
        List<Length> lengths = relocations.lengths(request);
        if (lengths == null) {
            throw new IllegalArgumentException("This parcel was written for " + FormatAspect.carrier(request.layout)
                    + " and Android " + request.format + ", and cannot be converted for "
                    + FormatAspect.carrier(target.layout()) + " and Android " + format
                    + ": it has parts of another parcel, or its writer used positions for more than lengths."
                    + " Get the parcel from Parcel.obtain(target).");
        }
        Payload copy = new Payload(format, target.layout());
        try {
            if (request.isSensitive()) copy.markSensitive();
            new ParcelConverter(request, copy, relocations.slots().size()).rewrite(relocations.slots(), lengths);
            return new Parcel(copy);
        } catch (RuntimeException | Error failure) {
            copy.close();
            throw failure;
        }
    }

    private void rewrite(List<Slot> slots, List<Length> lengths) {
        int done = 0;
        if ((source.aspects & FormatAspect.TOKEN.bit) != 0) done = rewrote(InterfaceToken.copy(source, copy));
        for (Slot slot : slots) {
            copy.append(source, done, slot.start() - done);
            ParcelBinders.copy(source, slot, copy);
            done = rewrote(slot.end());
        }
        copy.append(source, done, source.size() - done);
        for (Length length : lengths) {
            copy.moveTo(relocated(length.at()));
            copy.writeInt(relocated(length.end()) - relocated(length.start()));
        }
    }

    private int rewrote(int end) {
        ends[parts] = end;
        shifts[parts++] = copy.size() - end;
        return end;
    }

    private int relocated(int position) {
        int found = Arrays.binarySearch(ends, 0, parts, position);
        int part = found >= 0 ? found : -found - 2;
        return part < 0 ? position : position + shifts[part];
    }
}
