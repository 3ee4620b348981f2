package io.jbinder.invoke.internal.framework;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.invoke.internal.json.Argument;
import java.io.ByteArrayOutputStream;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes the classes that {@link FrameworkResults} prints in a form of their own, from that form. */
record PrintedForms(FrameworkArguments maker) {
    private static final String INTENT = "android.content.Intent";
    /** URI_INTENT_SCHEME, and URI_ALLOW_UNSAFE, without which the flags that grant permissions are dropped. */
    private static final int URI_FLAGS = 1 | 4;

    /** The static method that reads each class's text. */
    private static final Map<String, String> PARSERS = Map.of(
            "android.net.Uri", "parse",
            "android.net.MacAddress", "fromString",
            "android.os.ParcelUuid", "fromString",
            "android.util.Size", "parseSize",
            "android.util.SizeF", "parseSizeF",
            "java.util.UUID", "fromString");

    /** Null if the value is in no such form. */
    @Nullable
    Object make(Argument value, Class<?> type, Type generic) throws ReflectiveOperationException {
        if (value.json().isTextual()) return fromText(value, type, generic);
        if (type.getName().equals(INTENT) && value.json().has("uri")) return intent(value, type);
        if (FrameworkResults.SPARSE.contains(type.getName())) return sparse(value, type, generic);
        if (type.getSimpleName().endsWith("ParceledListSlice") && value.json().isArray()) {
            return type.getConstructor(List.class)
                    .newInstance(maker.collection(value, List.class, FrameworkArguments.argument(generic, 0)));
        }
        boolean isNative = FrameworkResults.POINTERS.stream().anyMatch(value.json()::has);
        return isNative
                        || (value.json().size() == 1
                                && value.json().path("parcel").isTextual())
                ? unparcel(value.field("parcel"), type)
                : null;
    }

    private @Nullable Object fromText(Argument value, Class<?> type, Type generic) throws ReflectiveOperationException {
        String text = value.text();
        String parser = PARSERS.get(type.getName());
        if (parser != null) return parse(type, parser, text);
        return switch (type.getName()) {
            case INTENT -> type.getMethod("parseUri", String.class, int.class).invoke(null, text, URI_FLAGS);
            case "android.content.ClipData" ->
                type.getMethod("newPlainText", CharSequence.class, CharSequence.class)
                        .invoke(null, "", text);
            case "android.content.ComponentName" -> {
                Object name = parse(type, "unflattenFromString", text);
                if (name == null) throw value.expected("PACKAGE/CLASS");
                yield name;
            }
            case "android.os.UserHandle" ->
                type.getConstructor(int.class)
                        .newInstance(part(value, text.replaceFirst("^UserHandle\\{(.*)}$", "$1"))
                                .int32());
            case "android.os.LocaleList" -> {
                List<String> names = items(text);
                yield type.getConstructor(Locale[].class).newInstance((Object)
                        names.stream().map(PrintedForms::locale).toArray(Locale[]::new));
            }
            case "android.util.Range" -> {
                List<String> ends = items(text);
                if (ends.size() != 2) throw value.expected("[LOWER, UPPER]");
                Type end = FrameworkArguments.argument(generic, 0);
                yield type.getConstructor(Comparable.class, Comparable.class)
                        .newInstance(
                                maker.convert(part(value, ends.get(0)), end),
                                maker.convert(part(value, ends.get(1)), end));
            }
            case "android.os.Parcel" -> parcel(value);
            case "java.net.InetAddress", "java.net.Inet4Address", "java.net.Inet6Address" -> address(value, type);
            case "java.time.Duration", "java.time.Instant", "java.time.LocalTime" ->
                type.getMethod("parse", CharSequence.class).invoke(null, text);
            case "java.io.ByteArrayOutputStream" -> {
                ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                bytes.writeBytes(text.getBytes(UTF_8));
                yield bytes;
            }
            case "java.util.Locale" -> locale(text);
            case "java.util.BitSet" -> {
                BitSet bits = new BitSet();
                for (String bit : items(text)) bits.set((int) part(value, bit).integer(0, 1 << 20));
                yield bits;
            }
            default -> null;
        };
    }

    private static @Nullable Object parse(Class<?> type, String method, String text)
            throws ReflectiveOperationException {
        return type.getMethod(method, String.class).invoke(null, text);
    }

    private static Argument part(Argument whole, String text) {
        return Argument.parse(whole.path(), text, Argument.Form.JSON);
    }

    /** Of {@code [a, b]} or {@code {a, b}}. */
    private static List<String> items(String text) {
        String inside = text.replaceAll("^[\\[{]|[\\]}]$", "").strip();
        return inside.isEmpty() ? List.of() : List.of(inside.split("\\s*,\\s*", -1));
    }

    /** From a language tag, or from {@code zh_CN_#Hans}, where the script comes last. */
    private static Locale locale(String text) {
        return Locale.forLanguageTag(
                text.replaceFirst("^([a-z]+)(.*)_#([A-Z][a-z]{3})", "$1_$3$2").replaceAll("[_#]+", "-"));
    }

    /** Its text is {@code NAME/ADDRESS}. No name is looked up. */
    private static Object address(Argument value, Class<?> type) {
        int slash = value.text().indexOf('/');
        try {
            InetAddress address = InetAddress.ofLiteral(value.text().substring(slash + 1));
            if (slash > 0) address = InetAddress.getByAddress(value.text().substring(0, slash), address.getAddress());
            if (type.isInstance(address)) return address;
        } catch (IllegalArgumentException | UnknownHostException e) {
            throw value.expected("an IP address");
        }
        throw value.expected("an " + type.getSimpleName());
    }

    private Object intent(Argument value, Class<?> type) throws ReflectiveOperationException {
        value.requireOnly("Intent", List.of("uri", "extras", "clipData", "contentUserHint"));
        Object intent = type.getMethod("parseUri", String.class, int.class)
                .invoke(null, value.field("uri").text(), URI_FLAGS);
        // The parser would put in ACTION_VIEW.
        if (!value.field("uri").text().contains(";action="))
            type.getMethod("setAction", String.class).invoke(intent, (Object) null);
        Argument extras = value.field("extras");
        if (extras.json().isObject()) {
            Class<?> bundle = maker.load("android.os.Bundle");
            type.getMethod("putExtras", bundle).invoke(intent, maker.convert(extras, bundle));
        } else if (!extras.isNull() && !extras.isMissing()) {
            throw extras.expected("an object");
        }
        if (!value.field("clipData").isMissing()) {
            Class<?> clip = maker.load("android.content.ClipData");
            type.getMethod("setClipData", clip).invoke(intent, maker.convert(value.field("clipData"), clip));
        }
        if (!value.field("contentUserHint").isMissing()) {
            Field user = type.getDeclaredField("mContentUserHint");
            user.setAccessible(true);
            user.setInt(intent, value.field("contentUserHint").int32());
        }
        return intent;
    }

    private Object sparse(Argument value, Class<?> type, Type generic) throws ReflectiveOperationException {
        Object array = type.getConstructor().newInstance();
        Class<?> key = type.getMethod("keyAt", int.class).getReturnType();
        Class<?> item = type.getMethod("valueAt", int.class).getReturnType();
        Method put = type.getMethod("put", key, item);
        for (var entry : value.fields().entrySet()) {
            put.invoke(
                    array,
                    maker.key(entry.getKey(), entry.getValue(), key),
                    maker.convert(
                            entry.getValue(), item.isPrimitive() ? item : FrameworkArguments.argument(generic, 0)));
        }
        return array;
    }

    private Object unparcel(Argument hex, Class<?> type) throws ReflectiveOperationException {
        Object parcel = parcel(hex);
        try {
            return maker.load("android.os.Parcelable$Creator")
                    .getMethod("createFromParcel", parcel.getClass())
                    .invoke(type.getField("CREATOR").get(null), parcel);
        } finally {
            parcel.getClass().getMethod("recycle").invoke(parcel);
        }
    }

    private Object parcel(Argument hex) throws ReflectiveOperationException {
        if (!hex.json().isTextual() || !hex.text().matches("(?:\\p{XDigit}{2})*+")) throw hex.expected("bytes in hex");
        byte[] bytes = HexFormat.of().parseHex(hex.text());
        Class<?> type = maker.load("android.os.Parcel");
        Object parcel = type.getMethod("obtain").invoke(null);
        type.getMethod("unmarshall", byte[].class, int.class, int.class).invoke(parcel, bytes, 0, bytes.length);
        type.getMethod("setDataPosition", int.class).invoke(parcel, 0);
        return parcel;
    }
}
