package io.jbinder.system.android.inside;

import android.os.Binder;
import android.os.IBinder;
import android.os.IInterface;
import android.os.Parcel;
import android.os.RemoteException;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * Compares classes that jbinder generated with the jar's classes of the same names.
 *
 * <p>Each call goes from the jar's proxy to a stub in the middle, and from a proxy in the middle to the jar's stub. What
 * travels, and what each party sees, must not depend on whether the middle is the jar's code or ours.
 */
public final class Twins {
    private static final ClassLoader JAR = Binder.class.getClassLoader();
    /** Android's own build asks its compiler for these. Apps do not get them. */
    private static final String PLATFORM_ONLY =
            "get(DefaultTransactionName|TransactionName|MaxTransactionId|InterfaceVersion|InterfaceHash)|VERSION|HASH";

    private final List<String> differences = new ArrayList<>();
    private final List<String> transcript = new ArrayList<>();
    private final int[] counts = new int[3];
    private TwinValues values;
    private Method current;

    private Twins() {}

    /**
     * Fills in the differences by type. Returns the numbers of interfaces, of methods that were compared, and of methods
     * that the jar's own code cannot call, or not twice alike.
     */
    public static int[] compare(Path classes, List<String> names, Map<String, List<String>> differences)
            throws Exception {
        Twins twins = new Twins();
        try (URLClassLoader ours = loader(classes, new HashSet<>(names))) {
            for (String name : names) {
                Class<?> theirs = JAR.loadClass(name);
                if (twins.sameShape(theirs, ours) && IInterface.class.isAssignableFrom(theirs)) {
                    twins.compareCalls(theirs, ours.loadClass(name));
                }
                differences.put(name, new ArrayList<>(twins.differences));
                twins.differences.clear();
            }
        }
        return twins.counts;
    }

    /** Has our classes for the named types, and the jar's for all others. */
    private static URLClassLoader loader(Path classes, Set<String> names) throws IOException {
        return new URLClassLoader(new URL[] {classes.toUri().toURL()}, JAR) {
            @Override
            protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                if (!names.contains(name.replaceFirst("\\$.*", ""))) return super.loadClass(name, resolve);
                Class<?> known = findLoadedClass(name);
                return known != null ? known : findClass(name);
            }
        };
    }

    private boolean sameShape(Class<?> theirs, ClassLoader ours) throws ReflectiveOperationException {
        Set<String> expected = shape(theirs);
        Set<String> actual = shape(ours.loadClass(theirs.getName()));
        expected.stream()
                .filter(line -> !actual.contains(line))
                .forEach(line -> differences.add("only the jar: " + line));
        actual.stream().filter(line -> !expected.contains(line)).forEach(line -> differences.add("only ours: " + line));
        // Constants and permissions have no part in a call.
        return Stream.concat(expected.stream(), actual.stream())
                .filter(line -> line.startsWith("public abstract ") && line.contains("("))
                .allMatch(line -> expected.contains(line) && actual.contains(line));
    }

    /** What other code can see of the class, with the values of its constants and its transaction codes. */
    private static Set<String> shape(Class<?> type) throws IllegalAccessException {
        Set<String> lines = new TreeSet<>(Set.of(type.toGenericString()));
        Stream.concat(Arrays.stream(type.getDeclaredMethods()), Arrays.stream(type.getDeclaredConstructors()))
                .filter(Twins::isVisible)
                .forEach(member -> lines.add(member.toGenericString()));
        for (Field field : type.getDeclaredFields()) {
            if (isVisible(field)
                    || (field.getName().startsWith("TRANSACTION_")
                            && !field.getName().contains("_getInterface"))) {
                field.setAccessible(true);
                boolean constant = Modifier.isStatic(field.getModifiers())
                        && !field.getName().equals("CREATOR");
                // Android keeps the descriptor of its oldest interfaces in the stub, which otherwise inherits it.
                lines.add(field.toGenericString().replace("$Stub.DESCRIPTOR", ".DESCRIPTOR")
                        + (constant ? " = " + field.get(null) : ""));
            }
        }
        for (Class<?> nested : type.getDeclaredClasses()) {
            if (Modifier.isPublic(nested.getModifiers())) lines.addAll(shape(nested));
        }
        return lines;
    }

    private static boolean isVisible(Member member) {
        return (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0
                && !member.isSynthetic()
                && !member.getName().matches(PLATFORM_ONLY);
    }

    private void compareCalls(Class<?> theirs, Class<?> ours) throws Exception {
        counts[0]++;
        Object[] next = new Object[1];
        // One class plays the jar's stub in both places, since a second could not have the same name.
        Binder jarStub = Stubs.implement(theirs, (name, arguments) -> {
            Object target = next[0];
            next[0] = null;
            return target == null ? serve(arguments) : relay(target).apply(name, arguments);
        });
        Binder ourStub = Stubs.implement(ours, relay(proxy(ours, jarStub)));
        Object jarProxy = proxy(theirs, jarStub);
        Object throughOurs = proxy(theirs, ourStub);
        List<Method> methods = Arrays.stream(theirs.getDeclaredMethods())
                .filter(method -> Modifier.isAbstract(method.getModifiers()) && isVisible(method))
                .sorted(Comparator.comparing(Method::getName))
                .toList();
        for (Method method : methods) {
            current = method;
            boolean compared = false;
            for (TwinValues.Kind kind : TwinValues.Kind.values()) {
                next[0] = jarProxy;
                List<String> expected = call(jarProxy, kind);
                if (expected.getLast().startsWith("failed")) continue;
                next[0] = null;
                List<String> actual = call(throughOurs, kind);
                if (!actual.equals(expected)) {
                    // Some parcelables write the time.
                    Thread.sleep(2);
                    next[0] = jarProxy;
                    if (!call(jarProxy, kind).equals(expected)) continue;
                    differences.add(method + "\nthe jar: " + expected + "\nours: " + actual);
                }
                compared |= kind != TwinValues.Kind.NULL_OBJECTS;
            }
            counts[compared ? 1 : 2]++;
        }
    }

    private List<String> call(Object proxy, TwinValues.Kind kind) throws IllegalAccessException {
        transcript.clear();
        try (TwinValues fresh = new TwinValues(kind)) {
            values = fresh;
            Object[] arguments = Arrays.stream(current.getGenericParameterTypes())
                    .map(values::of)
                    .toArray();
            Object result = current.invoke(proxy, arguments);
            transcript.add("the caller has " + TwinValues.show(result) + " " + TwinValues.show(arguments));
        } catch (InvocationTargetException e) {
            transcript.add("failed: " + e.getCause());
        }
        return List.copyOf(transcript);
    }

    private Object serve(Object[] arguments) {
        transcript.add("the service has " + TwinValues.show(arguments));
        Arrays.stream(arguments).forEach(values::change);
        return values.of(current.getGenericReturnType());
    }

    private BiFunction<String, Object[], Object> relay(Object proxy) {
        return (name, arguments) -> {
            transcript.add("the middle has " + name + TwinValues.show(arguments));
            Method method = Arrays.stream(proxy.getClass().getInterfaces()[0].getMethods())
                    .filter(each -> each.getName().equals(name))
                    .findFirst()
                    .orElseThrow();
            try {
                Object result = method.invoke(proxy, arguments);
                transcript.add("the middle got " + TwinValues.show(result) + " " + TwinValues.show(arguments));
                return result;
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(String.valueOf(e.getCause()), e);
            }
        };
    }

    /** Behind another binder the stub is not found to be local. That binder notes what passes. */
    private Object proxy(Class<?> type, Binder stub) throws ReflectiveOperationException {
        Binder tap = new Binder() {
            @Override
            protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
                transcript.add("code " + code + ", flags " + flags + ", request " + TwinValues.bytes(data));
                boolean known = stub.transact(code, data, reply, flags);
                transcript.add(known + ", reply " + (reply == null ? "none" : TwinValues.bytes(reply)));
                return known;
            }
        };
        return Class.forName(type.getName() + "$Stub", true, type.getClassLoader())
                .getMethod("asInterface", IBinder.class)
                .invoke(null, tap);
    }
}
