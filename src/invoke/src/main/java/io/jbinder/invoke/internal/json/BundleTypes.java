package io.jbinder.invoke.internal.json;

import io.jbinder.OpaqueValue;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The member {@code "(types)"} of a bundle in JSON. It names the type of each value that {@link Bundles} would give
 * another one, such as a small {@code long}: a service that asks for a long does not find an int.
 */
public final class BundleTypes {
    private static final Pattern MEMBER = Pattern.compile("\\(+types\\)+");

    private BundleTypes() {}

    /** A bundle's entries, and the member last if they need it. {@code bundle} is the class that nested objects get. */
    public static Map<String, @Nullable Object> addTo(Map<String, @Nullable Object> entries, Class<?> bundle) {
        Map<String, String> types = new LinkedHashMap<>();
        entries.forEach((key, value) -> {
            if (value != null && value.getClass() != bundle && !isImplied(value)) types.put(key, nameOf(value));
        });
        // A bundle may have such a key of its own, which must not be taken for ours.
        String own = memberAmong(entries.keySet());
        if (own == null && types.isEmpty()) return entries;
        Map<String, @Nullable Object> members = new LinkedHashMap<>(entries);
        members.put(own == null ? "(types)" : "(" + own + ")", types);
        return members;
    }

    static @Nullable String memberAmong(Set<String> keys) {
        return keys.stream()
                .filter(MEMBER.asMatchPredicate())
                .max(Comparator.comparingInt(String::length))
                .orElse(null);
    }

    private static boolean isImplied(Object value) {
        return switch (value) {
            case String _, Integer _, Boolean _, String[] _ -> true;
            case Long number -> number != number.intValue();
            case Double number -> Double.isFinite(number);
            case boolean[] flags -> flags.length > 0;
            case int[] numbers -> numbers.length > 0;
            case long[] numbers -> Arrays.stream(numbers).anyMatch(number -> number != (int) number);
            case double[] numbers ->
                numbers.length > 0 && Arrays.stream(numbers).allMatch(Double::isFinite);
            default -> Bundles.isMarker(value) || isPrintedAsMarker(value.getClass());
        };
    }

    /** By name, since core and each framework have their own. */
    private static boolean isPrintedAsMarker(@Nullable Class<?> type) {
        if (type == null) return false;
        return List.of("IBinder", "ParcelFileDescriptor").contains(type.getSimpleName())
                || isPrintedAsMarker(type.getSuperclass())
                || Arrays.stream(type.getInterfaces()).anyMatch(BundleTypes::isPrintedAsMarker);
    }

    private static String nameOf(Object value) {
        // Its text is not its data, so this must be no name that could be made again.
        if (value instanceof OpaqueValue opaque) return "unread " + opaque.className();
        if (value instanceof CharSequence && !(value instanceof String)) return "CharSequence";
        if (value instanceof List<?> items) return "List<" + commonName(items) + ">";
        Class<?> type = value.getClass();
        if (value instanceof Object[] items && type.getSimpleName().equals("Parcelable[]")) {
            return commonName(Arrays.asList(items)) + "[]";
        }
        // A Uri, for one, is always of a private subclass.
        while (!Modifier.isPublic(type.getModifiers())) type = Objects.requireNonNull(type.getSuperclass());
        String name = MethodType.methodType(type).unwrap().returnType().getTypeName();
        return name.replace("java.lang.", "").replace("io.jbinder.", "android.os.");
    }

    private static String commonName(Collection<?> items) {
        List<String> names = items.stream()
                .filter(Objects::nonNull)
                .map(BundleTypes::nameOf)
                .distinct()
                .toList();
        return names.size() == 1 ? names.getFirst() : "?";
    }
}
