package io.jbinder;

import io.jbinder.memory.ParcelObjects;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.StackGuard;
import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.Payload;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A part of a parcel that is kept as it came, for want of a class that could read it. */
final class ParcelSlice {
    private final WireFormat format;
    private final ObjectLayout layout;
    private final int size;
    /** Plain bytes stay on the heap, where they need no closing. */
    private final byte[] bytes;
    /** In place of the bytes, if there are binders or descriptors among them. */
    private final @Nullable Parcel withObjects;

    private final Mutex lock = new Mutex();

    private ParcelSlice(Payload form, int size, byte[] bytes, @Nullable Parcel withObjects) {
        format = form.format;
        layout = form.layout;
        this.size = size;
        this.bytes = bytes;
        this.withObjects = withObjects;
    }

    /** Copies a range, and leaves the position of {@code source} at its end. */
    static ParcelSlice of(Parcel source, int start, int end) {
        ParcelObjects objects = source.payload.objects();
        int first = objects.firstEndingAfter(start);
        int size = end - start;
        if (first == objects.count() || objects.offset(first) >= end) {
            source.setDataPosition(start);
            return new ParcelSlice(source.payload, size, source.readRaw(size), null);
        }
        source.setDataPosition(end);
        ParcelSlice slice = new ParcelSlice(source.payload, size, new byte[0], copyOf(source, start, size));
        source.opened(slice::release);
        return slice;
    }

    private static Parcel copyOf(Parcel source, int start, int size) {
        StackGuard.beforeAcquire();
        return new Parcel(source.payload.writableCopy(start, size));
    }

    int size() {
        return size;
    }

    boolean hasObjects() {
        return withObjects != null;
    }

    boolean hasFileDescriptors() {
        try (var _ = lock.lockWithStackCheck()) {
            return withObjects != null && withObjects.hasFileDescriptors();
        }
    }

    /** A parcel of the caller's, at position 0. */
    Parcel open() {
        try (var _ = lock.lockWithStackCheck()) {
            Parcel parcel =
                    withObjects != null ? copyOf(withObjects, 0, size) : new Parcel(new Payload(format, layout));
            if (withObjects == null) parcel.unmarshall(bytes, 0, size);
            parcel.setDataPosition(0);
            return parcel;
        }
    }

    ParcelSlice copy() {
        return withObjects == null ? this : new ParcelSlice(withObjects.payload, size, bytes, open());
    }

    boolean fits(Parcel out) {
        return format.layout().equals(out.layout()) && layout.isForSockets() == out.payload.layout.isForSockets();
    }

    void writeTo(Parcel out, Object what) {
        try (var _ = lock.lockWithStackCheck()) {
            if (layout.isForSockets() != out.payload.layout.isForSockets()) {
                throw new IllegalArgumentException(what + " was written for " + FormatAspect.carrier(layout)
                        + " and was never read, so it cannot be rewritten for "
                        + FormatAspect.carrier(out.payload.layout));
            }
            if (!fits(out)) {
                throw new IllegalArgumentException(what + " came from Android " + format.release()
                        + " and was never read," + " so it cannot be rewritten for Android "
                        + out.format().release());
            }
            if (withObjects != null) out.appendFrom(withObjects, 0, size);
            else out.writeRaw(bytes, 0, size);
            out.uses(FormatAspect.VALUE);
            out.uses(FormatAspect.STRING8);
            out.uses(FormatAspect.BINDER);
            out.payload.pin();
        }
    }

    /** Lets go of the binders and descriptors, after which a slice that had any is unusable. */
    void release() {
        try (var _ = lock.lockWithStackCheck()) {
            if (withObjects != null) withObjects.close();
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof ParcelSlice that
                && withObjects == that.withObjects
                && format.equals(that.format)
                && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }
}
