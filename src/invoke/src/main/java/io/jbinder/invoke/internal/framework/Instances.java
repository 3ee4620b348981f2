package io.jbinder.invoke.internal.framework;

import com.fasterxml.jackson.databind.JsonNode;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BadArgument;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Makes an object of any class, from its constructor's arguments or from names and values. */
final class Instances {
    private final FrameworkArguments maker;
    private final Map<Class<?>, Members> members = new HashMap<>();

    Instances(FrameworkArguments maker) {
        this.maker = maker;
    }

    /** By the first public constructor that the values fit. */
    Object construct(Argument whole, List<Argument> values, Class<?> type) throws ReflectiveOperationException {
        List<Constructor<?>> constructors = Arrays.stream(type.getConstructors())
                .filter(each -> each.getParameterCount() == values.size())
                // A copy constructor would lead back here.
                .filter(each -> values.size() != 1
                        || isBuiltIn(each.getParameterTypes()[0])
                        || values.getFirst().json().isContainerNode())
                .toList();
        try {
            if (!constructors.isEmpty()) return invokeBest(constructors, null, values);
        } catch (BadArgument doesNotFit) {
            // The message below is about the whole.
        }
        throw whole.error(type.getSimpleName() + " has no public constructor that takes "
                + whole.replacedBy(values.stream().map(Argument::json).toList()).quote());
    }

    /**
     * An object that is given by its fields' own names, as we print it, gets just those values. Any other is made as a
     * program would: by a constructor's parameters, setters and public fields, or else by its builder.
     */
    Object withFields(Argument given, Class<?> type) throws ReflectiveOperationException {
        Argument value = given.without("toString");
        Set<String> keys = value.fields().keySet();
        Members own = membersOf(type);
        if (Throwable.class.isAssignableFrom(type) && keys.contains("message")) return exception(value, own);
        boolean isAsPrinted = !keys.isEmpty() && own.fields.keySet().containsAll(keys);
        if (FrameworkArguments.isConcrete(type) && (isAsPrinted || own.offers(keys)))
            return fill(value, own, isAsPrinted);
        Class<?> builderClass = own.builder();
        Members builder = builderClass == null ? null : membersOf(builderClass);
        if (builder != null && builder.offers(keys)) {
            return builder.type.getMethod("build").invoke(fill(value, builder, false));
        }
        if (!FrameworkArguments.isConcrete(type))
            throw value.error(type.getSimpleName() + " is abstract, so it can only be null");
        for (String key : keys) {
            if (own.has(key)) continue;
            Set<String> names = new TreeSet<>(own.names());
            if (builder != null) names.addAll(builder.names());
            if (names.isEmpty()) names.addAll(own.fields.keySet());
            throw value.error(
                    builder != null && builder.has(key)
                            ? "'" + key + "' is only for the builder of " + type.getSimpleName() + ", which has "
                                    + builder.names()
                            : type.getSimpleName() + " has no field '" + key + "'; it has " + names);
        }
        return fill(value, own, false);
    }

    private Members membersOf(Class<?> type) {
        return members.computeIfAbsent(type, Members::new);
    }

    private Object fill(Argument value, Members type, boolean isAsPrinted) throws ReflectiveOperationException {
        Map<String, Argument> left = value.fields();
        Object object = isAsPrinted && !type.offers(left.keySet()) ? null : constructByNames(value, type, left);
        return set(object != null ? object : blank(type.type), value, type, left, isAsPrinted);
    }

    /** Its message is private to the JDK, so only a constructor of Throwable can set it. */
    private Object exception(Argument value, Members type) throws ReflectiveOperationException {
        Object thrown = bypassing(type.type, Throwable.class.getConstructor(String.class))
                .newInstance(maker.convert(value.field("message"), String.class));
        Map<String, Argument> left = value.without("message").fields();
        value.without("message").requireOnly(type.type.getSimpleName(), List.copyOf(type.fields.keySet()));
        return set(thrown, value, type, left, true);
    }

    private Object set(Object object, Argument value, Members type, Map<String, Argument> left, boolean isAsPrinted)
            throws ReflectiveOperationException {
        for (var entry : left.entrySet()) {
            List<Method> setters = type.setters(entry.getKey());
            Field field = type.field(entry.getKey());
            if (field != null && (isAsPrinted || setters.isEmpty())) {
                if (FrameworkResults.MACHINERY.contains(field.getType().getName())) continue;
                field.setAccessible(true);
                field.set(object, maker.convert(entry.getValue(), field.getGenericType()));
            } else if (setters.isEmpty()) {
                throw value.error("'" + entry.getKey() + "' needs the other arguments of its constructor in "
                        + type.type.getSimpleName());
            } else {
                invokeBest(setters, object, List.of(entry.getValue()));
            }
        }
        return object;
    }

    /** By the constructor that takes the most of the values, which are removed from {@code left}; null if none does. */
    private @Nullable Object constructByNames(Argument value, Members type, Map<String, Argument> left)
            throws ReflectiveOperationException {
        List<String> most = type.constructors().values().stream()
                .filter(left.keySet()::containsAll)
                .max(Comparator.comparingInt(List::size))
                .orElse(null);
        if (most == null) return null;
        List<Constructor<?>> overloads = type.constructors().keySet().stream()
                .filter(each -> most.equals(type.constructors().get(each)))
                .toList();
        left.keySet().removeAll(Set.copyOf(most));
        return invokeBest(overloads, null, most.stream().map(value::field).toList());
    }

    /** With the values that its constructor gives where it has one that takes nothing, or takes zeros. */
    private static Object blank(Class<?> type) throws ReflectiveOperationException {
        Constructor<?> simplest = Arrays.stream(type.getDeclaredConstructors())
                .filter(each -> Arrays.stream(each.getParameterTypes()).allMatch(Instances::isBuiltIn))
                .min(Comparator.comparingInt((Constructor<?> each) -> each.getParameterCount())
                        .thenComparing(Object::toString))
                .orElse(null);
        if (simplest != null && simplest.trySetAccessible()) {
            try {
                return simplest.newInstance(Arrays.stream(simplest.getParameterTypes())
                        .map(each -> Array.get(Array.newInstance(each, 1), 0))
                        .toArray());
            } catch (InvocationTargetException refusesZeros) {
                // Then it is made as deserialization would make it.
            }
        }
        return bypassing(type, Object.class.getConstructor()).newInstance();
    }

    /** Makes objects of {@code type} with only the given constructor of a superclass. */
    private static Constructor<?> bypassing(Class<?> type, Constructor<?> inherited)
            throws ReflectiveOperationException {
        // javac warns of any direct use of this class, although jdk.unsupported exports it for this purpose.
        Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
        return (Constructor<?>) factory.getMethod("newConstructorForSerialization", Class.class, Constructor.class)
                .invoke(factory.getMethod("getReflectionFactory").invoke(null), type, inherited);
    }

    /** Calls the first overload that the values fit, trying those with fewer framework types first. */
    private Object invokeBest(List<? extends Executable> overloads, @Nullable Object target, List<Argument> values)
            throws ReflectiveOperationException {
        BadArgument first = null;
        for (Executable overload : overloads.stream()
                .sorted(Comparator.comparing((Executable each) -> fitsLoosely(each, values))
                        .thenComparingLong(Instances::frameworkParameters)
                        .thenComparing(Object::toString))
                .toList()) {
            @Nullable Object[] arguments = new Object[values.size()];
            try {
                for (int i = 0; i < arguments.length; i++) {
                    arguments[i] = maker.convert(values.get(i), overload.getParameters()[i].getParameterizedType());
                }
            } catch (BadArgument doesNotFit) {
                if (first == null) first = doesNotFit;
                continue;
            }
            overload.setAccessible(true);
            if (overload instanceof Constructor<?> constructor) return constructor.newInstance(arguments);
            ((Method) overload).invoke(target, arguments);
            return Objects.requireNonNull(target);
        }
        throw Objects.requireNonNull(first);
    }

    /** 200 is an int before it is a byte, and a string is a string before it is a number or a file's name. */
    private static boolean fitsLoosely(Executable overload, List<Argument> values) {
        return IntStream.range(0, values.size()).anyMatch(i -> {
            Class<?> type = overload.getParameterTypes()[i];
            JsonNode json = values.get(i).json();
            if (json.isTextual()) return type.isPrimitive() || FrameworkArguments.isFile(type);
            if (type == byte.class) return json.asLong() > Byte.MAX_VALUE;
            if (type == short.class) return json.asLong() > Short.MAX_VALUE;
            return type == int.class && json.asLong() > Integer.MAX_VALUE;
        });
    }

    private static long frameworkParameters(Executable overload) {
        return Arrays.stream(overload.getParameterTypes())
                .filter(type -> !isBuiltIn(type))
                .count();
    }

    private static boolean isBuiltIn(Class<?> type) {
        return type.getClassLoader() == null;
    }
}
