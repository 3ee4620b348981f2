package io.jbinder.invoke.internal.framework;

import io.jbinder.android.internal.device.JarClasses;
import io.jbinder.invoke.internal.source.InputStep;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** The names under which a class takes values. */
final class Members {
    final Class<?> type;
    /** Private and inherited ones too. */
    final Map<String, Field> fields = new LinkedHashMap<>();

    /** By the name without "set". */
    private final Map<String, List<Method>> setters = new HashMap<>();

    private final Map<Constructor<?>, List<String>> constructors = new LinkedHashMap<>();
    private final Set<String> names = new TreeSet<>();

    Members(Class<?> type) {
        this.type = type;
        for (Class<?> each = type; each != null && each.getClassLoader() != null; each = each.getSuperclass()) {
            for (Field field : each.getDeclaredFields()) {
                if (Modifier.isStatic(field.getModifiers()) || field.isSynthetic()) continue;
                fields.putIfAbsent(field.getName(), field);
                if ((field.getModifiers() & (Modifier.PUBLIC | Modifier.FINAL)) == Modifier.PUBLIC)
                    names.add(field.getName());
            }
        }
        for (Method method : type.getMethods()) {
            String name = method.getName();
            if (name.length() > 3
                    && name.startsWith("set")
                    && method.getParameterCount() == 1
                    && !Modifier.isStatic(method.getModifiers())) {
                String key = Character.toLowerCase(name.charAt(3)) + name.substring(4);
                setters.computeIfAbsent(key, _ -> new ArrayList<>()).add(method);
            }
        }
        names.addAll(setters.keySet());
        readConstructors();
    }

    /** Reflection lacks the parameters' names, which the class file keeps for debuggers. */
    private void readConstructors() {
        ClassNode code = type.getClassLoader() instanceof JarClasses jar
                ? InputStep.<@Nullable ClassNode>run(() -> jar.parse(type.getName(), ClassReader.SKIP_FRAMES))
                : null;
        if (code == null) return;
        Constructor<?>[] all = type.getConstructors();
        Arrays.sort(all, Comparator.comparing(Object::toString));
        for (Constructor<?> constructor : all) {
            List<Class<?>> types = List.of(constructor.getParameterTypes());
            if (types.contains(type)
                    || types.stream().anyMatch(each -> each.getName().equals("android.os.Parcel"))) continue;
            for (MethodNode method : code.methods) {
                if (!method.name.equals("<init>") || !method.desc.equals(Type.getConstructorDescriptor(constructor)))
                    continue;
                List<String> parameters = JarClasses.parameterNames(method);
                constructors.put(constructor, parameters);
                names.addAll(parameters);
            }
        }
    }

    /** The public ones, with the names of their parameters. */
    Map<Constructor<?>, List<String>> constructors() {
        return constructors;
    }

    /** Its public fields, its setters and its constructors' parameters. */
    Set<String> names() {
        return names;
    }

    /** Whether a program could make one of just these values. */
    boolean offers(Set<String> keys) {
        return constructors.values().stream()
                .anyMatch(parameters -> keys.containsAll(parameters)
                        && keys.stream().allMatch(key -> parameters.contains(key) || isSettable(key)));
    }

    private boolean isSettable(String key) {
        return setters.containsKey(key) || (names.contains(key) && fields.containsKey(key));
    }

    boolean has(String key) {
        return names.contains(key) || field(key) != null;
    }

    List<Method> setters(String key) {
        return setters.getOrDefault(key, List.of());
    }

    /** Android puts an m in front of a private field's name, which may be left out. */
    @Nullable
    Field field(String key) {
        if (fields.containsKey(key) || key.isEmpty()) return fields.get(key);
        return fields.get("m" + Character.toUpperCase(key.charAt(0)) + key.substring(1));
    }

    @Nullable
    Class<?> builder() {
        try {
            return Class.forName(type.getName() + "$Builder", false, type.getClassLoader());
        } catch (ClassNotFoundException none) {
            return null;
        }
    }
}
