package io.jbinder.android.internal.call;

import io.jbinder.BinderException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.RemoteException;
import io.jbinder.android.FrameworkService.Method;
import io.jbinder.android.FrameworkService.Parameter;
import io.jbinder.android.FrameworkService.Reply;
import io.jbinder.android.internal.DeviceLink;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.FrameworkLoader;
import io.jbinder.android.internal.json.Argument;
import io.jbinder.android.internal.json.BadArgument;
import io.jbinder.android.internal.json.JsonValues;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A framework jar in a loader of its own, through whose proxy classes services are called by method name. */
public final class FrameworkJar implements Closeable {
    private final FrameworkLoader loader;
    private final Framework framework;
    private final FrameworkResults results;

    /** The method is unknown or an argument does not fit it. Nothing was sent. */
    public static final class Misuse extends IllegalArgumentException {
        private static final long serialVersionUID = 1;

        Misuse(String message) {
            super(message);
        }
    }

    private FrameworkJar(FrameworkLoader loader) {
        this.loader = loader;
        framework = Framework.of(loader);
        results = new FrameworkResults(framework);
    }

    public static FrameworkJar open(Path jar) throws IOException {
        FrameworkLoader loader = FrameworkLoader.open(jar);
        try {
            return new FrameworkJar(loader);
        } catch (RuntimeException e) {
            loader.close();
            throw e;
        }
    }

    public Framework framework() {
        return framework;
    }

    /** Null if the jar has no such interface. */
    public @Nullable JarInterface find(String descriptor) throws IOException {
        return JarInterface.find(loader, descriptor);
    }

    public JarInterface require(String descriptor) throws IOException {
        JarInterface type = find(descriptor);
        if (type != null) return type;
        throw new BinderException(
                BinderException.Reason.UNSUPPORTED,
                descriptor.isEmpty()
                        ? "The service does not name its interface"
                        : "The framework jar has no AIDL interface " + descriptor);
    }

    /** The methods that can be called, with the codes that would be sent, in their order. */
    public List<Method> methods(JarInterface type) {
        DeviceLink link = framework.link();
        link.requireInterface(type.className());
        return type.methods().stream()
                .filter(each -> link.has(type.className(), each.code()))
                .map(each -> new Method(
                        link.toDevice(type.className(), each.code()),
                        each.name(),
                        each.returnType(),
                        each.parameters(),
                        each.oneway()))
                .sorted(Comparator.comparingInt(Method::code))
                .toList();
    }

    /** The framework must be attached to the service's device. */
    public Reply call(IBinder service, JarInterface type, String name, List<String> words) throws RemoteException {
        Method declared = type.methods().stream()
                .filter(candidate -> candidate.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new Misuse(type.descriptor() + " has no method " + name));
        if (words.size() != declared.parameters().size()) {
            throw new Misuse("Got " + words.size() + " arguments for " + declared);
        }
        try (FrameworkArguments maker = new FrameworkArguments(framework, this::findService)) {
            java.lang.reflect.Method method = type.reflect(name);
            Object proxy = maker.asInterface(method.getDeclaringClass(), service);
            Reply reply = null;
            for (@Nullable Object[] arguments : prepare(declared, method, words, maker)) {
                reply = invoke(proxy, method, arguments, declared, type.outParameters(name));
                // A key that the service did not take need not be released.
                if (Boolean.FALSE.equals(reply.result())) break;
            }
            return Objects.requireNonNull(reply);
        } catch (InvocationTargetException e) {
            Throwable thrown = framework.toCore(Objects.requireNonNull(e.getCause()));
            if (thrown instanceof RemoteException remote) throw remote;
            if (thrown instanceof RuntimeException unchecked) throw unchecked;
            throw cannotRun(name, thrown);
        } catch (ReflectiveOperationException | LinkageError e) {
            throw cannotRun(name, e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        loader.close();
    }

    private @Nullable IBinder findService(String name) {
        try (Deadline _ = framework.link().deadline()) {
            return framework.link().process().serviceManager().checkService(name);
        }
    }

    /** The arguments of each call. There is one call, or two for a whole press. */
    private static List<@Nullable Object[]> prepare(
            Method declared, java.lang.reflect.Method method, List<String> words, FrameworkArguments maker)
            throws ReflectiveOperationException {
        List<@Nullable Object[]> calls = new ArrayList<>();
        calls.add(new Object[words.size()]);
        for (int i = 0; i < words.size(); i++) {
            Parameter parameter = declared.parameters().get(i);
            Class<?> type = method.getParameterTypes()[i];
            try {
                List<Argument> steps =
                        InputEvents.steps(FrameworkArguments.parse(parameter.name(), words.get(i), type), type);
                if (steps.size() > calls.size()) calls.add(calls.getFirst().clone());
                Object value = null;
                for (int step = 0; step < calls.size(); step++) {
                    if (step < steps.size())
                        value = maker.convert(steps.get(step), method.getGenericParameterTypes()[i]);
                    calls.get(step)[i] = value;
                }
            } catch (BadArgument e) {
                String place = e.path.equals(parameter.name()) ? "" : ", at " + e.path;
                throw new Misuse("Argument " + (i + 1) + " (" + parameter.type() + " " + parameter.name() + ") of "
                        + declared.name() + place + ": " + e.problem);
            }
        }
        return calls;
    }

    private Reply invoke(
            Object proxy,
            java.lang.reflect.Method method,
            @Nullable Object[] arguments,
            Method declared,
            List<Integer> outs)
            throws ReflectiveOperationException {
        List<@Nullable Object> before = new ArrayList<>();
        for (int index : outs) before.add(JsonValues.of(arguments[index], results));
        Object result = method.invoke(proxy, arguments);
        Map<String, @Nullable Object> changed = new LinkedHashMap<>();
        for (int i = 0; i < outs.size(); i++) {
            Object after = JsonValues.of(arguments[outs.get(i)], results);
            if (!Objects.equals(after, before.get(i)))
                changed.put(declared.parameters().get(outs.get(i)).name(), after);
        }
        return new Reply(JsonValues.of(result, results), changed);
    }

    private static BinderException cannotRun(String method, Throwable cause) {
        Throwable root = cause;
        while (root.getCause() != null) root = root.getCause();
        return new BinderException(
                BinderException.Reason.UNSUPPORTED, "The framework's code for " + method + " failed: " + root, cause);
    }
}
