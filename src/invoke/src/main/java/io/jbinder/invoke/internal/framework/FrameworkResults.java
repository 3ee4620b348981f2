package io.jbinder.invoke.internal.framework;

import io.jbinder.IBinder;
import io.jbinder.android.internal.Framework;
import io.jbinder.invoke.internal.json.BundleTypes;
import io.jbinder.invoke.internal.json.JsonValues;
import java.io.FileDescriptor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Opens the framework's objects for {@link JsonValues}. A binder becomes core's, and stays one. */
final class FrameworkResults implements JsonValues.Opener {
    private static final String PARCEL = "android.os.Parcel";
    private static final int USER_CURRENT = -2;

    /** Their text is all their data. */
    private static final Set<String> TEXTS = Set.of(
            "android.net.Uri",
            "android.net.IpPrefix",
            "android.net.MacAddress",
            "android.os.LocaleList",
            "android.os.ParcelUuid",
            "android.os.UserHandle",
            "android.util.Range",
            "android.util.Size",
            "android.util.SizeF");

    /** What an object works with, not what it holds. Following these would lead all through the process. */
    static final Set<String> MACHINERY = Set.of(
            "android.content.Context",
            "android.content.res.Resources",
            "android.os.Handler",
            "android.os.Looper",
            "dalvik.system.CloseGuard");

    static final Set<String> SPARSE = Set.of(
            "android.util.SparseArray",
            "android.util.SparseBooleanArray",
            "android.util.SparseIntArray",
            "android.util.SparseLongArray",
            "android.util.LongSparseArray");

    /** An object with such a field keeps its data behind native methods. */
    static final Set<String> POINTERS = Set.of("mNativePtr", "mNativeObject", "mNativeRegion", "mPtr");

    private final Framework framework;
    private final ClassValue<Set<String>> supertypes = new ClassValue<>() {
        @Override
        protected Set<String> computeValue(Class<?> type) {
            Set<String> names = new HashSet<>(Set.of(type.getName()));
            if (type.getSuperclass() != null) names.addAll(get(type.getSuperclass()));
            for (Class<?> each : type.getInterfaces()) names.addAll(get(each));
            return names;
        }
    };

    FrameworkResults(Framework framework) {
        this.framework = framework;
    }

    /** The call has been made, so one object that cannot be shown must not cost the user the rest. */
    @Override
    public @Nullable Object open(Object value) {
        try {
            return standIn(value);
        } catch (ReflectiveOperationException | RuntimeException | LinkageError | AssertionError e) {
            return unreadable(e);
        }
    }

    private @Nullable Object standIn(Object value) throws ReflectiveOperationException {
        if (value instanceof IBinder) return value;
        if (value instanceof FileDescriptor) {
            Field number = FileDescriptor.class.getDeclaredField("fd");
            number.setAccessible(true);
            return JsonValues.descriptor(number.getInt(value));
        }
        if (value.getClass().getClassLoader() != framework.loader()) return value.toString();
        Set<String> is = supertypes.get(value.getClass());
        if (is.contains("android.os.IBinder")) return framework.fromAndroid(value);
        if (is.contains("android.os.IInterface")) return call(value, "asBinder");
        if (is.contains("android.os.ParcelFileDescriptor")) return call(value, "getFileDescriptor");
        if (is.contains("android.content.ComponentName")) return call(value, "flattenToShortString");
        if (is.contains("android.content.pm.BaseParceledListSlice")) return call(value, "getList");
        if (is.contains("android.os.BaseBundle")) return bundle(value);
        if (is.contains("android.content.Intent")) return intent(value);
        if (is.contains(PARCEL)) return hex(value);
        if (is.contains(InputEvents.MOTION)) return withText(InputEvents.describe(value), value);
        if (is.stream().anyMatch(SPARSE::contains)) return sparse(value);
        if (is.stream().anyMatch(name -> TEXTS.contains(name) || MACHINERY.contains(name))) return value.toString();
        Map<String, @Nullable Object> members = fields(value);
        if (is.contains("android.os.Parcelable") && members.keySet().stream().anyMatch(POINTERS::contains)) {
            members.put("parcel", parcelled(value));
        }
        return members;
    }

    /** Before Android 13, one value that cannot be read hides all the keys. */
    private static Object bundle(Object bundle) throws ReflectiveOperationException {
        Map<String, @Nullable Object> members = new TreeMap<>();
        Method get = bundle.getClass().getMethod("get", String.class);
        for (Object key : ((Set<?>) call(bundle, "keySet")).toArray()) {
            try {
                members.put(String.valueOf(key), get.invoke(bundle, key));
            } catch (InvocationTargetException e) {
                // Often a parcelable of an app, whose class is not in the jar.
                members.put(String.valueOf(key), unreadable(e));
            }
        }
        return BundleTypes.addTo(members, bundle.getClass());
    }

    private static Object unreadable(Throwable failure) {
        return JsonValues.unreadable(
                String.valueOf(failure instanceof InvocationTargetException ? failure.getCause() : failure));
    }

    /** The URI leaves out all extras but strings and numbers, the clip, and whose content it is. */
    private static Object intent(Object intent) throws ReflectiveOperationException {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        members.put("uri", intent.getClass().getMethod("toUri", int.class).invoke(intent, /* intent scheme */ 1));
        members.put("extras", call(intent, "getExtras"));
        Object clip = call(intent, "getClipData");
        if (clip != null) members.put("clipData", clip);
        Object user = call(intent, "getContentUserHint");
        if (!user.equals(USER_CURRENT)) members.put("contentUserHint", user);
        return members;
    }

    private static Object sparse(Object array) throws ReflectiveOperationException {
        Map<Object, @Nullable Object> members = new LinkedHashMap<>();
        Method key = array.getClass().getMethod("keyAt", int.class);
        Method value = array.getClass().getMethod("valueAt", int.class);
        for (int i = 0, size = (Integer) call(array, "size"); i < size; i++) {
            members.put(key.invoke(array, i), value.invoke(array, i));
        }
        return members;
    }

    /** One that holds a binder or a descriptor has no such form. */
    private Object parcelled(Object value) throws ReflectiveOperationException {
        Class<?> type = Class.forName(PARCEL, true, framework.loader());
        Object parcel = type.getMethod("obtain").invoke(null);
        try {
            value.getClass().getMethod("writeToParcel", type, int.class).invoke(value, parcel, 0);
            return hex(parcel);
        } catch (InvocationTargetException e) {
            return unreadable(e);
        } finally {
            call(parcel, "recycle");
        }
    }

    private static String hex(Object parcel) throws ReflectiveOperationException {
        return HexFormat.of().formatHex((byte[]) call(parcel, "marshall"));
    }

    /** The public fields, then the others. Many a {@code toString} hides the data on purpose, for logs. */
    private static Map<String, @Nullable Object> fields(Object value) throws ReflectiveOperationException {
        Map<String, @Nullable Object> members = new LinkedHashMap<>();
        read(List.of(value.getClass().getFields()), value, members);
        boolean hasPublicFields = !members.isEmpty();
        if (value instanceof Throwable thrown) members.put("message", thrown.getMessage());
        for (Class<?> type = value.getClass();
                type != null && type.getClassLoader() != null;
                type = type.getSuperclass()) {
            List<Field> declared = new ArrayList<>();
            try {
                declared.addAll(List.of(type.getDeclaredFields()));
            } catch (NoClassDefFoundError typeOfAField) {
                members.put("unreadable", typeOfAField.toString());
            }
            read(declared, value, members);
        }
        return hasPublicFields ? members : withText(members, value);
    }

    private static void read(List<Field> fields, Object value, Map<String, @Nullable Object> members)
            throws IllegalAccessException {
        for (Field field : fields) {
            if (Modifier.isStatic(field.getModifiers()) || field.isSynthetic()) continue;
            if (!members.containsKey(field.getName()) && field.trySetAccessible()) {
                members.put(field.getName(), field.get(value));
            }
        }
    }

    private static Map<String, @Nullable Object> withText(Map<String, @Nullable Object> members, Object value)
            throws NoSuchMethodException {
        try {
            if (value.getClass().getMethod("toString").getDeclaringClass() != Object.class) {
                members.put("toString", value.toString());
            }
        } catch (RuntimeException | LinkageError | AssertionError e) {
            members.put("toString", unreadable(e));
        }
        return members;
    }

    private static Object call(Object target, String name) throws ReflectiveOperationException {
        Method method = target.getClass().getMethod(name);
        method.setAccessible(true);
        return method.invoke(target);
    }
}
