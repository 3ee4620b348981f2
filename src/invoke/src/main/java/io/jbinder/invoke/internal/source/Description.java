package io.jbinder.invoke.internal.source;

import io.jbinder.invoke.InvokeException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An interface as the device has it. */
public final class Description {
    private final String descriptor;
    private final List<Signature> methods;
    private final Map<Integer, Signature> byCode = new HashMap<>();

    /** For the methods that the file has and the device lacks. */
    Map<String, Supplier<RuntimeException>> refusals = Map.of();

    boolean sensitive;
    boolean vintf;

    @Nullable
    String proxy;

    /** Those of a stable interface in a jar. */
    Optional<Integer> version = Optional.empty();

    Optional<String> hash = Optional.empty();

    Description(String descriptor, List<Signature> methods) {
        this.descriptor = descriptor;
        this.methods = List.copyOf(methods);
        for (Signature method : methods) byCode.put(method.code(), method);
    }

    public String descriptor() {
        return descriptor;
    }

    public List<Signature> methods() {
        return methods;
    }

    public boolean sensitive() {
        return sensitive;
    }

    public boolean vintf() {
        return vintf;
    }

    /** The name of the interface's class, if a jar's proxy makes its calls. */
    public @Nullable String proxy() {
        return proxy;
    }

    public Signature require(String name) {
        for (List<Signature> some : List.of(methods, Signature.METADATA)) {
            for (Signature method : some) {
                if (method.name().equals(name)) return method;
            }
        }
        Supplier<RuntimeException> refusal = refusals.get(name);
        if (refusal != null) throw InputStep.failure(refusal.get());
        throw new InvokeException(
                InvokeException.Reason.USAGE,
                descriptor + " has no method '" + name + "'. 'jbinder describe' lists its methods.");
    }

    @Nullable
    Signature method(int code) {
        return byCode.get(code);
    }
}
