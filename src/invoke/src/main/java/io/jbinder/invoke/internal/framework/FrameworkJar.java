package io.jbinder.invoke.internal.framework;

import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.RemoteException;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.FrameworkLoader;
import io.jbinder.invoke.InvokeException;
import io.jbinder.invoke.Thrown;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BinderSource;
import io.jbinder.invoke.internal.json.JsonValues;
import io.jbinder.invoke.internal.parcel.Types;
import io.jbinder.invoke.internal.source.InputStep;
import java.io.IOException;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Framework jars in a loader of their own, through whose proxy classes services are called by method name. */
public final class FrameworkJar implements AutoCloseable {
    private final FrameworkLoader loader;
    private final Framework framework;
    private final FrameworkResults results;

    private FrameworkJar(FrameworkLoader loader) {
        this.loader = loader;
        framework = Framework.of(loader);
        results = new FrameworkResults(framework);
    }

    public static FrameworkJar open(List<Path> jars) throws IOException {
        return open(jars, UnaryOperator.identity());
    }

    /** A copy of the classes that is fit to read untrusted bytes, and for nothing else. */
    public static FrameworkJar openForCaptures(List<Path> jars) throws IOException {
        return open(jars, CaptureRewriter::rewrite);
    }

    private static FrameworkJar open(List<Path> jars, UnaryOperator<byte[]> change) throws IOException {
        FrameworkLoader loader = FrameworkLoader.open(jars, change);
        try {
            return new FrameworkJar(loader);
        } catch (RuntimeException e) {
            loader.close();
            throw e;
        }
    }

    public FrameworkLoader loader() {
        return loader;
    }

    public Framework framework() {
        return framework;
    }

    /** Null if no jar has the class. */
    public Types.@Nullable ParcelableClass parcelable(String className) {
        return loader.has(className) ? new JarParcelable(framework, results, className) : null;
    }

    /** Gives the fields of an outcome. There is a value for each parameter. */
    public Map<String, @Nullable Object> call(
            IBinder service,
            String className,
            io.jbinder.aidl.model.Method declared,
            List<Argument> values,
            BinderSource binders)
            throws RemoteException {
        try (FrameworkArguments maker = new FrameworkArguments(framework, binders)) {
            Method method = Arrays.stream(
                            Class.forName(className, false, loader).getMethods())
                    .filter(candidate -> candidate.getName().equals(declared.name()))
                    .findFirst()
                    .orElseThrow(() -> new NoSuchMethodException(declared.name()));
            method.setAccessible(true);
            Object proxy = maker.asInterface(method.getDeclaringClass(), service);
            Map<String, @Nullable Object> fields = Map.of();
            for (@Nullable Object[] arguments : prepare(declared.parameters(), method, values, maker)) {
                fields = invoke(proxy, method, arguments, declared.parameters());
                // A key that the service did not take need not be released.
                if (Boolean.FALSE.equals(fields.get("result")) || fields.containsKey("exception")) break;
            }
            return fields;
        } catch (BinderException e) {
            throw InputStep.failure(e);
        } catch (ReflectiveOperationException | LinkageError e) {
            throw cannotRun(declared.name(), e);
        }
    }

    @Override
    public void close() throws IOException {
        loader.close();
    }

    /** The arguments of each call. There is one call, or two for a whole press. */
    private static List<@Nullable Object[]> prepare(
            List<Parameter> parameters, Method method, List<Argument> values, FrameworkArguments maker)
            throws ReflectiveOperationException {
        List<@Nullable Object[]> calls = new ArrayList<>();
        calls.add(new Object[values.size()]);
        for (int i = 0; i < values.size(); i++) {
            Class<?> type = method.getParameterTypes()[i];
            boolean isLength = parameters.get(i).direction() == Direction.OUT
                    && type.isArray()
                    && values.get(i).json().isNumber();
            List<Argument> steps = InputEvents.steps(values.get(i), type);
            if (steps.size() > calls.size()) calls.add(calls.getFirst().clone());
            Object value = null;
            for (int step = 0; step < calls.size(); step++) {
                if (isLength)
                    value = Array.newInstance(
                            type.componentType(), values.get(i).length());
                else if (step < steps.size())
                    value = maker.convert(steps.get(step), method.getGenericParameterTypes()[i]);
                calls.get(step)[i] = value;
            }
        }
        return calls;
    }

    private Map<String, @Nullable Object> invoke(
            Object proxy, Method method, @Nullable Object[] arguments, List<Parameter> parameters)
            throws ReflectiveOperationException, RemoteException {
        Object result;
        try {
            result = method.invoke(proxy, arguments);
        } catch (InvocationTargetException e) {
            Throwable thrown = framework.toCore(Objects.requireNonNull(e.getCause()));
            if (thrown instanceof RemoteException remote) throw remote;
            if (thrown instanceof BinderException ours) throw ours;
            if (Arrays.stream(thrown.getStackTrace())
                    .anyMatch(frame -> frame.getMethodName().equals("writeToParcel"))) {
                throw new InvokeException(
                        InvokeException.Reason.USAGE, "An argument's class cannot write it: " + thrown);
            }
            if (thrown instanceof RuntimeException theirs) return JsonValues.object("exception", Thrown.of(theirs));
            throw e;
        }
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        if (method.getReturnType() != void.class) fields.put("result", JsonValues.of(result, results));
        Map<String, @Nullable Object> out = new LinkedHashMap<>();
        for (int i = 0; i < arguments.length; i++) {
            Parameter parameter = parameters.get(i);
            if (parameter.direction() != Direction.IN) out.put(parameter.name(), JsonValues.of(arguments[i], results));
        }
        if (!out.isEmpty()) fields.put("out", out);
        return fields;
    }

    static InvokeException cannotRun(String what, Throwable cause) {
        return new InvokeException(
                InvokeException.Reason.INPUT,
                "The framework's code for " + what + " failed: " + rootOf(cause),
                "",
                cause);
    }

    static Throwable rootOf(Throwable thrown) {
        Throwable root = thrown;
        while (root.getCause() != null) root = root.getCause();
        return root;
    }
}
