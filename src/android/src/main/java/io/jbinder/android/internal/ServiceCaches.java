package io.jbinder.android.internal;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Where the framework keeps the manager and the system's services, which on Android last as long as the process. */
final class ServiceCaches {
    private static final String INSTANCE = "android/util/Singleton.mInstance";

    private final Reflection reflection;
    /** The singletons that hold a service, such as the one behind {@code ActivityManager.getService}. */
    private final Set<Object> filled = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    ServiceCaches(Reflection reflection) {
        this.reflection = reflection;
    }

    /** Stands for {@code Singleton.get}. */
    @Nullable
    Object get(Object singleton) {
        synchronized (singleton) {
            Object instance = reflection.call(INSTANCE + ":Ljava/lang/Object;", singleton);
            if (instance != null) return instance;
            instance = reflection.call("android/util/Singleton.create()Ljava/lang/Object;", singleton);
            reflection.call(INSTANCE + "=Ljava/lang/Object;", singleton, instance);
            if (reflection.type("android/os/IInterface").isInstance(instance)) filled.add(singleton);
            return instance;
        }
    }

    void clear() {
        reflection.call("android/os/ServiceManager::sServiceManager=Landroid/os/IServiceManager;", (Object) null);
        ((Map<?, ?>) reflection.get("android/os/ServiceManager::sCache:Ljava/util/Map;")).clear();
        for (Object singleton : List.copyOf(filled)) reflection.call(INSTANCE + "=Ljava/lang/Object;", singleton, null);
    }
}
