package io.jbinder.testkit;

import io.jbinder.IBinder;
import io.jbinder.android.AndroidFramework;
import java.util.function.Consumer;

/** Services that are written against Android's classes, which only the user's class path has. */
final class AndroidServices {
    private static final String BINDER = "android.os.Binder";
    private static final String SERVICE = "android.app.Service";

    private AndroidServices() {}

    static boolean isOne(Class<?> type) {
        return hasAncestor(type, BINDER) || hasAncestor(type, SERVICE);
    }

    private static boolean hasAncestor(Class<?> type, String name) {
        return type.getName().equals(name) || (type.getSuperclass() != null && hasAncestor(type.getSuperclass(), name));
    }

    /** The JVM option that makes Android's classes work. */
    static String agent() {
        try {
            return "-javaagent:" + Jvm.origin(AndroidFramework.class);
        } catch (NoClassDefFoundError missing) {
            throw new IllegalStateException(
                    "Android's classes need io.jbinder:jbinder-android on the test's class path", missing);
        }
    }

    static Object toAndroid(IBinder binder, Class<?> androidBinder) {
        return AndroidFramework.of(androidBinder).toAndroid(binder, androidBinder);
    }

    /** Makes and binds the service as an app's main thread does, and then runs that thread's looper. */
    static void serve(Class<?> type, Consumer<IBinder> publish) throws ReflectiveOperationException {
        Class<?> looper = Class.forName("android.os.Looper");
        looper.getMethod("prepareMainLooper").invoke(null);
        Object service = ServiceEntry.instantiate(type);
        Object binder = hasAncestor(type, SERVICE) ? bind(service) : service;
        publish.accept(AndroidFramework.of(looper).fromAndroid(binder));
        looper.getMethod("loop").invoke(null);
    }

    private static Object bind(Object service) throws ReflectiveOperationException {
        Class<?> base = Class.forName(SERVICE);
        Class<?> intent = Class.forName("android.content.Intent");
        base.getMethod("onCreate").invoke(service);
        Object binder = base.getMethod("onBind", intent)
                .invoke(service, intent.getConstructor().newInstance());
        if (binder == null) throw new IllegalStateException("onBind returned null for an empty Intent");
        return binder;
    }
}
