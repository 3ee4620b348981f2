package io.jbinder.android.internal.call;

import io.jbinder.BinderException;
import io.jbinder.RemoteException;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.call.FrameworkJar.Misuse;
import io.jbinder.android.internal.hidl.HwBinderNatives;
import io.jbinder.android.internal.json.BadArgument;
import io.jbinder.android.internal.json.JsonValues;
import io.jbinder.hidl.IHwBinder;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.lang.reflect.Type;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Calls a HIDL method by name, through the proxy class in a framework jar. */
public final class HidlCalls {
    private final Framework framework;
    private final IHwBinder service;
    private final Class<?> type;

    /** Takes the first interface of the service's chain that the jar has. */
    public HidlCalls(Framework framework, IHwBinder service, List<String> chain) {
        this.framework = framework;
        this.service = service;
        type = find(framework.loader(), chain);
    }

    private static Class<?> find(ClassLoader loader, List<String> chain) {
        for (String name : chain) {
            if (name.equals(IHwBinder.BASE_INTERFACE) || !name.matches("[\\w.]{1,200}@\\d+\\.\\d+::\\w+")) continue;
            try {
                Class<?> found = Class.forName(name.replaceFirst("@(\\d+)\\.(\\d+)::", ".V$1_$2."), false, loader);
                if (Class.forName("android.os.IHwInterface", false, loader).isAssignableFrom(found)) return found;
            } catch (ClassNotFoundException e) {
                // An ancestor has some of the methods.
            }
        }
        throw new BinderException(
                BinderException.Reason.UNSUPPORTED, "The framework jar has none of the HIDL interfaces " + chain);
    }

    /** Returns no entry for a method without results. Otherwise {@code result} has the one, or a list of several. */
    public Map<String, @Nullable Object> call(String name, List<String> words) throws RemoteException, IOException {
        Method method = method(name);
        Class<?>[] types = method.getParameterTypes();
        boolean calledBack =
                types.length > 0 && types[types.length - 1].getSimpleName().equals(name + "Callback");
        List<Type> parameters =
                List.of(method.getGenericParameterTypes()).subList(0, types.length - (calledBack ? 1 : 0));
        if (words.size() != parameters.size()) {
            throw new Misuse("Got " + words.size() + " arguments for " + name
                    + parameters.stream().map(Type::getTypeName).collect(Collectors.joining(", ", "(", ")")));
        }
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        @Nullable Object[] arguments = new Object[types.length];
        try (FrameworkArguments maker = new FrameworkArguments(framework, _ -> null)) {
            for (int i = 0; i < words.size(); i++) {
                arguments[i] = maker.convert(
                        FrameworkArguments.parse("argument " + (i + 1), words.get(i), types[i]), parameters.get(i));
            }
            if (calledBack) {
                arguments[words.size()] = Proxy.newProxyInstance(
                        framework.loader(),
                        new Class<?>[] {types[words.size()]},
                        (_, _, results) -> fields.put("result", plain(Arrays.asList(results))));
            }
            Object result = method.invoke(proxy(), arguments);
            if (method.getReturnType() != void.class) fields.put("result", plain(result));
            return fields;
        } catch (BadArgument e) {
            throw new Misuse("In " + e.path + " of " + name + ": " + e.problem);
        } catch (InvocationTargetException e) {
            Throwable thrown = framework.toCore(Objects.requireNonNull(e.getCause()));
            if (thrown instanceof RemoteException remote) throw remote;
            if (thrown instanceof IllegalArgumentException) throw new Misuse(name + ": " + thrown.getMessage());
            throw new RemoteException(name + " failed: " + thrown, thrown);
        } catch (ReflectiveOperationException | LinkageError e) {
            throw new BinderException(BinderException.Reason.UNSUPPORTED, "The jar's " + name + " cannot run: " + e, e);
        }
    }

    private Method method(String name) {
        List<Method> methods = Arrays.stream(type.getMethods())
                .filter(each -> !Modifier.isStatic(each.getModifiers()))
                .filter(each -> !each.getName().matches("asBinder|(un)?linkToDeath"))
                .toList();
        for (Method each : methods) {
            if (each.getName().equals(name)) return each;
        }
        throw new Misuse(type.getName() + " has no method " + name + ", only "
                + methods.stream().map(Method::getName).distinct().sorted().collect(Collectors.joining(", ")));
    }

    private Object proxy() throws ReflectiveOperationException {
        return Class.forName(type.getName() + "$Proxy", true, framework.loader())
                .getConstructors()[0]
                .newInstance(HwBinderNatives.of(framework).toAndroid(service));
    }

    private @Nullable Object plain(@Nullable Object value) {
        FrameworkResults results = new FrameworkResults(framework);
        // The text of a proxy is its interface's name.
        return JsonValues.of(
                value, each -> each.getClass().getName().endsWith("$Proxy") ? each.toString() : results.open(each));
    }
}
