package io.jbinder.cli.call;

import io.jbinder.BadParcelableException;
import io.jbinder.BaseBundle;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.cli.output.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns what came out of a parcel into data that {@link Json} can write. It calls binders, so set a deadline. */
final class Plain {
    private Plain() {}

    static @Nullable Object of(@Nullable Object value) {
        return switch (value) {
            case null -> null;
            case IBinder binder -> describe(binder);
            case ParcelFileDescriptor file -> describe(file);
            case BaseBundle bundle -> entries(bundle);
            case Object[] items -> of(Arrays.asList(items));
            case List<?> items -> {
                List<@Nullable Object> plain = new ArrayList<>(items.size());
                for (Object item : items) plain.add(of(item));
                yield plain;
            }
            case Map<?, ?> map -> {
                var plain = Json.object();
                map.forEach((key, item) -> plain.put(String.valueOf(key), of(item)));
                yield plain;
            }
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
            return Json.object(
                    "fd",
                    Files.readSymbolicLink(Path.of("/proc/self/fd/" + file.getFd()))
                            .toString());
        } catch (IOException e) {
            return Json.object("fd", null);
        }
    }

    private static Map<String, @Nullable Object> entries(BaseBundle bundle) {
        var plain = Json.object();
        for (String key : new ArrayList<>(bundle.keySet())) {
            try {
                plain.put(String.valueOf(key), of(bundle.get(key)));
            } catch (BadParcelableException e) {
                plain.put(String.valueOf(key), Json.object("unreadable", e.getMessage()));
            }
        }
        return plain;
    }
}
