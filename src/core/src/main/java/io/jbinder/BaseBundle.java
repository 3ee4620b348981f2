package io.jbinder;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * What {@link Bundle} and {@link PersistableBundle} share: values of several types under string keys.
 *
 * <p>As on Android, a getter answers with its default (null, zero or false unless given) when the key is missing or
 * holds another type. Unlike on Android, bundles with equal contents are equal. Not safe for concurrent use.
 */
public abstract sealed class BaseBundle permits Bundle, PersistableBundle {
    /** Promises keys in the order of their hash codes. The only one that every release reads. */
    static final int SORTED_MAGIC = 0x4c444e42;

    static final int UNSORTED_MAGIC = 0x4c444e44;

    /** Android 16's hint that an Intent is somewhere inside, passed on as it was received. */
    boolean hasIntent;

    Creators creators = Creators.OWN;
    private final Map<@Nullable String, @Nullable Object> entries;
    /** The whole bundle as it arrived, while a value in it hides where the next one starts. */
    private @Nullable ParcelSlice unread;

    private final boolean immutable;

    BaseBundle() {
        this(false);
    }

    BaseBundle(boolean immutable) {
        this.immutable = immutable;
        entries = immutable ? Collections.emptyMap() : new LinkedHashMap<>();
    }

    public int size() {
        return entries().size();
    }

    public boolean isEmpty() {
        return unread == null && entries.isEmpty();
    }

    public boolean containsKey(@Nullable String key) {
        return entries().containsKey(key);
    }

    /** The keys; removing one removes its value. */
    public Set<@Nullable String> keySet() {
        return entries().keySet();
    }

    /** The value, whatever its type. One that the library has no class for is an {@link OpaqueValue}. */
    public @Nullable Object get(@Nullable String key) {
        return entries().get(key);
    }

    public void remove(@Nullable String key) {
        entries().remove(key);
    }

    /** Removes every value, and closes none. */
    public void clear() {
        if (unread != null) unread.release();
        unread = null;
        hasIntent = false;
        entries.clear();
    }

    public void putAll(PersistableBundle other) {
        copyFrom(other);
    }

    public void putBoolean(@Nullable String key, boolean value) {
        put(key, value);
    }

    public boolean getBoolean(@Nullable String key) {
        return getBoolean(key, false);
    }

    public boolean getBoolean(@Nullable String key, boolean defaultValue) {
        return get(key) instanceof Boolean value ? value : defaultValue;
    }

    public void putInt(@Nullable String key, int value) {
        put(key, value);
    }

    public int getInt(@Nullable String key) {
        return getInt(key, 0);
    }

    public int getInt(@Nullable String key, int defaultValue) {
        return get(key) instanceof Integer value ? value : defaultValue;
    }

    public void putLong(@Nullable String key, long value) {
        put(key, value);
    }

    public long getLong(@Nullable String key) {
        return getLong(key, 0);
    }

    public long getLong(@Nullable String key, long defaultValue) {
        return get(key) instanceof Long value ? value : defaultValue;
    }

    public void putDouble(@Nullable String key, double value) {
        put(key, value);
    }

    public double getDouble(@Nullable String key) {
        return getDouble(key, 0);
    }

    public double getDouble(@Nullable String key, double defaultValue) {
        return get(key) instanceof Double value ? value : defaultValue;
    }

    public void putString(@Nullable String key, @Nullable String value) {
        put(key, value);
    }

    public @Nullable String getString(@Nullable String key) {
        return get(key) instanceof String value ? value : null;
    }

    public String getString(@Nullable String key, String defaultValue) {
        return get(key) instanceof String value ? value : defaultValue;
    }

    public void putBooleanArray(@Nullable String key, boolean @Nullable [] value) {
        put(key, value);
    }

    public boolean @Nullable [] getBooleanArray(@Nullable String key) {
        return get(key) instanceof boolean[] value ? value : null;
    }

    public void putIntArray(@Nullable String key, int @Nullable [] value) {
        put(key, value);
    }

    public int @Nullable [] getIntArray(@Nullable String key) {
        return get(key) instanceof int[] value ? value : null;
    }

    public void putLongArray(@Nullable String key, long @Nullable [] value) {
        put(key, value);
    }

    public long @Nullable [] getLongArray(@Nullable String key) {
        return get(key) instanceof long[] value ? value : null;
    }

    public void putDoubleArray(@Nullable String key, double @Nullable [] value) {
        put(key, value);
    }

    public double @Nullable [] getDoubleArray(@Nullable String key) {
        return get(key) instanceof double[] value ? value : null;
    }

    public void putStringArray(@Nullable String key, @Nullable String @Nullable [] value) {
        put(key, value);
    }

    public @Nullable String @Nullable [] getStringArray(@Nullable String key) {
        return get(key) instanceof String[] value ? value : null;
    }

    /** Replaces the contents by those that {@code writeToParcel} wrote. */
    public void readFromParcel(Parcel in) {
        requireMutable();
        clear();
        if (ValueReader.run(in, creators, reader -> reader.bundle(this) == null)) {
            throw new BadParcelableException("Expected a bundle, but the parcel holds null");
        }
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        if (!(other instanceof BaseBundle that) || getClass() != that.getClass()) return false;
        if (unread != null || that.unread != null) return Objects.equals(unread, that.unread);
        if (!entries.keySet().equals(that.entries.keySet())) return false;
        return entries.entrySet().stream()
                .allMatch(e -> Objects.deepEquals(e.getValue(), that.entries.get(e.getKey())));
    }

    @Override
    public final int hashCode() {
        return entries.keySet().hashCode();
    }

    @Override
    public String toString() {
        if (unread != null) return getClass().getSimpleName() + "[" + unread.size() + " unread bytes]";
        StringJoiner text = new StringJoiner(", ", getClass().getSimpleName() + "[{", "}]");
        entries.forEach((key, value) -> {
            String bracketed = Arrays.deepToString(new Object[] {value});
            text.add(key + "=" + bracketed.substring(1, bracketed.length() - 1));
        });
        return text.toString();
    }

    /** Refuses a received value that this kind of bundle cannot hold. */
    abstract void checkReceived(@Nullable Object value);

    final void put(@Nullable String key, @Nullable Object value) {
        requireMutable();
        entries().put(key, value);
    }

    final void putReceived(@Nullable String key, @Nullable Object value) {
        checkReceived(value);
        entries.put(key, value);
    }

    final boolean isImmutable() {
        return immutable;
    }

    private void requireMutable() {
        if (immutable) throw new UnsupportedOperationException(getClass().getSimpleName() + ".EMPTY cannot be changed");
    }

    /** Makes this empty bundle a copy with bundles, lists and arrays of its own. Parcelables are shared. */
    final void deepCopyFrom(BaseBundle other) {
        copyFrom(other);
        creators = other.creators;
        entries.replaceAll((_, value) -> deepCopyOf(value));
    }

    private static @Nullable Object deepCopyOf(@Nullable Object value) {
        if (value instanceof Bundle bundle) return bundle.deepCopy();
        if (value instanceof PersistableBundle bundle) return bundle.deepCopy();
        if (value instanceof List<?> list) {
            List<@Nullable Object> items = new ArrayList<>(list);
            items.replaceAll(BaseBundle::deepCopyOf);
            return items;
        }
        if (value == null || !value.getClass().isArray()) return value;
        int length = Array.getLength(value);
        Object copy = Array.newInstance(value.getClass().getComponentType(), length);
        System.arraycopy(value, 0, copy, 0, length);
        return copy;
    }

    final void copyFrom(BaseBundle other) {
        requireMutable();
        if (other.unread != null && isEmpty()) keepUnread(other.unread.copy(), other.creators);
        else entries().putAll(other.entries());
        hasIntent |= other.hasIntent;
    }

    final void keepUnread(ParcelSlice whole, Creators expected) {
        entries.clear();
        unread = whole;
        creators = expected;
    }

    final boolean holdsDescriptors() {
        return unread != null ? unread.hasFileDescriptors() : holdsDescriptors(entries);
    }

    final void writeTo(Parcel out) {
        if (unread != null) {
            unread.writeTo(out, this);
            return;
        }
        if (entries.isEmpty()) {
            out.writeInt(0);
            return;
        }
        int lengthAt = ValueWriter.reserveLength(out);
        out.uses(FormatAspect.VALUE);
        out.writeInt(SORTED_MAGIC);
        int start = out.dataPosition();
        List<@Nullable String> keys = new ArrayList<>(entries.keySet());
        keys.sort(Comparator.comparingInt(Objects::hashCode));
        out.writeInt(keys.size());
        out.enterNested();
        try {
            for (String key : keys) {
                out.writeString(key);
                ValueWriter.write(out, entries.get(key));
            }
        } finally {
            out.leaveNested();
        }
        ValueWriter.patchLength(out, lengthAt, start);
        if (out.layout().bundleIntentWord()) out.writeBoolean(hasIntent);
    }

    private Map<@Nullable String, @Nullable Object> entries() {
        ParcelSlice whole = unread;
        if (whole == null) return entries;
        try (Parcel in = whole.open()) {
            ValueReader.run(in, creators, reader -> reader.unreadBundle(this));
        } catch (RuntimeException e) {
            entries.clear();
            throw e;
        }
        unread = null;
        whole.release();
        return entries;
    }

    static boolean holdsDescriptors(@Nullable Object value) {
        return switch (value) {
            case Parcelable parcelable -> (parcelable.describeContents() & Parcelable.CONTENTS_FILE_DESCRIPTOR) != 0;
            case OpaqueValue opaque -> opaque.hasFileDescriptors();
            case Map<?, ?> map -> map.values().stream().anyMatch(BaseBundle::holdsDescriptors);
            case List<?> list -> list.stream().anyMatch(BaseBundle::holdsDescriptors);
            case Object[] array -> holdsDescriptors(Arrays.asList(array));
            case null, default -> false;
        };
    }
}
