package io.jbinder.invoke.internal.json;

import com.fasterxml.jackson.databind.JsonNode;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Bundles, raw lists and raw maps, where the form of each JSON value picks its type on the wire. */
public final class Untyped {
    /** What is printed under one of these keys would pass for a nested bundle. */
    private static final List<String> MARKERS = List.of("binder", "fd", "unreadable", "cutOff");

    private Untyped() {}

    public static @Nullable Object value(Argument value) {
        JsonNode json = value.json();
        if (json.isNull()) return null;
        if (json.isArray()) return list(value);
        if (json.isObject()) return map(value);
        if (json.isBoolean()) return value.flag();
        if (json.isInt()) return value.int32();
        if (json.isIntegralNumber()) return value.integer(Long.MIN_VALUE, Long.MAX_VALUE);
        if (json.isNumber()) return value.float64();
        return value.text();
    }

    public static List<@Nullable Object> list(Argument value) {
        List<@Nullable Object> list = new ArrayList<>();
        for (Argument item : value.items()) list.add(value(item));
        return list;
    }

    public static Map<String, @Nullable Object> map(Argument value) {
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        value.fields().forEach((key, item) -> map.put(key, value(item)));
        return map;
    }

    /** Makes a {@code Bundle} or a {@code PersistableBundle}, of core or of a framework: their methods are alike. */
    public static <T> T bundle(Argument value, Class<T> type) throws ReflectiveOperationException {
        T bundle = type.getConstructor().newInstance();
        for (var entry : value.fields().entrySet()) {
            Argument given = entry.getValue();
            if (given.json().size() == 1 && MARKERS.stream().anyMatch(given.json()::has)) {
                throw given.error(given.quote() + " only stands for a value, and a bundle cannot take it back");
            }
            Object item = given.json().isObject()
                    ? bundle(given, type)
                    : given.json().isArray() ? array(given.items()) : value(given);
            Class<?> kind = item == null
                    ? String.class
                    : MethodType.methodType(item.getClass()).unwrap().returnType();
            String name = kind.getSimpleName().replace("[]", "Array");
            type.getMethod("put" + Character.toUpperCase(name.charAt(0)) + name.substring(1), String.class, kind)
                    .invoke(bundle, entry.getKey(), item);
        }
        return bundle;
    }

    /** The first item picks strings, flags or numbers; numbers get the narrowest type that holds them all. */
    private static Object array(List<Argument> items) {
        if (items.isEmpty()
                || items.getFirst().json().isTextual()
                || items.getFirst().isNull()) {
            @Nullable String[] texts = new String[items.size()];
            for (int i = 0; i < texts.length; i++)
                texts[i] = items.get(i).isNull() ? null : items.get(i).text();
            return texts;
        }
        if (items.getFirst().json().isBoolean()) {
            Object flags = new boolean[items.size()];
            for (int i = 0; i < items.size(); i++)
                Array.setBoolean(flags, i, items.get(i).flag());
            return flags;
        }
        if (all(items, JsonNode::isInt))
            return items.stream().mapToInt(Argument::int32).toArray();
        if (all(items, JsonNode::isIntegralNumber))
            return items.stream().mapToLong(Argument::int64).toArray();
        return items.stream().mapToDouble(Argument::float64).toArray();
    }

    private static boolean all(List<Argument> items, Predicate<JsonNode> test) {
        return items.stream().map(Argument::json).allMatch(test);
    }
}
