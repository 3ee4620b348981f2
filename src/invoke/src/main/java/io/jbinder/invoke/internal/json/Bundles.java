package io.jbinder.invoke.internal.json;

import com.fasterxml.jackson.databind.JsonNode;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Makes bundles of arguments. A value has the type that {@link BundleTypes} names, or else that of its form in JSON. */
public final class Bundles {
    /** What is printed under one of these keys would pass for a nested bundle. */
    private static final List<String> MARKERS = List.of("binder", "fd", "unreadable", "cutOff");

    private static final Map<String, Class<?>> TEXTS =
            Map.of("String", String.class, "CharSequence", CharSequence.class);

    /** The classes that a bundle's values may name. */
    public interface Classes {
        @Nullable
        Class<?> find(String name);

        @Nullable
        Object convert(Argument value, Type type) throws ReflectiveOperationException;
    }

    private Bundles() {}

    /** Whether it is printed as a marker, which no type can bring back. */
    static boolean isMarker(Object value) {
        return value instanceof Map<?, ?> map
                && map.size() == 1
                && MARKERS.stream().anyMatch(map::containsKey);
    }

    /** Makes a {@code Bundle} or a {@code PersistableBundle}, of core or of a framework: their methods are alike. */
    public static <T> T make(Argument value, Class<T> type, Classes classes) throws ReflectiveOperationException {
        T bundle = type.getConstructor().newInstance();
        Map<String, Argument> entries = value.fields();
        Argument member = entries.remove(BundleTypes.memberAmong(entries.keySet()));
        Map<String, Argument> types = member == null ? Map.of() : member.fields();
        types.forEach((key, name) -> {
            if (!entries.containsKey(key)) throw name.error("the bundle has no such key");
        });
        for (var entry : entries.entrySet()) {
            Argument given = entry.getValue();
            if (given.json().size() == 1 && MARKERS.stream().anyMatch(given.json()::has)) {
                throw given.error(given.quote() + " only stands for a value, and a bundle cannot take it back");
            }
            Argument named = types.get(entry.getKey());
            Object item;
            if (named != null) item = typed(given, named.text(), classes);
            else if (given.json().isObject()) item = make(given, type, classes);
            else item = given.json().isArray() ? array(given.items()) : Untyped.value(given);
            putter(type, item, given).invoke(bundle, entry.getKey(), item);
        }
        return bundle;
    }

    /** They all store the object as it is, so any that takes it will do. */
    private static Method putter(Class<?> bundle, @Nullable Object item, Argument given) {
        Class<?> kind = item == null ? String.class : item.getClass();
        for (Method method : bundle.getMethods()) {
            if (!method.getName().startsWith("put") || method.getParameterCount() != 2) continue;
            // It checks nothing, even in a PersistableBundle.
            if (method.getName().equals("putObject")) continue;
            if (MethodType.methodType(method.getParameterTypes()[1])
                    .wrap()
                    .returnType()
                    .isAssignableFrom(kind)) return method;
        }
        throw given.error("a " + bundle.getSimpleName() + " cannot hold a " + kind.getSimpleName());
    }

    /** {@code name} is as {@link BundleTypes} writes it. */
    private static @Nullable Object typed(Argument value, String name, Classes classes)
            throws ReflectiveOperationException {
        Class<?> primitive = Class.forPrimitiveName(name);
        if (primitive != null) return Untyped.primitive(value, primitive);
        if (value.isNull()) return null;
        boolean isArray = name.endsWith("[]");
        if (!isArray && !name.matches("List<.+>")) {
            return TEXTS.containsKey(name) ? value.text() : classes.convert(value, classOf(name, value, classes));
        }
        String element = isArray ? name.substring(0, name.length() - 2) : name.substring(5, name.length() - 1);
        List<@Nullable Object> items = new ArrayList<>();
        for (Argument item : value.items()) items.add(item.isNull() && !isArray ? null : typed(item, element, classes));
        if (!isArray) return items;
        Object array = Array.newInstance(classOf(element, value, classes), items.size());
        for (int i = 0; i < items.size(); i++) Array.set(array, i, items.get(i));
        return array;
    }

    private static Class<?> classOf(String name, Argument value, Classes classes) {
        Class<?> type = TEXTS.containsKey(name) ? TEXTS.get(name) : Class.forPrimitiveName(name);
        if (type == null) type = classes.find(name);
        if (type != null) return type;
        throw value.error(
                name.equals("?")
                        ? "its items have no one type, so it cannot be given back"
                        : "'" + name
                                + "' is no primitive, String or bundle, and no class of the method's --framework jar");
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
