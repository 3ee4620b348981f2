package io.jbinder.android.internal;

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
        return BY_BINDER_CLASS.get(framework.mirror.type("android/os/Binder")).of(owner);
    }

    private @Nullable Object of(String owner) {
        Mirror mirror = framework.mirror;
        return switch (owner) {
            case "android/os/Parcel" -> framework.parcels;
            case "android/os/Binder",
                    "android/os/ServiceManager",
                    "android/os/ServiceManagerProxy",
                    "com/android/internal/os/BinderInternal" -> framework.binderNatives;
            case "android/os/BinderProxy" -> new ProxyNatives(framework);
            case "libcore/io/Linux" -> new OsNatives(mirror);
            case "android/os/SharedMemory" -> new SharedMemoryNatives(mirror);
            case "android/os/MessageQueue" -> queues;
            case "java/io/FileDescriptor" -> new Descriptors();
            case "android/view/KeyEvent" -> new KeyNatives(mirror);
            case "android/view/MotionEvent" -> new MotionNatives(mirror, jarLevel(), this::deviceLevel);
            case "android/graphics/Matrix", "android/graphics/Matrix$ExtraNatives" -> new MatrixNatives();
            case "android/graphics/Region", "android/graphics/RegionIterator" -> new RegionNatives(mirror);
            case "android/graphics/Bitmap",
                    "android/graphics/ColorSpace$Rgb",
                    "android/graphics/ColorSpace$Rgb$Native" -> new BitmapNatives(mirror, jarLevel());
            case "android/view/SurfaceControl" -> new CarriedNatives.SurfaceControl(jarLevel());
            case "android/view/Surface" -> new CarriedNatives.Surface(jarLevel());
            case "android/view/InputChannel" -> new CarriedNatives.InputChannel(framework.binders);
            case "android/view/KeyCharacterMap" -> new CarriedNatives.KeyCharacterMap(this::deviceLevel);
            case "android/hardware/HardwareBuffer" -> new CarriedNatives.HardwareBuffer();
            case "android/window/ScreenCapture" -> new CarriedNatives.ScreenCapture();
            case "android/os/SystemProperties",
                    "android/media/AudioSystem",
                    "android/os/SystemClock",
                    "android/util/Log",
                    "dalvik/system/VMRuntime",
                    "libcore/util/NativeAllocationRegistry",
                    "java/lang/System",
                    "java/util/LinkedHashMap" -> system;
            default -> HwBinderNatives.of(framework, owner);
        };
    }

    private int jarLevel() {
        return system.getSdkVersionNative(0);
    }

    /** The API level whose C++ reads our bytes. Android 12 and 12L share a jar, but not all of their parcels. */
    private int deviceLevel() {
        return system.native_get_int("jbinder.device.sdk", jarLevel());
    }
}
