package io.jbinder;

import io.jbinder.sys.Mutex;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A received value that the reader had no class for: a parcelable that it did not expect, a Java-serialized object, or
 * Android's {@code Size}, {@code SizeF} or {@code SparseArray}. It keeps its bytes, binders and descriptors, so it can
 * be read later or sent on unchanged to a peer of the same Android release.
 */
public final class OpaqueValue implements AutoCloseable {
    private final ValueType type;
    private final @Nullable String className;
    private final ParcelSlice tagged;
    private final Mutex lock = new Mutex();
    /**
     * What a bundle made of this value, for its shallow copies. It alone holds the descriptors from then on: else a
     * pipe would stay open after its reader closed it.
     */
    private @Nullable Object successor;

    OpaqueValue(ValueType type, @Nullable String className, ParcelSlice tagged) {
        this.type = type;
        this.className = className;
        this.tagged = tagged;
    }

    /** The Java class that the value has on Android. For a parcelable or serialized object, the peer chose it. */
    public String className() {
        if (className != null) return className;
        return switch (type) {
            case SIZE -> "android.util.Size";
            case SIZE_F -> "android.util.SizeF";
            case SPARSE_ARRAY -> "android.util.SparseArray";
            case SPARSE_BOOLEAN_ARRAY -> "android.util.SparseBooleanArray";
            case PARCELABLE_ARRAY -> "android.os.Parcelable[]";
            case MAP -> "java.util.Map";
            case LIST -> "java.util.List";
            default -> "java.lang.Object[]";
        };
    }

    /** Hands the value's body, which follows its class name if it has one, to {@code creator}. */
    public <T> T read(Parcelable.Creator<T> creator) {
        try (Parcel in = tagged.open()) {
            in.readInt();
            if (type.isSized() && in.layout().sizedValues()) in.readInt();
            if (className != null) in.readString();
            return creator.createFromParcel(in);
        }
    }

    /** Closes the descriptors inside the value, if any, which garbage collection would otherwise do. */
    @Override
    public void close() {
        tagged.release();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof OpaqueValue that && tagged.equals(that.tagged);
    }

    @Override
    public int hashCode() {
        return Objects.hashCode(tagged);
    }

    @Override
    public String toString() {
        return "OpaqueValue[" + PeerText.printable(className()) + ", " + tagged.size() + " bytes]";
    }

    /** Reads the value again, now that more classes are known. */
    @Nullable
    Object resolve(Creators creators) {
        try (var _ = lock.lockWithStackCheck()) {
            if (successor != null) return successor;
            Object value;
            try (Parcel in = tagged.open()) {
                value = ValueReader.run(in, creators, ValueReader::value);
            }
            if (value instanceof OpaqueValue stillOpaque) {
                stillOpaque.close();
                return this;
            }
            if (value != null && tagged.hasObjects()) {
                successor = value;
                close();
            }
            return value;
        }
    }

    boolean hasFileDescriptors() {
        try (var _ = lock.lockWithStackCheck()) {
            return successor != null ? BaseBundle.holdsDescriptors(successor) : tagged.hasFileDescriptors();
        }
    }

    void writeTo(Parcel out) {
        try (var _ = lock.lockWithStackCheck()) {
            if (successor != null) ValueWriter.write(out, successor);
            else tagged.writeTo(out, this);
        }
    }
}
