package io.jbinder.invoke.internal.json;

import io.jbinder.BadParcelableException;
import io.jbinder.BaseBundle;
import io.jbinder.IBinder;
import io.jbinder.OpaqueValue;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.SharedMemory;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Opens core's objects for {@link JsonValues}, and closes the descriptors among them. */
public final class CoreValues implements JsonValues.Opener {
    private final Function<IBinder, Object> binders;

    private CoreValues(Function<IBinder, Object> binders) {
        this.binders = binders;
    }

    /** {@code binders} says what stands for each binder. */
    @SuppressWarnings("unchecked")
    public static Map<String, @Nullable Object> plain(
            Map<String, @Nullable Object> fields, Function<IBinder, Object> binders) {
        return (Map<String, @Nullable Object>) Objects.requireNonNull(JsonValues.of(fields, new CoreValues(binders)));
    }

    /** A binder that will not say what it is must not cost us the rest of the reply. */
    public static Map<String, @Nullable Object> describe(IBinder binder) {
        try {
            return JsonValues.object("binder", binder.getInterfaceDescriptor());
        } catch (RemoteException | RuntimeException e) {
            return JsonValues.object("binder", null);
        }
    }

    public static Map<String, @Nullable Object> describe(ParcelFileDescriptor file) {
        try (file) {
            return JsonValues.descriptor(file.getFd());
        }
    }

    @Override
    public Object open(Object value) {
        if (value instanceof IBinder binder) return binders.apply(binder);
        if (value instanceof BaseBundle bundle) return entries(bundle);
        if (value instanceof ParcelFileDescriptor file) return describe(file);
        if (value instanceof OpaqueValue || value instanceof SharedMemory) {
            String text = value.toString();
            if (value instanceof OpaqueValue opaque) opaque.close();
            else ((SharedMemory) value).close();
            return text;
        }
        return value;
    }

    private static Map<String, @Nullable Object> entries(BaseBundle bundle) {
        Map<String, @Nullable Object> entries = new LinkedHashMap<>();
        for (String key : new ArrayList<>(bundle.keySet())) {
            try {
                entries.put(String.valueOf(key), bundle.get(key));
            } catch (BadParcelableException e) {
                entries.put(String.valueOf(key), JsonValues.unreadable(e.getMessage()));
            }
        }
        return BundleTypes.addTo(entries, bundle.getClass());
    }
}
