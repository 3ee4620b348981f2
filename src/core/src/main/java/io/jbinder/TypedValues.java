package io.jbinder;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads as Android's methods with a class loader do: what cannot be made into an object of the wanted type is an error,
 * not an {@link OpaqueValue}. The classes are those that the caller names or has allowed.
 */
@SuppressWarnings("NonApiType") // Parcel returns these classes, as on Android.
final class TypedValues {
    private TypedValues() {}

    static @Nullable Object value(Parcel in) {
        return ValueReader.run(in, Creators.OWN, reader -> checked(reader.value(), Object.class));
    }

    static <T> @Nullable T parcelable(Parcel in, Class<T> type, Class<?>... named) {
        return run(in, named, reader -> checked(reader.parcelable(), type));
    }

    static <T> @Nullable ArrayList<@Nullable T> values(Parcel in, Class<? extends T> type, Class<?>... named) {
        return TypedValues.<T>items(in, ValueReader::list, type, named);
    }

    static <T> @Nullable ArrayList<@Nullable T> parcelables(Parcel in, Class<? extends T> type, Class<?>... named) {
        return TypedValues.<T>items(in, ValueReader::parcelables, type, named);
    }

    @SuppressWarnings("unchecked")
    static <K, V> @Nullable HashMap<K, V> map(
            Parcel in, Class<? extends K> keyType, Class<? extends V> valueType, Class<?>... named) {
        return (HashMap<K, V>) run(in, named, reader -> {
            HashMap<@Nullable Object, @Nullable Object> map = reader.map();
            if (map == null) return null;
            map.keySet().forEach(key -> checked(key, keyType));
            map.values().forEach(value -> checked(value, valueType));
            return map;
        });
    }

    static Parcelable.@Nullable Creator<?> creator(Parcel in, Class<?> type, Class<?>... named) {
        String name = in.readString();
        if (name == null) return null;
        Class<?> sent = creators(named).classOf(name);
        if (sent == null) throw unknown(name);
        if (!type.isAssignableFrom(sent)) throw mismatch(sent, type);
        return Creators.of(sent);
    }

    @SuppressWarnings("unchecked")
    static <T> @Nullable T @Nullable [] toArray(@Nullable List<@Nullable T> items, Class<T> type) {
        return items == null ? null : items.toArray((T[]) Array.newInstance(type, 0));
    }

    /** Refuses a value of another type, and one with an opaque part. Bundles stay lazy, as on Android. */
    static <T> @Nullable T checked(@Nullable Object value, Class<T> type) {
        switch (value) {
            case OpaqueValue opaque -> throw unknown(opaque.className());
            case List<?> list -> list.forEach(item -> checked(item, Object.class));
            case Object[] array -> checked(Arrays.asList(array), Object.class);
            case Map<?, ?> map -> {
                map.keySet().forEach(key -> checked(key, Object.class));
                map.values().forEach(item -> checked(item, Object.class));
            }
            case null, default -> {}
        }
        if (value != null && !type.isInstance(value)) throw mismatch(value.getClass(), type);
        return type.cast(value);
    }

    @SuppressWarnings("unchecked")
    private static <T> @Nullable ArrayList<@Nullable T> items(
            Parcel in, Function<ValueReader, @Nullable Object> read, Class<?> type, Class<?>[] named) {
        return (ArrayList<@Nullable T>) run(in, named, reader -> {
            Object items = read.apply(reader);
            if (items instanceof List<?> list) list.forEach(item -> checked(item, type));
            return items;
        });
    }

    private static <T extends @Nullable Object> T run(Parcel in, Class<?>[] named, Function<ValueReader, T> read) {
        return ValueReader.run(in, creators(named), read);
    }

    /** A type such as String or Parcelable only narrows what is accepted. */
    private static Creators creators(Class<?>[] named) {
        return Creators.OWN.with(Arrays.stream(named)
                .filter(type -> !type.isInterface() && Parcelable.class.isAssignableFrom(type))
                .toArray(Class<?>[]::new));
    }

    private static BadParcelableException unknown(String className) {
        return new BadParcelableException("The peer sent a " + PeerText.printable(className) + ", and a peer's name"
                + " never loads a class. If it is a parcelable, name its class to the method that reads it, or to"
                + " Parcel.allowParcelables.");
    }

    private static BadParcelableException mismatch(Class<?> sent, Class<?> wanted) {
        return new BadParcelableException("Expected a " + wanted.getName() + ", but got a " + sent.getName());
    }
}
