package io.jbinder;

import org.jspecify.annotations.Nullable;

/**
 * A bundle of booleans, ints, longs, doubles, strings, arrays of those, and other persistable bundles. Android's C++
 * code reads it too, provided that no value is null.
 */
public final class PersistableBundle extends BaseBundle implements Cloneable, Parcelable {
    public static final Creator<PersistableBundle> CREATOR = new Creator<>() {
        @Override
        public PersistableBundle createFromParcel(Parcel in) {
            PersistableBundle bundle = new PersistableBundle();
            bundle.readFromParcel(in);
            return bundle;
        }

        @Override
        public PersistableBundle[] newArray(int size) {
            return new PersistableBundle[size];
        }
    };

    /** Cannot be changed. */
    public static final PersistableBundle EMPTY = new PersistableBundle(true);

    public PersistableBundle() {}

    private PersistableBundle(boolean immutable) {
        super(immutable);
    }

    /** An empty bundle. It grows as needed, whatever the capacity. */
    public PersistableBundle(int capacity) {}

    /** A shallow copy. */
    public PersistableBundle(PersistableBundle other) {
        copyFrom(other);
    }

    /** A shallow copy. */
    @Override
    public Object clone() {
        return new PersistableBundle(this);
    }

    /** A copy with bundles and arrays of its own. */
    public PersistableBundle deepCopy() {
        PersistableBundle copy = new PersistableBundle();
        copy.deepCopyFrom(this);
        return copy;
    }

    public void putPersistableBundle(@Nullable String key, @Nullable PersistableBundle value) {
        put(key, value);
    }

    public @Nullable PersistableBundle getPersistableBundle(@Nullable String key) {
        return get(key) instanceof PersistableBundle value ? value : null;
    }

    @Override
    public void writeToParcel(Parcel out, int flags) {
        writeTo(out);
    }

    @Override
    void checkReceived(@Nullable Object value) {
        if (value instanceof OpaqueValue opaque) throw refusal(opaque.toString());
        switch (ValueType.of(value)) {
            case NULL, BOOLEAN, INT, LONG, DOUBLE, STRING, PERSISTABLE_BUNDLE -> {}
            case BOOLEAN_ARRAY, INT_ARRAY, LONG_ARRAY, DOUBLE_ARRAY, STRING_ARRAY -> {}
            default -> throw refusal("a value of type " + ValueType.of(value));
        }
    }

    private static BadParcelableException refusal(String what) {
        return new BadParcelableException("A PersistableBundle cannot hold " + what);
    }
}
