package io.jbinder.invoke.internal.framework;

import io.jbinder.IBinder;
import io.jbinder.android.internal.Framework;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BadArgument;
import io.jbinder.invoke.internal.json.BinderSource;
import io.jbinder.invoke.internal.json.Bundles;
import io.jbinder.invoke.internal.json.Untyped;
import java.io.Closeable;
import java.io.FileDescriptor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes the framework's objects of arguments, or throws {@link BadArgument}. Closing it closes the files it opened. */
final class FrameworkArguments implements AutoCloseable, Bundles.Classes {
    private static final String PARCEL_FILE = "android.os.ParcelFileDescriptor";
    private static final Set<String> BUNDLES = Set.of("android.os.Bundle", "android.os.PersistableBundle");

    private final Framework framework;
    private final BinderSource binders;
    private final Instances instances = new Instances(this);
    private final List<Closeable> files = new ArrayList<>();

    FrameworkArguments(Framework framework, BinderSource binders) {
        this.framework = framework;
        this.binders = binders;
    }

    Object asInterface(Class<?> type, IBinder binder) throws ReflectiveOperationException {
        Method asInterface = load(type.getName() + "$Stub").getMethod("asInterface", load("android.os.IBinder"));
        asInterface.setAccessible(true);
        return asInterface.invoke(null, framework.toAndroid(binder));
    }

    @Override
    public @Nullable Object convert(Argument value, Type type) throws ReflectiveOperationException {
        Class<?> raw = rawClass(type);
        if (value.isNull() && !raw.isPrimitive()) return null;
        Class<?> primitive = MethodType.methodType(raw).unwrap().returnType();
        if (primitive.isPrimitive()) return Untyped.primitive(value, primitive);
        if (raw == Object.class) return Untyped.value(value);
        if (raw == String.class || raw == CharSequence.class) return value.text();
        if (raw.isArray()) return array(value, raw.componentType());
        if (raw.isEnum()) return member(value, raw);
        if (Collection.class.isAssignableFrom(raw)) return collection(value, raw, argument(type, 0));
        if (Map.class.isAssignableFrom(raw)) return map(value, raw, argument(type, 0), argument(type, 1));
        if (raw == load("android.os.IBinder") || load("android.os.IInterface").isAssignableFrom(raw)) {
            return binder(value, raw);
        }
        if (isFile(raw)) return file(value, raw);
        try {
            return object(value, raw, type);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof Error) throw e;
            throw value.error(raw.getSimpleName() + " refused " + value.quote() + ": " + e.getCause());
        }
    }

    @Override
    public @Nullable Class<?> find(String name) {
        try {
            Class<?> type = load(name);
            return type.getClassLoader() == framework.loader() ? type : null;
        } catch (ClassNotFoundException e) {
            return null;
        }
    }

    @Override
    public void close() {
        try {
            for (Closeable file : files) file.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Object object(Argument value, Class<?> type, Type generic) throws ReflectiveOperationException {
        if (BUNDLES.contains(type.getName())) return Bundles.make(value, type, this);
        if (InputEvents.isEvent(value, type)) return InputEvents.make(value.without("toString"), type);
        if (type.getName().equals(InputEvents.INPUT)) return instances.withFields(value, load(InputEvents.KEY));
        Object printed = new PrintedForms(this).make(value, type, generic);
        if (printed != null) return printed;
        if (value.json().isObject() || value.isMissing()) return instances.withFields(value, type);
        return instances.construct(value, value.json().isArray() ? value.items() : List.of(value), type);
    }

    private static Object member(Argument value, Class<?> type) {
        for (Object member : type.getEnumConstants()) {
            if (member.toString().equals(value.text())) return member;
        }
        throw value.expected("one of " + Arrays.toString(type.getEnumConstants()));
    }

    private Object array(Argument value, Class<?> component) throws ReflectiveOperationException {
        List<Argument> items = value.items();
        Object array = Array.newInstance(component, items.size());
        for (int i = 0; i < items.size(); i++) Array.set(array, i, convert(items.get(i), component));
        return array;
    }

    @SuppressWarnings("unchecked")
    Collection<@Nullable Object> collection(Argument value, Class<?> type, Type item)
            throws ReflectiveOperationException {
        Collection<@Nullable Object> items = isConcrete(type)
                ? (Collection<@Nullable Object>) type.getConstructor().newInstance()
                : type == Set.class ? new LinkedHashSet<>() : new ArrayList<>();
        for (Argument each : value.items()) items.add(convert(each, item));
        return items;
    }

    @SuppressWarnings("unchecked")
    private Object map(Argument value, Class<?> type, Type key, Type item) throws ReflectiveOperationException {
        Map<@Nullable Object, @Nullable Object> items = isConcrete(type)
                ? (Map<@Nullable Object, @Nullable Object>)
                        type.getConstructor().newInstance()
                : new LinkedHashMap<>();
        for (var entry : value.fields().entrySet()) {
            items.put(key(entry.getKey(), entry.getValue(), key), convert(entry.getValue(), item));
        }
        return items;
    }

    /** JSON's keys are strings, whatever they stand for. */
    @Nullable
    Object key(String name, Argument member, Type type) throws ReflectiveOperationException {
        if (rawClass(type).isAssignableFrom(String.class)) return name;
        return convert(Argument.parse(member.path(), name, Argument.Form.JSON), type);
    }

    private @Nullable Object binder(Argument value, Class<?> type) throws ReflectiveOperationException {
        boolean isBare = type == load("android.os.IBinder");
        IBinder binder = value.binder(binders, isBare ? null : type.getName().replace('$', '.'));
        if (binder == null) return null;
        return isBare ? framework.toAndroid(binder) : asInterface(type, binder);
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

    static boolean isFile(Class<?> type) {
        return type == FileDescriptor.class || type.getName().equals(PARCEL_FILE);
    }

    static boolean isConcrete(Class<?> type) {
        return !Modifier.isAbstract(type.getModifiers());
    }

    Class<?> load(String name) throws ClassNotFoundException {
        return Class.forName(name, false, framework.loader());
    }

    private static Class<?> rawClass(Type type) {
        if (type instanceof ParameterizedType generic) return rawClass(generic.getRawType());
        if (type instanceof WildcardType any) return rawClass(any.getUpperBounds()[0]);
        if (type instanceof GenericArrayType array)
            return rawClass(array.getGenericComponentType()).arrayType();
        return type instanceof Class<?> plain ? plain : Object.class;
    }

    static Type argument(Type type, int index) {
        Type[] all = type instanceof ParameterizedType generic ? generic.getActualTypeArguments() : new Type[0];
        return index < all.length ? all[index] : Object.class;
    }
}
