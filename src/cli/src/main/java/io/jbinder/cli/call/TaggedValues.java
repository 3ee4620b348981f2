package io.jbinder.cli.call;

import com.fasterxml.jackson.databind.JsonNode;
import io.jbinder.BaseBundle;
import io.jbinder.Bundle;
import io.jbinder.Parcelable;
import io.jbinder.PersistableBundle;
import io.jbinder.cli.output.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** JSON for bundles, raw lists and raw maps, where each value's own form picks its type on the wire. */
final class TaggedValues {
    static final String BUNDLE = "android.os.Bundle";
    static final String PERSISTABLE_BUNDLE = "android.os.PersistableBundle";

    private TaggedValues() {}

    static List<@Nullable Object> list(Argument value) {
        List<@Nullable Object> list = new ArrayList<>();
        for (Argument item : value.items()) list.add(any(item));
        return list;
    }

    static Map<String, @Nullable Object> map(Argument value) {
        var map = Json.object();
        value.fields().forEach((key, item) -> map.put(key, any(item)));
        return map;
    }

    /** A parcelable that has no body in its .aidl file. */
    static @Nullable Parcelable parcelable(String type, Argument value) {
        if (value.isNull()) return null;
        if (type.equals(BUNDLE)) return fill(new Bundle(), value);
        if (type.equals(PERSISTABLE_BUNDLE)) return fill(new PersistableBundle(), value);
        if (value.isMissing()) return null;
        throw value.error(type + " has no fields in its .aidl file, so it can only be null. Use --framework JAR.");
    }

    private static @Nullable Object any(Argument value) {
        JsonNode json = value.json();
        if (json.isNull()) return null;
        if (json.isArray()) return list(value);
        if (json.isObject()) return map(value);
        if (json.isBoolean()) return json.asBoolean();
        if (json.isInt()) return json.asInt();
        if (json.isIntegralNumber()) return value.integer(Long.MIN_VALUE, Long.MAX_VALUE);
        if (json.isNumber()) return value.real(false);
        return value.text();
    }

    private static <T extends BaseBundle> T fill(T bundle, Argument value) {
        value.fields().forEach((key, item) -> {
            switch (any(item)) {
                case null -> bundle.putString(key, null);
                case Boolean flag -> bundle.putBoolean(key, flag);
                case Integer number -> bundle.putInt(key, number);
                case Long number -> bundle.putLong(key, number);
                case Double number -> bundle.putDouble(key, number);
                case String text -> bundle.putString(key, text);
                case List<?> _ -> putArray(bundle, key, item.items());
                default -> {
                    if (bundle instanceof Bundle outer) outer.putBundle(key, fill(new Bundle(), item));
                    if (bundle instanceof PersistableBundle outer) {
                        outer.putPersistableBundle(key, fill(new PersistableBundle(), item));
                    }
                }
            }
        });
        return bundle;
    }

    private static void putArray(BaseBundle bundle, String key, List<Argument> items) {
        if (items.isEmpty() || items.getFirst().json().isTextual()) {
            bundle.putStringArray(key, items.stream().map(Argument::text).toArray(String[]::new));
        } else if (items.getFirst().json().isBoolean()) {
            boolean[] flags = new boolean[items.size()];
            for (int i = 0; i < flags.length; i++) flags[i] = items.get(i).flag();
            bundle.putBooleanArray(key, flags);
        } else if (all(items, JsonNode::isInt)) {
            bundle.putIntArray(
                    key, items.stream().mapToInt(item -> item.json().asInt()).toArray());
        } else if (all(items, JsonNode::isIntegralNumber)) {
            bundle.putLongArray(
                    key,
                    items.stream()
                            .mapToLong(item -> item.integer(Long.MIN_VALUE, Long.MAX_VALUE))
                            .toArray());
        } else {
            bundle.putDoubleArray(
                    key, items.stream().mapToDouble(item -> item.real(false)).toArray());
        }
    }

    private static boolean all(List<Argument> items, Predicate<JsonNode> test) {
        return items.stream().map(Argument::json).allMatch(test);
    }
}
