package io.jbinder.invoke.internal.framework;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.jbinder.invoke.internal.json.Argument;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keys and touches as JSON objects. What is left out is filled in as a keyboard or a touch screen would. */
final class InputEvents {
    static final String INPUT = "android.view.InputEvent";
    static final String KEY = "android.view.KeyEvent";
    static final String MOTION = "android.view.MotionEvent";

    private static final List<String> KEY_FIELDS = List.of("key", "repeatCount", "scanCode");
    private static final List<String> MOTION_FIELDS = List.of("x", "y", "pressure", "size");
    private static final List<String> SHARED_FIELDS =
            List.of("action", "metaState", "flags", "source", "deviceId", "displayId", "downTime", "eventTime");

    private static final int ACTION_UP = 1;
    private static final int SOURCE_KEYBOARD = 0x101;
    private static final int SOURCE_TOUCHSCREEN = 0x1002;
    private static final int VIRTUAL_KEYBOARD = -1;
    private static final int FOCUSED_DISPLAY = -1;
    private static final int TOOL_FINGER = 1;

    private final Argument event;
    private final Map<String, Argument> fields;
    private final Class<?> type;
    private final long now = uptimeMillis();

    private InputEvents(Argument event, Class<?> type, List<String> own) {
        this.event = event;
        this.fields = event.fields();
        this.type = type;
        event.requireOnly(
                type.getSimpleName(),
                Stream.concat(own.stream(), SHARED_FIELDS.stream()).toList());
    }

    /** An array for one of the two classes is the arguments of a constructor, as for any other. */
    static boolean isEvent(Argument value, Class<?> type) {
        // A KeyEvent is printed with its fields, and made from them as any other class is.
        if (value.json().has("mKeyCode")) return false;
        return type.getName().equals(INPUT)
                || (Set.of(KEY, MOTION).contains(type.getName()) && value.json().isObject());
    }

    /** An event without an action is a whole press. Two commands would be too far apart for that, and hold it down. */
    static List<Argument> steps(Argument value, Class<?> type) {
        if (!isEvent(value, type) || !(value.json() instanceof ObjectNode press) || press.has("action")) {
            return List.of(value);
        }
        ObjectNode down = press.deepCopy().put("action", "DOWN");
        if (!down.has("downTime")) down.put("downTime", uptimeMillis());
        return List.of(
                new Argument(value.path(), down),
                new Argument(value.path(), down.deepCopy().put("action", "UP")));
    }

    static Object make(Argument given, Class<?> wanted) throws ReflectiveOperationException {
        Argument value = given.json().has("pointers") ? withOnePointer(given) : given;
        boolean isKey = wanted.getName().equals(INPUT)
                ? value.json().has("key")
                : wanted.getName().equals(KEY);
        if (isKey
                ? !value.json().has("key")
                : !(value.json().has("x") && value.json().has("y"))) {
            throw value.expected(
                    switch (wanted.getName()) {
                        case KEY -> "a key, such as {\"key\": \"HOME\"}";
                        case MOTION -> "a touch, such as {\"x\": 10, \"y\": 20}";
                        default -> "a key or a touch, such as {\"key\": \"HOME\"} or {\"x\": 10, \"y\": 20}";
                    });
        }
        Class<?> type = Class.forName(isKey ? KEY : MOTION, true, wanted.getClassLoader());
        return isKey
                ? new InputEvents(value, type, KEY_FIELDS).key()
                : new InputEvents(
                                value,
                                type,
                                Stream.concat(MOTION_FIELDS.stream(), Stream.of("id"))
                                        .toList())
                        .touch();
    }

    /** From a touch as it is printed. */
    private static Argument withOnePointer(Argument printed) {
        List<Argument> pointers = printed.field("pointers").items();
        if (pointers.size() != 1) throw printed.field("pointers").expected("one pointer");
        ObjectNode flat = printed.without("pointers").json().deepCopy();
        pointers.getFirst().fields().forEach((name, value) -> flat.set(name, value.json()));
        return new Argument(printed.path(), flat);
    }

    /** A MotionEvent keeps its data behind native methods, so its fields would show nothing. */
    static Map<String, @Nullable Object> describe(Object motion) throws ReflectiveOperationException {
        Map<String, @Nullable Object> data = new LinkedHashMap<>();
        Class<?> type = motion.getClass();
        for (String name : SHARED_FIELDS)
            data.put(name, type.getMethod(getter(name)).invoke(motion));
        Object[] pointers =
                new Object[(Integer) type.getMethod("getPointerCount").invoke(motion)];
        for (int i = 0; i < pointers.length; i++) {
            Map<String, Object> pointer = new LinkedHashMap<>();
            pointer.put("id", type.getMethod("getPointerId", int.class).invoke(motion, i));
            for (String name : MOTION_FIELDS)
                pointer.put(name, type.getMethod(getter(name), int.class).invoke(motion, i));
            pointers[i] = pointer;
        }
        data.put("pointers", pointers);
        return data;
    }

    private static String getter(String field) {
        return "get" + Character.toUpperCase(field.charAt(0)) + field.substring(1);
    }

    private Object key() throws ReflectiveOperationException {
        Object key = type.getConstructor(parameters("JJIIIIIIII"))
                .newInstance(
                        time("downTime"),
                        time("eventTime"),
                        constant("action", "ACTION_"),
                        constant("key", "KEYCODE_"),
                        number("repeatCount", 0),
                        number("metaState", 0),
                        number("deviceId", VIRTUAL_KEYBOARD),
                        number("scanCode", 0),
                        number("flags", 0),
                        number("source", SOURCE_KEYBOARD));
        type.getMethod("setDisplayId", int.class).invoke(key, number("displayId", FOCUSED_DISPLAY));
        return key;
    }

    private Object touch() throws ReflectiveOperationException {
        int action = constant("action", "ACTION_");
        float pressure = real("pressure", action == ACTION_UP ? 0 : 1);
        Object tools = one("PointerProperties", Map.of("id", number("id", 0), "toolType", TOOL_FINGER));
        Object places = one(
                "PointerCoords",
                Map.of("x", real("x", 0), "y", real("y", 0), "pressure", pressure, "size", real("size", 1)));
        String pointers =
                tools.getClass().descriptorString() + places.getClass().descriptorString();
        return type.getMethod("obtain", parameters("JJII" + pointers + "IIFFIIIII"))
                .invoke(
                        null,
                        time("downTime"),
                        time("eventTime"),
                        action,
                        /* pointers */ 1,
                        tools,
                        places,
                        number("metaState", 0),
                        /* buttons */ 0,
                        /* precision of x */ 1f,
                        /* precision of y */ 1f,
                        number("deviceId", 0),
                        /* edges */ 0,
                        number("source", SOURCE_TOUCHSCREEN),
                        number("displayId", 0),
                        number("flags", 0));
    }

    /** An array that holds one object of a nested class. */
    private Object one(String nested, Map<String, Object> values) throws ReflectiveOperationException {
        Class<?> itemType = Class.forName(MOTION + "$" + nested, true, type.getClassLoader());
        Object item = itemType.getConstructor().newInstance();
        for (var value : values.entrySet()) itemType.getField(value.getKey()).set(item, value.getValue());
        Object array = Array.newInstance(itemType, 1);
        Array.set(array, 0, item);
        return array;
    }

    private Class<?>[] parameters(String descriptors) {
        return MethodType.fromMethodDescriptorString("(" + descriptors + ")V", type.getClassLoader())
                .parameterArray();
    }

    /** A number, or the name of one of the class's constants, with or without its prefix. */
    private int constant(String field, String prefix) throws IllegalAccessException {
        Argument value = event.field(field);
        if (value.json().isNumber()) return (int) value.integer(0, Integer.MAX_VALUE);
        String name = value.json().asText().toUpperCase(Locale.ROOT);
        try {
            return type.getField(name.startsWith(prefix) ? name : prefix + name).getInt(null);
        } catch (NoSuchFieldException e) {
            throw value.expected(
                    "a number or the name of one of " + type.getSimpleName() + "'s " + prefix + " constants");
        }
    }

    private int number(String field, int otherwise) {
        Argument value = fields.get(field);
        return value == null ? otherwise : value.int32();
    }

    private float real(String field, float otherwise) {
        Argument value = fields.get(field);
        return value == null ? otherwise : value.float32();
    }

    private long time(String field) {
        Argument value = fields.get(field);
        return value == null ? now : value.int64();
    }

    /** Android's clock for input is the kernel's monotonic one, which it shares with us. */
    private static long uptimeMillis() {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }
}
