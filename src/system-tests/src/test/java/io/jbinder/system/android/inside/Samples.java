package io.jbinder.system.android.inside;

import android.app.ActivityThread;
import android.content.AttributionSource;
import android.content.pm.IPackageManager;
import android.os.Binder;
import android.os.IBinder;
import android.os.IInterface;
import android.os.IServiceManager;
import android.os.Looper;
import android.os.Parcel;
import android.os.Parcelable;
import android.os.ServiceManager;
import android.util.SparseArray;
import dalvik.system.CloseGuard;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;

/**
 * Makes a filled-in value of any type that an interface uses. Every number is 1, every text "1" and every collection has
 * one element, so that counts agree with lengths. Fields are set directly, so no constructor acts on those values.
 */
final class Samples {
    /** The ways to make a parcelable, the fullest first. The first that its own code takes is kept. */
    private enum Way {
        ONES,
        ZEROS_FOR_NUMBERS,
        ONLY_PARCELABLES,
        READ_FROM_ZEROS
    }

    /** The parcelables whose own code refuses every one of those ways. They stay null. */
    final Set<String> unmade = new TreeSet<>();

    private final Map<Class<?>, Way> ways = new HashMap<>();
    private final Set<Class<?>> underWay = new HashSet<>();

    private final boolean crossesTheDriver;

    /** Some parcelables need a main looper, or look for a service; they get only a package's name, and open no device. */
    Samples(boolean crossesTheDriver) throws ReflectiveOperationException {
        this.crossesTheDriver = crossesTheDriver;
        Looper.prepareMainLooper();
        Field manager = ServiceManager.class.getDeclaredField("sServiceManager");
        manager.setAccessible(true);
        manager.set(null, new IServiceManager.Default());
        Field packages = ActivityThread.class.getDeclaredField("sPackageManager");
        packages.setAccessible(true);
        packages.set(null, new IPackageManager.Default() {
            @Override
            public String[] getPackagesForUid(int uid) {
                return new String[] {"1"};
            }
        });
        CloseGuard.setEnabled(false);
    }

    /** A new one each time, since sending may close it. A missing native method throws its error. */
    Object of(Type type) {
        return of(type, Way.ONES);
    }

    private Object of(Type generic, Way way) {
        Class<?> type = erase(generic);
        int number = way == Way.ONES ? 1 : 0;
        if (type == void.class) return null;
        // Android reads an AttributionSource only while it serves a call from the driver.
        if (type == AttributionSource.class && !(crossesTheDriver && underWay.isEmpty())) return null;
        if (type == boolean.class || type == Boolean.class) return number == 1;
        if (type == byte.class || type == Byte.class) return (byte) number;
        if (type == char.class || type == Character.class) return (char) number;
        if (type == short.class || type == Short.class) return (short) number;
        if (type == int.class || type == Integer.class) return number;
        if (type == long.class || type == Long.class) return (long) number;
        if (type == float.class || type == Float.class) return (float) number;
        if (type == double.class || type == Double.class) return (double) number;
        if (type.isInstance("1")) return "1";
        if (type.isEnum()) return type.getEnumConstants()[0];
        if (type == IBinder.class || type == Binder.class) return new Binder();
        Callable<?> special = SpecialSamples.BY_TYPE.get(type);
        if (special != null) return call(special);
        if (type.isArray()) return array(generic, way);
        if (Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type) || type == SparseArray.class) {
            return call(() -> container(generic, way));
        }
        if (type.isInterface()) return IInterface.class.isAssignableFrom(type) ? proxy(type) : null;
        if (type.getClassLoader() != Binder.class.getClassLoader() || !underWay.add(type)) return null;
        try {
            return Parcelable.class.isAssignableFrom(type) ? parcelable(type) : helper(type, way);
        } finally {
            underWay.remove(type);
        }
    }

    private Object array(Type type, Way way) {
        Type component = type instanceof GenericArrayType generic
                ? generic.getGenericComponentType()
                : erase(type).componentType();
        Object element = of(component, way);
        int length = element == null || way == Way.ZEROS_FOR_NUMBERS || way == Way.ONLY_PARCELABLES ? 0 : 1;
        Object array = Array.newInstance(erase(component), length);
        if (length == 1) Array.set(array, 0, element);
        return array;
    }

    @SuppressWarnings("unchecked")
    private Object container(Type generic, Way way) throws ReflectiveOperationException {
        Class<?> type = erase(generic);
        Class<?> concrete = type;
        if (type.isInterface()) {
            concrete = type == Set.class ? HashSet.class : type == Map.class ? HashMap.class : ArrayList.class;
        }
        if (!type.isAssignableFrom(concrete) || Modifier.isAbstract(concrete.getModifiers())) return null;
        Object container;
        try {
            container = concrete.getConstructor().newInstance();
        } catch (NoSuchMethodException | IllegalAccessException notPlain) {
            return null;
        }
        Type[] types = generic instanceof ParameterizedType parameterized
                ? parameterized.getActualTypeArguments()
                : new Type[] {String.class};
        Object key = of(types[0], way);
        Object value = types.length == 1 ? key : of(types[1], way);
        if (key == null || value == null || way == Way.ONLY_PARCELABLES) return container;
        switch (container) {
            case Collection<?> collection -> ((Collection<Object>) collection).add(value);
            case Map<?, ?> map -> ((Map<Object, Object>) map).put(key, value);
            default -> ((SparseArray<Object>) container).put(1, value);
        }
        return container;
    }

    private static Object proxy(Class<?> type) {
        try {
            Method asInterface = Class.forName(type.getName() + "$Stub", true, type.getClassLoader())
                    .getMethod("asInterface", IBinder.class);
            asInterface.setAccessible(true);
            return asInterface.invoke(null, new Binder());
        } catch (ReflectiveOperationException writtenByHand) {
            return null;
        }
    }

    private Object parcelable(Class<?> type) {
        if (ways.containsKey(type)) return make(type, ways.get(type));
        if (unmade.contains(type.getName())) return null;
        for (Way way : Way.values()) {
            try {
                Carried.receive(creator(type), make(type, way));
                ways.put(type, way);
                return make(type, way);
            } catch (RuntimeException | AssertionError refused) {
                // Android checks some fields, and the next way may suit it.
            }
        }
        unmade.add(type.getName());
        return null;
    }

    private Object make(Class<?> type, Way way) {
        if (way != Way.READ_FROM_ZEROS) return call(() -> filled(type, way));
        Parcel zeros = Parcel.obtain();
        zeros.setDataSize(4096);
        zeros.setDataPosition(0);
        return Objects.requireNonNull(creator(type).createFromParcel(zeros));
    }

    /** A plain class of which a parcelable has a field. Those that need the rest of Android are not sent. */
    private Object helper(Class<?> type, Way way) {
        boolean isPart = underWay.stream().anyMatch(whole -> whole != type && whole.getPackage() == type.getPackage())
                || type.getPackageName().equals("android.util");
        if (!isPart || way == Way.ONLY_PARCELABLES || Modifier.isAbstract(type.getModifiers())) return null;
        if (underWay.stream()
                        .filter(each -> !Parcelable.class.isAssignableFrom(each))
                        .count()
                > 2) return null;
        try {
            return call(() -> filled(type, way));
        } catch (LinkageError | RuntimeException needsMore) {
            return null;
        }
    }

    private Object filled(Class<?> type, Way way) throws ReflectiveOperationException {
        Object value = allocate(type);
        for (Class<?> level = type; level.getClassLoader() == type.getClassLoader(); level = level.getSuperclass()) {
            for (Field field : level.getDeclaredFields()) {
                if (Modifier.isStatic(field.getModifiers())) continue;
                field.setAccessible(true);
                field.set(value, of(field.getGenericType(), way));
            }
        }
        return value;
    }

    /** By name, since the compiler refuses to mention the factory. */
    private static Object allocate(Class<?> type) throws ReflectiveOperationException {
        Class<?> factory = Class.forName("sun.reflect.ReflectionFactory");
        Object constructor = factory.getMethod("newConstructorForSerialization", Class.class, Constructor.class)
                .invoke(factory.getMethod("getReflectionFactory").invoke(null), type, Object.class.getConstructor());
        return ((Constructor<?>) constructor).newInstance();
    }

    private static Parcelable.Creator<?> creator(Class<?> type) {
        return call(() -> {
            Field field = type.getField("CREATOR");
            field.setAccessible(true);
            return (Parcelable.Creator<?>) field.get(null);
        });
    }

    private static Class<?> erase(Type type) {
        return switch (type) {
            case ParameterizedType parameterized -> erase(parameterized.getRawType());
            case GenericArrayType array ->
                erase(array.getGenericComponentType()).arrayType();
            case WildcardType wildcard -> erase(wildcard.getUpperBounds()[0]);
            case TypeVariable<?> variable -> erase(variable.getBounds()[0]);
            default -> (Class<?>) type;
        };
    }

    private static <T> T call(Callable<T> maker) {
        try {
            return maker.call();
        } catch (RuntimeException e) {
            throw e;
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
