package io.jbinder.invoke.internal.json;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Raw lists and raw maps, where the form of each JSON value picks its type on the wire. */
public final class Untyped {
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

    public static Object primitive(Argument value, Class<?> type) {
        if (type == boolean.class) return value.flag();
        if (type == char.class) return value.character();
        if (type == byte.class) return value.int8();
        if (type == short.class) return value.int16();
        if (type == int.class) return value.int32();
        if (type == long.class) return value.int64();
        if (type == float.class) return value.float32();
        if (type == double.class) return value.float64();
        throw value.error("no value is " + type);
    }
}
