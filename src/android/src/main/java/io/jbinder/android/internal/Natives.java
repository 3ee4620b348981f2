package io.jbinder.android.internal;

import io.jbinder.android.internal.database.WindowNatives;
import io.jbinder.android.internal.hidl.HwBinderNatives;
import io.jbinder.android.internal.ui.UiNatives;
import org.jspecify.annotations.Nullable;

/** Which of our classes has the natives of which framework class. */
final class Natives {
    private static final ClassValue<Natives> BY_BINDER_CLASS = new ClassValue<>() {
        @Override
        protected Natives computeValue(Class<?> binder) {
            return new Natives(Framework.of(binder));
        }
    };

    private final Framework framework;
    private final SystemNatives system;
    private final QueueNatives queues = new QueueNatives();

    private Natives(Framework framework) {
        this.framework = framework;
        this.system = new SystemNatives(framework.properties);
    }

    static @Nullable Object of(Framework framework, String owner) {
        return BY_BINDER_CLASS
                .get(framework.reflection.type("android/os/Binder"))
                .of(owner);
    }

    private @Nullable Object of(String owner) {
        Reflection reflection = framework.reflection;
        return switch (owner) {
            case "android/os/Parcel" -> framework.parcels;
            case "android/os/Binder",
                    "android/os/ServiceManager",
                    "android/os/ServiceManagerProxy",
                    "com/android/internal/os/BinderInternal" -> framework.binderNatives;
            case "android/os/BinderProxy" -> new ProxyNatives(framework);
            case "libcore/io/Linux" -> new OsNatives(reflection);
            case "android/os/SharedMemory" -> new SharedMemoryNatives(reflection);
            case "android/util/Singleton" -> framework.serviceCaches;
            case "android/os/PermissionEnforcer", "android/content/Context", "android/content/PermissionChecker" ->
                new PermissionNatives(reflection);
            case "android/database/CursorWindow" -> new WindowNatives(reflection, framework.apiLevel());
            case "android/os/MessageQueue" -> queues;
            case "java/io/FileDescriptor" -> new Descriptors();
            case "android/os/SystemProperties",
                    "android/media/AudioSystem",
                    "android/os/SystemClock",
                    "android/util/Log",
                    "dalvik/system/VMRuntime",
                    "libcore/util/NativeAllocationRegistry",
                    "java/lang/System",
                    "java/util/LinkedHashMap" -> system;
            default -> {
                Object ui = UiNatives.of(framework, owner, this::deviceLevel);
                yield ui != null ? ui : HwBinderNatives.of(framework, owner);
            }
        };
    }

    /** The API level whose C++ reads our bytes. Android 12 and 12L share a jar, but not all of their parcels. */
    private int deviceLevel() {
        return system.native_get_int("jbinder.device.sdk", framework.apiLevel());
    }
}
