package io.jbinder.android.internal.ui;

import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.Reflection;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** Which class of this package has the natives of which framework class. */
public final class UiNatives {
    private UiNatives() {}

    /** Null for a class that has none here. The device's API level is known only once there is a device. */
    public static @Nullable Object of(Framework framework, String owner, IntSupplier deviceLevel) {
        Reflection reflection = framework.reflection;
        int jarLevel = framework.apiLevel();
        return switch (owner) {
            case "android/view/KeyEvent" -> new KeyNatives(reflection);
            case "android/view/MotionEvent" -> new MotionNatives(reflection, jarLevel, deviceLevel);
            case "android/graphics/Matrix", "android/graphics/Matrix$ExtraNatives" -> new MatrixNatives();
            case "android/graphics/Region", "android/graphics/RegionIterator" -> new RegionNatives(reflection);
            case "android/graphics/Bitmap",
                    "android/graphics/ColorSpace$Rgb",
                    "android/graphics/ColorSpace$Rgb$Native" -> new BitmapNatives(reflection, jarLevel);
            case "android/view/SurfaceControl" -> new OpaqueObjectNatives.SurfaceControl(jarLevel);
            case "android/view/Surface" -> new OpaqueObjectNatives.Surface(jarLevel);
            case "android/view/InputChannel" -> new OpaqueObjectNatives.InputChannel(framework.binders);
            case "android/view/KeyCharacterMap" -> new OpaqueObjectNatives.KeyCharacterMap(deviceLevel);
            case "android/hardware/HardwareBuffer" -> new OpaqueObjectNatives.HardwareBuffer();
            case "android/window/ScreenCapture" -> new OpaqueObjectNatives.ScreenCapture();
            default -> null;
        };
    }
}
