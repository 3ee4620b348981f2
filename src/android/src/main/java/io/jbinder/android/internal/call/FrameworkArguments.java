package io.jbinder.android.internal.call;

import com.fasterxml.jackson.databind.JsonNode;
import io.jbinder.IBinder;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.json.Argument;
import io.jbinder.android.internal.json.BadArgument;
import io.jbinder.android.internal.json.Untyped;
import java.io.Closeable;
import java.io.FileDescriptor;
import java.io.IOException;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes the framework's objects of arguments, or throws {@link BadArgument}. Closing it closes the files it opened. */
final class FrameworkArguments implements Closeable {
    private static final String PARCEL_FILE = "android.os.ParcelFileDescriptor";
    private static final Set<String> BUNDLES = Set.of("android.os.Bundle", "android.os.PersistableBundle");

    private final Framework framework;
    private final Function<String, @Nullable IBinder> services;
    private final List<Closeable> files = new ArrayList<>();

    FrameworkArguments(Framework framework, Function<String, @Nullable IBinder> services) {
        this.framework = framework;
        this.services = services;
    }

    /** Quotes stay in a string, since Android has many that need them, such as the names of Wi-Fi networks. */
    static Argument parse(String name, String word, Class<?> type) {
        boolean isText = type == String.class || type == CharSequence.class || type == char.class;
        return Argument.parse(name, word, isText ? Argument.Form.VERBATIM : Argument.Form.JSON);
    }

    Object asInterface(Class<?> type, IBinder binder) throws ReflectiveOperationException {
        Method asInterface = load(type.getName() + "$Stub").getMethod("asInterface", load("android.os.IBinder"));
        asInterface.setAccessible(true);
        return asInterface.invoke(null, framework.toAndroid(binder));
    }

    @Nullable
    Object convert(Argument value, Type type) throws ReflectiveOperationException {
        Class<?> raw = rawClass(type);
        if (value.isNull() && !raw.isPrimitive()) return null;
        Class<?> primitive = MethodType.methodType(raw).unwrap().returnType();
        if (primitive.isPrimitive()) return primitive(value, primitive);
        if (raw == Object.class) return Untyped.value(value);
        if (raw == String.class || raw == CharSequence.class) return value.text();
        if (raw.isArray()) return array(value, raw.componentType());
        if (raw == List.class || raw == ArrayList.class) return list(value, argument(type, 0));
        if (raw == Map.class) return map(value, argument(type, 1));
        if (raw == load("android.os.IBinder") || load("android.os.IInterface").isAssignableFrom(raw)) {
            return binder(value, raw);
        }
        if (isFile(raw)) return file(value, raw);
        try {
            return parcelable(value, raw);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof Error) throw e;
            throw value.error(raw.getSimpleName() + " refused " + value.quote() + ": " + e.getCause());
        }
    }

    @Override
    public void close() throws IOException {
        for (Closeable file : files) file.close();
    }

    private static Object primitive(Argument value, Class<?> type) {
        if (type == boolean.class) return value.flag();
        if (type == char.class) return value.character();
        if (type == byte.class) return value.int8();
        if (type == short.class) return (short) value.integer(Short.MIN_VALUE, Short.MAX_VALUE);
        if (type == int.class) return value.int32();
        if (type == long.class) return value.int64();
        if (type == float.class) return value.float32();
        return value.float64();
    }

    private Object array(Argument value, Class<?> component) throws ReflectiveOperationException {
        List<@Nullable Object> items = list(value, component);
        Object array = Array.newInstance(component, items.size());
        for (int i = 0; i < items.size(); i++) Array.set(array, i, items.get(i));
        return array;
    }

    private List<@Nullable Object> list(Argument value, Type item) throws ReflectiveOperationException {
        List<@Nullable Object> items = new ArrayList<>();
        for (Argument each : value.items()) items.add(convert(each, item));
        return items;
    }

    private Map<String, @Nullable Object> map(Argument value, Type item) throws ReflectiveOperationException {
        Map<String, @Nullable Object> items = new LinkedHashMap<>();
        for (var entry : value.fields().entrySet()) items.put(entry.getKey(), convert(entry.getValue(), item));
        return items;
    }

    private @Nullable Object binder(Argument value, Class<?> type) throws ReflectiveOperationException {
        IBinder binder = value.binder(name -> {
            IBinder service = services.apply(name);
            if (service == null) throw value.error("there is no service " + name);
            return service;
        });
        if (binder == null) return null;
        return type == load("android.os.IBinder") ? framework.toAndroid(binder) : asInterface(type, binder);
    }

    private Object file(Argument value, Class<?> type) throws ReflectiveOperationException {
        Class<?> parcelFile = load(PARCEL_FILE);
        Object file = parcelFile
                .getMethod("adoptFd", int.class)
                .invoke(null, value.file().detachFd());
        files.add((Closeable) file);
        return type == parcelFile
                ? file
                : parcelFile.getMethod("getFileDescriptor").invoke(file);
    }

    private Object parcelable(Argument value, Class<?> type) throws ReflectiveOperationException {
        if (BUNDLES.contains(type.getName())) return Untyped.bundle(value, type);
        if (InputEvents.isEvent(value, type)) return InputEvents.make(value, type);
        if (value.json().isObject()) return withFields(value, type);
        if (value.json().isArray()) return construct(value, value.items(), type);
        return switch (type.getName()) {
            case "android.net.Uri" -> type.getMethod("parse", String.class).invoke(null, value.text());
            case "android.content.Intent" ->
                type.getMethod("parseUri", String.class, int.class).invoke(null, value.text(), /* intent scheme */ 1);
            case "android.content.ComponentName" -> {
                Object name =
                        type.getMethod("unflattenFromString", String.class).invoke(null, value.text());
                if (name == null) throw value.expected("PACKAGE/CLASS");
                yield name;
            }
            default -> construct(value, List.of(value), type);
        };
    }

    private Object withFields(Argument value, Class<?> type) throws ReflectiveOperationException {
        Object object = construct(value, List.of(), type);
        for (var entry : value.fields().entrySet()) {
            Field field = Arrays.stream(type.getFields())
                    .filter(each -> each.getName().equals(entry.getKey()))
                    .filter(each -> (each.getModifiers() & (Modifier.STATIC | Modifier.FINAL)) == 0)
                    .findFirst()
                    .orElseThrow(() -> value.error(
                            type.getSimpleName() + " has no public field " + entry.getKey() + " that can be set"));
            field.set(object, convert(entry.getValue(), field.getGenericType()));
        }
        return object;
    }

    /** By the first public constructor that the values fit, trying those with fewer framework types first. */
    private Object construct(Argument whole, List<Argument> values, Class<?> type) throws ReflectiveOperationException {
        List<Constructor<?>> constructors = Arrays.stream(type.getConstructors())
                .filter(each -> each.getParameterCount() == values.size())
                // A copy constructor would lead back here.
                .filter(each -> values.size() != 1
                        || isBuiltIn(each.getParameterTypes()[0])
                        || values.getFirst().json().isContainerNode())
                .sorted(Comparator.comparing((Constructor<?> each) -> fitsLoosely(each, values))
                        .thenComparingLong(FrameworkArguments::frameworkParameters)
                        .thenComparing(Object::toString))
                .toList();
        for (Constructor<?> constructor : constructors) {
            @Nullable Object[] arguments = new Object[values.size()];
            try {
                for (int i = 0; i < arguments.length; i++) {
                    arguments[i] = convert(values.get(i), constructor.getGenericParameterTypes()[i]);
                }
            } catch (BadArgument doesNotFit) {
                continue;
            }
            return constructor.newInstance(arguments);
        }
        throw whole.error(type.getSimpleName() + " has no public constructor that takes "
                + whole.replacedBy(values.stream().map(Argument::json).toList()).quote());
    }

    /** 200 is an int before it is a byte, and a string is a string before it is NaN or a file's name. */
    private static boolean fitsLoosely(Constructor<?> constructor, List<Argument> values) {
        return IntStream.range(0, values.size()).anyMatch(i -> {
            Class<?> type = constructor.getParameterTypes()[i];
            JsonNode json = values.get(i).json();
            if (type == byte.class) return json.asLong() > Byte.MAX_VALUE;
            return json.isTextual() && (type == float.class || type == double.class || isFile(type));
        });
    }

    private static long frameworkParameters(Constructor<?> constructor) {
        return Arrays.stream(constructor.getParameterTypes())
                .filter(type -> !isBuiltIn(type))
                .count();
    }

    private static boolean isFile(Class<?> type) {
        return type == FileDescriptor.class || type.getName().equals(PARCEL_FILE);
    }

    private static boolean isBuiltIn(Class<?> type) {
        return type.getClassLoader() == null;
    }

    private Class<?> load(String name) throws ClassNotFoundException {
        return Class.forName(name, false, framework.loader());
    }

    private static Class<?> rawClass(Type type) {
        if (type instanceof ParameterizedType generic) return rawClass(generic.getRawType());
        return type instanceof Class<?> plain ? plain : Object.class;
    }

    private static Type argument(Type type, int index) {
        return type instanceof ParameterizedType generic ? generic.getActualTypeArguments()[index] : Object.class;
    }
}
