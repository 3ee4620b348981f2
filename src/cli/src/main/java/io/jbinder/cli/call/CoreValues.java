package io.jbinder.cli.call;

import io.jbinder.BadParcelableException;
import io.jbinder.BaseBundle;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.android.internal.json.JsonValues;
import io.jbinder.cli.output.Json;
import java.util.ArrayList;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Opens core's objects for {@link JsonValues}. It calls binders, so set a deadline. */
final class CoreValues {
    private CoreValues() {}

    static Object open(Object value) {
        return switch (value) {
            case IBinder binder -> describe(binder);
            case ParcelFileDescriptor file -> describe(file);
            case BaseBundle bundle -> entries(bundle);
            default -> value;
        };
    }

    /** A binder that will not say what it is must not cost us the rest of the reply. */
    static Map<String, @Nullable Object> describe(@Nullable IBinder binder) {
        try {
            return Json.object("binder", binder == null ? null : binder.getInterfaceDescriptor());
        } catch (RemoteException | RuntimeException e) {
            return Json.object("binder", null);
        }
    }

    /** Closes the descriptor. */
    static Map<String, @Nullable Object> describe(ParcelFileDescriptor file) {
        try (file) {
            return JsonValues.descriptor(file.getFd());
        }
    }

    private static Map<String, @Nullable Object> entries(BaseBundle bundle) {
        var entries = Json.object();
        for (String key : new ArrayList<>(bundle.keySet())) {
            try {
                entries.put(String.valueOf(key), bundle.get(key));
            } catch (BadParcelableException e) {
                entries.put(String.valueOf(key), Json.object("unreadable", e.getMessage()));
            }
        }
        return entries;
    }
}
