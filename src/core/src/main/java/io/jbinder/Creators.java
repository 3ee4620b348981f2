package io.jbinder;

import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The parcelable classes that a reader expects, by their names on the wire. A peer's name never loads a class. */
final class Creators {
    private static final Map<Class<?>, String> ANDROID_NAMES = Map.of(
            Bundle.class, "android.os.Bundle",
            PersistableBundle.class, "android.os.PersistableBundle",
            ParcelFileDescriptor.class, "android.os.ParcelFileDescriptor",
            SharedMemory.class, "android.os.SharedMemory");

    private static final ClassValue<Parcelable.Creator<?>> CREATORS = new ClassValue<>() {
        @Override
        protected Parcelable.Creator<?> computeValue(Class<?> type) {
            try {
                Field field = type.getField("CREATOR");
                field.trySetAccessible();
                return (Parcelable.Creator<?>) field.get(null);
            } catch (ReflectiveOperationException | RuntimeException e) {
                throw new IllegalArgumentException(
                        type.getName() + " needs a public static Parcelable.Creator named CREATOR that jbinder can"
                                + " access",
                        e);
            }
        }
    };

    /** What the program has allowed for every reader. */
    private static final Map<String, Class<?>> ALLOWED = new ConcurrentHashMap<>();

    /** The library's own parcelables, which every reader expects. */
    static final Creators OWN =
            new Creators(Map.of()).with(ANDROID_NAMES.keySet().toArray(new Class<?>[0]));

    private final Map<String, Class<?>> classes;

    private Creators(Map<String, Class<?>> classes) {
        this.classes = classes;
    }

    static String wireName(Class<?> type) {
        return ANDROID_NAMES.getOrDefault(type, type.getName());
    }

    static Parcelable.Creator<?> of(Class<?> type) {
        return CREATORS.get(type);
    }

    static void allow(Class<?>... types) {
        // All are checked first, so that a bad one allows none.
        for (Class<?> type : types) of(type);
        for (Class<?> type : types) ALLOWED.put(wireName(type), type);
    }

    Creators with(Class<?>... types) {
        if (types.length == 0) return this;
        Map<String, Class<?>> more = new HashMap<>(classes);
        for (Class<?> type : types) more.put(wireName(type), type);
        return new Creators(more);
    }

    @Nullable
    Class<?> classOf(String wireName) {
        Class<?> type = classes.get(wireName);
        return type != null ? type : ALLOWED.get(wireName);
    }

    Parcelable.@Nullable Creator<?> find(String wireName) {
        Class<?> type = classOf(wireName);
        return type == null ? null : of(type);
    }
}
