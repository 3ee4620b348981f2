package io.jbinder.invoke;

import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.invoke.internal.json.CoreValues;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a call gave, as plain data: null, Boolean, Number, String, {@link IBinder}, and lists and maps of those. */
public final class Outcome {
    private final Map<String, @Nullable Object> fields;
    private final List<IBinder> binders = new ArrayList<>();

    Outcome(Map<String, @Nullable Object> fields) {
        this.fields = CoreValues.plain(fields, binder -> {
            binders.add(binder);
            return binder;
        });
    }

    /** What stands for a binder in JSON. It is asked for its interface, so set a deadline. */
    public static Map<String, @Nullable Object> describe(IBinder binder) {
        return CoreValues.describe(binder);
    }

    /** What stands for a descriptor in JSON. It is closed. */
    public static Map<String, @Nullable Object> describe(ParcelFileDescriptor file) {
        return CoreValues.describe(file);
    }

    /** Null also if the method is {@code void}, or threw. */
    public @Nullable Object result() {
        return fields.get("result");
    }

    /** The {@code out} and {@code inout} parameters, by name. */
    @SuppressWarnings("unchecked")
    public Map<String, @Nullable Object> out() {
        return fields.get("out") instanceof Map<?, ?> out ? (Map<String, @Nullable Object>) out : Map.of();
    }

    /** What the service threw, or null. */
    public @Nullable Thrown thrown() {
        return (Thrown) fields.get("exception");
    }

    /** The binders anywhere in the result and the {@code out} parameters. */
    public List<IBinder> binders() {
        return List.copyOf(binders);
    }

    /**
     * Holds "result" unless the method is {@code void}, and "out" if it has such parameters; or else "exception". Each
     * binder is asked for its interface, so set a deadline.
     */
    public Map<String, @Nullable Object> json() {
        return CoreValues.plain(fields, CoreValues::describe);
    }
}
