package io.jbinder.android.internal.ui;

import io.jbinder.android.internal.Reflection;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The natives of {@code android.view.KeyEvent}, whose parcel is written in Java. */
final class KeyNatives {
    /** The two top bits of an event's id say who made it: here, neither Android's reader nor its dispatcher. */
    private static final int MADE_ELSEWHERE = 3 << 30;

    private final Labels keys;

    KeyNatives(Reflection reflection) {
        keys = new Labels(reflection.type("android/view/KeyEvent"), "KEYCODE_");
    }

    static int nativeNextId() {
        return ThreadLocalRandom.current().nextInt() | MADE_ELSEWHERE;
    }

    @Nullable
    String nativeKeyCodeToString(int code) {
        return keys.nameOf(code);
    }

    int nativeKeyCodeFromString(String name) {
        return Math.max(0, keys.valueOf(name));
    }

    /** libinput names keys and axes as Java's constants do, less their prefix. */
    static final class Labels {
        private final Map<String, Integer> values = new HashMap<>();
        private final Map<Integer, String> names = new HashMap<>();

        Labels(Class<?> owner, String prefix) {
            for (Field field : owner.getFields()) {
                if (field.getType() != int.class || !field.getName().startsWith(prefix)) continue;
                try {
                    String name = field.getName().substring(prefix.length());
                    values.put(name, field.getInt(null));
                    names.put(field.getInt(null), name);
                } catch (IllegalAccessException e) {
                    throw new LinkageError("Cannot read " + field, e);
                }
            }
        }

        @Nullable
        String nameOf(int value) {
            return names.get(value);
        }

        /** -1 for an unknown name. */
        int valueOf(String name) {
            return values.getOrDefault(name, -1);
        }
    }
}
