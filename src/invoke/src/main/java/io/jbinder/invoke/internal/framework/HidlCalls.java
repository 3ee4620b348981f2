package io.jbinder.invoke.internal.framework;

import io.jbinder.Binder;
import io.jbinder.Deadline;
import io.jbinder.RemoteException;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.hidl.HwBinderNatives;
import io.jbinder.hidl.IHwBinder;
import io.jbinder.invoke.InvokeException;
import io.jbinder.invoke.InvokeException.Reason;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BadArgument;
import io.jbinder.invoke.internal.json.BinderSource;
import io.jbinder.invoke.internal.json.JsonValues;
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
    public HidlCalls(FrameworkJar jar, IHwBinder service) throws RemoteException {
        framework = jar.framework();
        this.service = service;
        List<String> chain;
        try (Deadline _ = framework.link().deadline()) {
            chain = service.interfaceChain();
        }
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
        throw new InvokeException(Reason.INPUT, "The framework jar has none of the HIDL interfaces " + chain);
    }

    /** Returns no entry for a method without results. Otherwise {@code result} has the one, or a list of several. */
    public Map<String, @Nullable Object> call(String name, List<String> words) throws RemoteException {
        Method method = method(name);
        Class<?>[] types = method.getParameterTypes();
        boolean calledBack =
                types.length > 0 && types[types.length - 1].getSimpleName().equals(name + "Callback");
        List<Type> parameters =
                List.of(method.getGenericParameterTypes()).subList(0, types.length - (calledBack ? 1 : 0));
        if (words.size() != parameters.size()) {
            throw new InvokeException(
                    Reason.USAGE,
                    "Got " + words.size() + " arguments for " + name
                            + parameters.stream().map(Type::getTypeName).collect(Collectors.joining(", ", "(", ")")));
        }
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        @Nullable Object[] arguments = new Object[types.length];
        try (FrameworkArguments maker =
                new FrameworkArguments(framework, new BinderSource(_ -> null, _ -> new Binder(), false))) {
            for (int i = 0; i < words.size(); i++) {
                Argument.Form form = types[i] == String.class ? Argument.Form.TEXT : Argument.Form.JSON;
                arguments[i] =
                        maker.convert(Argument.parse(Integer.toString(i + 1), words.get(i), form), parameters.get(i));
            }
            if (calledBack) {
                arguments[words.size()] = Proxy.newProxyInstance(
                        framework.loader(),
                        new Class<?>[] {types[words.size()]},
                        (_, _, results) -> fields.put("result", plain(Arrays.asList(results))));
            }
            Object proxy = proxy();
            try (Deadline _ = framework.link().deadline()) {
                Object result = method.invoke(proxy, arguments);
                if (method.getReturnType() != void.class) fields.put("result", plain(result));
            }
            return fields;
        } catch (BadArgument e) {
            throw e.refusal();
        } catch (InvocationTargetException e) {
            Throwable thrown = framework.toCore(Objects.requireNonNull(e.getCause()));
            if (thrown instanceof RemoteException remote) throw remote;
            if (thrown instanceof IllegalArgumentException)
                throw new InvokeException(Reason.USAGE, name + ": " + thrown.getMessage());
            throw new RemoteException(name + " failed: " + thrown, thrown);
        } catch (ReflectiveOperationException | LinkageError e) {
            throw FrameworkJar.cannotRun(name, e);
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
        throw new InvokeException(
                Reason.USAGE,
                type.getName() + " has no method " + name + ", only "
                        + methods.stream()
                                .map(Method::getName)
                                .distinct()
                                .sorted()
                                .collect(Collectors.joining(", ")));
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
