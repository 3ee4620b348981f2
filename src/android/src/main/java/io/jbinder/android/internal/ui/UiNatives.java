package io.jbinder.android.internal.ui;

import io.jbinder.android.internal.Framework;
import io.jbinder.android.internal.Mirror;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** Which class of this package has the natives of which framework class. */
public final class UiNatives {
    private UiNatives() {}

    /** Null for a class that has none here. The device's API level is known only once there is a device. */
    public static @Nullable Object of(Framework framework, String owner, IntSupplier deviceLevel) {
        Mirror mirror = framework.mirror;
        int jarLevel = framework.apiLevel();
        return switch (owner) {
            case "android/view/KeyEvent" -> new KeyNatives(mirror);
            case "android/view/MotionEvent" -> new MotionNatives(mirror, jarLevel, deviceLevel);
            case "android/graphics/Matrix", "android/graphics/Matrix$ExtraNatives" -> new MatrixNatives();
            case "android/graphics/Region", "android/graphics/RegionIterator" -> new RegionNatives(mirror);
            case "android/graphics/Bitmap",
                    "android/graphics/ColorSpace$Rgb",
                    "android/graphics/ColorSpace$Rgb$Native" -> new BitmapNatives(mirror, jarLevel);
            case "android/view/SurfaceControl" -> new CarriedNatives.SurfaceControl(jarLevel);
            case "android/view/Surface" -> new CarriedNatives.Surface(jarLevel);
            case "android/view/InputChannel" -> new CarriedNatives.InputChannel(framework.binders);
            case "android/view/KeyCharacterMap" -> new CarriedNatives.KeyCharacterMap(deviceLevel);
            case "android/hardware/HardwareBuffer" -> new CarriedNatives.HardwareBuffer();
            case "android/window/ScreenCapture" -> new CarriedNatives.ScreenCapture();
            default -> null;
        };
    }
}
