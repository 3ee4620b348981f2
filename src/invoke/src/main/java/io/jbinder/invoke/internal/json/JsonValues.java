package io.jbinder.invoke.internal.json;

import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns a value into lists, maps, strings, numbers, flags and null, which print as JSON. */
public final class JsonValues {
    private static final int DEEPEST = 400;
    /** Objects that point at each other can be reached by more paths than anyone can print. */
    private static final int MOST_REPEATS = 100_000;

    /** Knows the objects that are neither containers nor scalars. */
    public interface Opener {
        /** What stands for the object, and is made plain in its turn; or the object itself, to keep it as it is. */
        @Nullable
        Object open(Object value);
    }

    private final Opener opener;
    private final Set<Object> enclosing = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Set<Object> opened = Collections.newSetFromMap(new IdentityHashMap<>());
    private int repeats;

    private JsonValues(Opener opener) {
        this.opener = opener;
    }

    public static @Nullable Object of(@Nullable Object value, Opener opener) {
        return new JsonValues(opener).walk(value);
    }

    /** An object with one member. */
    public static Map<String, @Nullable Object> object(String key, @Nullable Object value) {
        Map<String, @Nullable Object> object = new LinkedHashMap<>();
        object.put(key, value);
        return object;
    }

    /** What stands for a value that cannot be read. */
    public static Map<String, @Nullable Object> unreadable(@Nullable String why) {
        return object("unreadable", why);
    }

    /** What stands for an open file descriptor. */
    public static Map<String, @Nullable Object> descriptor(int number) {
        try {
            return object(
                    "fd",
                    Files.readSymbolicLink(Path.of("/proc/self/fd/" + number)).toString());
        } catch (IOException e) {
            return object("fd", null);
        }
    }

    private @Nullable Object walk(@Nullable Object value) {
        if (value == null || value instanceof Boolean || value instanceof Number || value instanceof Bytes)
            return value;
        if (value instanceof CharSequence || value instanceof Character || value instanceof Enum)
            return value.toString();
        if (enclosing.size() >= DEEPEST) return "(nested more than " + DEEPEST + " deep)";
        if (!enclosing.add(value)) return "(the enclosing " + value.getClass().getSimpleName() + ")";
        try {
            return inside(value);
        } finally {
            enclosing.remove(value);
        }
    }

    private @Nullable Object inside(Object value) {
        if (value instanceof Collection<?> items) return inside(items.toArray());
        // Reflection takes ten times as long for each item, and these two are the arrays that get long.
        if (value instanceof byte[] bytes) return new Bytes(bytes);
        if (value instanceof Object[] objects) {
            List<@Nullable Object> items = new ArrayList<>(objects.length);
            for (Object item : objects) items.add(walk(item));
            return items;
        }
        if (value.getClass().isArray()) {
            List<@Nullable Object> items = new ArrayList<>();
            for (int i = 0; i < Array.getLength(value); i++) items.add(walk(Array.get(value, i)));
            return items;
        }
        if (value instanceof Map<?, ?> map) {
            Map<String, @Nullable Object> members = new LinkedHashMap<>();
            map.forEach((key, item) -> members.put(String.valueOf(key), walk(item)));
            return members;
        }
        if (!opened.add(value) && ++repeats > MOST_REPEATS) {
            return "(the " + value.getClass().getSimpleName() + " shown above)";
        }
        Object standIn = opener.open(value);
        if (standIn == value) return value;
        // The map of an object's fields is no level of its own.
        return standIn instanceof Map ? inside(standIn) : walk(standIn);
    }
}
