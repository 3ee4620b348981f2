package io.jbinder;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Values under string keys, in the wire form of {@code android.os.Bundle}.
 *
 * <p>A received parcelable becomes an object only when the caller names its class; until then it is an
 * {@link OpaqueValue}. Bundles, {@link ParcelFileDescriptor} and {@link SharedMemory} are always read, and the receiver
 * closes the last two. Serialized Java objects are never deserialized.
 *
 * <p>Before Android 13 a parcelable does not state its length, so nothing in a bundle can be read until the classes of
 * all its parcelables are known: getters throw {@link BadParcelableException}, naming the missing class, until it is
 * passed to {@link #expect}. Such a bundle can still be sent on.
 */
@SuppressWarnings("NonApiType") // Android's signatures
public final class Bundle extends BaseBundle implements Cloneable, Parcelable {
    public static final Creator<Bundle> CREATOR = new Creator<>() {
        @Override
        public Bundle createFromParcel(Parcel in) {
            Bundle bundle = new Bundle();
            bundle.readFromParcel(in);
            return bundle;
        }

        @Override
        public Bundle[] newArray(int size) {
            return new Bundle[size];
        }
    };

    /** Cannot be changed. */
    public static final Bundle EMPTY = new Bundle(true);

    private static final String INTENT = "android.content.Intent";

    private @Nullable ClassLoader loader;

    public Bundle() {}

    private Bundle(boolean immutable) {
        super(immutable);
    }

    /** An empty bundle. It grows as needed, whatever the capacity. */
    public Bundle(int capacity) {}

    /** See {@link #setClassLoader}. */
    public Bundle(@Nullable ClassLoader loader) {
        this.loader = loader;
    }

    /** A shallow copy. */
    public Bundle(Bundle other) {
        copyFrom(other);
    }

    /** A shallow copy. */
    public Bundle(PersistableBundle other) {
        copyFrom(other);
    }

    /** Names parcelable classes that a received bundle may hold. Each needs a public static {@code CREATOR}. */
    public void expect(Class<?>... types) {
        if (!isImmutable()) creators = creators.with(types);
    }

    /** Only for {@link #getClassLoader}: classes come from {@link #expect} and {@link Parcel#allowParcelables}. */
    public void setClassLoader(@Nullable ClassLoader loader) {
        if (!isImmutable()) this.loader = loader;
    }

    public @Nullable ClassLoader getClassLoader() {
        return loader;
    }

    /** A shallow copy. */
    @Override
    public Object clone() {
        Bundle copy = new Bundle(this);
        copy.creators = creators;
        copy.loader = loader;
        return copy;
    }

    /** A copy with bundles, lists and arrays of its own. Parcelables and binders are shared. */
    public Bundle deepCopy() {
        Bundle copy = new Bundle(loader);
        copy.deepCopyFrom(this);
        return copy;
    }

    public void putAll(Bundle other) {
        copyFrom(other);
    }

    public void putByte(@Nullable String key, byte value) {
        put(key, value);
    }

    public byte getByte(@Nullable String key) {
        return getByte(key, (byte) 0);
    }

    public byte getByte(@Nullable String key, byte defaultValue) {
        return get(key) instanceof Byte value ? value : defaultValue;
    }

    public void putChar(@Nullable String key, char value) {
        put(key, value);
    }

    public char getChar(@Nullable String key) {
        return getChar(key, '\0');
    }

    public char getChar(@Nullable String key, char defaultValue) {
        return get(key) instanceof Character value ? value : defaultValue;
    }

    public void putShort(@Nullable String key, short value) {
        put(key, value);
    }

    public short getShort(@Nullable String key) {
        return getShort(key, (short) 0);
    }

    public short getShort(@Nullable String key, short defaultValue) {
        return get(key) instanceof Short value ? value : defaultValue;
    }

    public void putFloat(@Nullable String key, float value) {
        put(key, value);
    }

    public float getFloat(@Nullable String key) {
        return getFloat(key, 0);
    }

    public float getFloat(@Nullable String key, float defaultValue) {
        return get(key) instanceof Float value ? value : defaultValue;
    }

    public void putCharSequence(@Nullable String key, @Nullable CharSequence value) {
        put(key, value);
    }

    public @Nullable CharSequence getCharSequence(@Nullable String key) {
        return get(key) instanceof CharSequence value ? value : null;
    }

    public CharSequence getCharSequence(@Nullable String key, CharSequence defaultValue) {
        return get(key) instanceof CharSequence value ? value : defaultValue;
    }

    public void putBundle(@Nullable String key, @Nullable Bundle value) {
        put(key, value);
    }

    public @Nullable Bundle getBundle(@Nullable String key) {
        return get(key) instanceof Bundle value ? value : null;
    }

    public void putBinder(@Nullable String key, @Nullable IBinder value) {
        put(key, value);
    }

    public @Nullable IBinder getBinder(@Nullable String key) {
        return get(key) instanceof IBinder value ? value : null;
    }

    public void putByteArray(@Nullable String key, byte @Nullable [] value) {
        put(key, value);
    }

    public byte @Nullable [] getByteArray(@Nullable String key) {
        return get(key) instanceof byte[] value ? value : null;
    }

    public void putCharArray(@Nullable String key, char @Nullable [] value) {
        put(key, value);
    }

    public char @Nullable [] getCharArray(@Nullable String key) {
        return get(key) instanceof char[] value ? value : null;
    }

    public void putShortArray(@Nullable String key, short @Nullable [] value) {
        put(key, value);
    }

    public short @Nullable [] getShortArray(@Nullable String key) {
        return get(key) instanceof short[] value ? value : null;
    }

    public void putFloatArray(@Nullable String key, float @Nullable [] value) {
        put(key, value);
    }

    public float @Nullable [] getFloatArray(@Nullable String key) {
        return get(key) instanceof float[] value ? value : null;
    }

    public void putCharSequenceArray(@Nullable String key, @Nullable CharSequence @Nullable [] value) {
        put(key, value);
    }

    public @Nullable CharSequence @Nullable [] getCharSequenceArray(@Nullable String key) {
        return get(key) instanceof CharSequence[] value ? value : null;
    }

    public void putIntegerArrayList(@Nullable String key, @Nullable List<Integer> value) {
        put(key, value);
    }

    public @Nullable ArrayList<Integer> getIntegerArrayList(@Nullable String key) {
        return listOf(get(key), Integer.class);
    }

    public void putStringArrayList(@Nullable String key, @Nullable List<String> value) {
        put(key, value);
    }

    public @Nullable ArrayList<String> getStringArrayList(@Nullable String key) {
        return listOf(get(key), String.class);
    }

    public void putCharSequenceArrayList(@Nullable String key, @Nullable List<CharSequence> value) {
        put(key, value);
    }

    public @Nullable ArrayList<CharSequence> getCharSequenceArrayList(@Nullable String key) {
        return listOf(get(key), CharSequence.class);
    }

    /** The value is sent under the name of its class, which a receiver on Android must have too. */
    public void putParcelable(@Nullable String key, @Nullable Parcelable value) {
        put(key, value);
        hasIntent |= value != null && value.getClass().getName().equals(INTENT);
    }

    /** The value if it was sent under the name of {@code type}; for another name see {@link OpaqueValue#read}. */
    public <T extends Parcelable> @Nullable T getParcelable(@Nullable String key, Class<T> type) {
        Object value = resolved(key, type);
        return type.isInstance(value) ? type.cast(value) : null;
    }

    /**
     * The value, if it is a parcelable.
     *
     * @throws BadParcelableException if its class was neither {@linkplain #expect expected} nor {@linkplain
     *     Parcel#allowParcelables allowed}; so do the other getters that take no class
     */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    public <T extends Parcelable> @Nullable T getParcelable(@Nullable String key) {
        return known(key) instanceof Parcelable value ? (T) value : null;
    }

    public @Nullable Parcelable @Nullable [] getParcelableArray(@Nullable String key) {
        return known(key) instanceof Parcelable[] value ? value : null;
    }

    @SuppressWarnings("unchecked")
    public <T extends Parcelable> @Nullable ArrayList<T> getParcelableArrayList(@Nullable String key) {
        return (ArrayList<T>) listOf(known(key), Parcelable.class);
    }

    public void putParcelableArray(@Nullable String key, @Nullable Parcelable @Nullable [] value) {
        put(key, value);
    }

    @SuppressWarnings("unchecked")
    public <T extends Parcelable> T @Nullable [] getParcelableArray(@Nullable String key, Class<T> type) {
        List<T> items = resolved(key, type) instanceof Parcelable[] array ? listOf(Arrays.asList(array), type) : null;
        return items == null ? null : items.toArray((T[]) Array.newInstance(type, 0));
    }

    public void putParcelableArrayList(@Nullable String key, @Nullable List<? extends Parcelable> value) {
        put(key, value);
    }

    public <T extends Parcelable> @Nullable ArrayList<T> getParcelableArrayList(@Nullable String key, Class<T> type) {
        return listOf(resolved(key, type), type);
    }

    public boolean hasFileDescriptors() {
        return holdsDescriptors();
    }

    @Override
    public int describeContents() {
        return hasFileDescriptors() ? CONTENTS_FILE_DESCRIPTOR : 0;
    }

    @Override
    public void writeToParcel(Parcel out, int flags) {
        writeTo(out);
    }

    @Override
    void checkReceived(@Nullable Object value) {}

    private @Nullable Object known(@Nullable String key) {
        return TypedValues.checked(resolved(key), Object.class);
    }

    /** The value under {@code key}, with what was opaque for want of its class now read and stored. */
    private @Nullable Object resolved(@Nullable String key, Class<?>... types) {
        expect(types);
        Object stored = get(key);
        Object value = resolve(stored);
        if (stored instanceof List<?> list && list.stream().anyMatch(OpaqueValue.class::isInstance)) {
            List<@Nullable Object> items = new ArrayList<>();
            for (Object item : list) items.add(resolve(item));
            value = items;
        }
        if (value != null) put(key, value);
        return value;
    }

    private @Nullable Object resolve(@Nullable Object value) {
        return value instanceof OpaqueValue opaque ? opaque.resolve(creators) : value;
    }

    /** The list itself if it is an ArrayList, so that changes to it stay in the bundle, as on Android. */
    @SuppressWarnings("unchecked")
    private static <T> @Nullable ArrayList<T> listOf(@Nullable Object value, Class<T> type) {
        if (!(value instanceof List<?> list)) return null;
        for (Object item : list) {
            if (item != null && !type.isInstance(item)) return null;
        }
        return list instanceof ArrayList<?> ? (ArrayList<T>) list : new ArrayList<>((List<T>) list);
    }
}
