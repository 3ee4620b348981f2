package io.jbinder.android.internal.ui;

import io.jbinder.android.internal.NativeObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;

/**
 * What stands behind an {@code android.view.MotionEvent}. The samples are kept as the display saw them, and two
 * transforms give the window's view of them and the raw one.
 */
final class Motion extends NativeObject {
    static final int HMAC_BYTES = 32;
    static final int CLASS_POINTER = 0x2;

    private static final int CLASS_POSITION = 0x8;
    private static final int CLASS_JOYSTICK = 0x10;
    private static final int MOUSE_RELATIVE = 0x20004;

    record Pointer(int id, int toolType) {}

    /** With one entry for each pointer. */
    record Sample(long nanos, List<Axes> axes) {}

    int id = KeyNatives.nativeNextId();
    int deviceId;
    int source;
    int displayId;
    byte[] hmac = new byte[HMAC_BYTES];
    int action;
    int actionButton;
    int flags;
    int edgeFlags;
    int metaState;
    int buttonState;
    int classification;
    Transform toWindow = Transform.IDENTITY;
    Transform toRaw = Transform.IDENTITY;
    float xPrecision;
    float yPrecision;
    float[] cursor = {Float.NaN, Float.NaN};
    /** The display's orientation, width and height, which only Android 12 and 12L send. */
    int[] display = new int[3];

    long downNanos;
    final List<Pointer> pointers = new ArrayList<>();
    /** The history, and then the present. */
    final List<Sample> samples = new ArrayList<>();

    /** Everything but the pointers and samples. The arrays are never changed in place, so they can be shared. */
    Motion emptyCopy() {
        Motion copy = new Motion();
        copy.id = id;
        copy.deviceId = deviceId;
        copy.source = source;
        copy.displayId = displayId;
        copy.hmac = hmac;
        copy.action = action;
        copy.actionButton = actionButton;
        copy.flags = flags;
        copy.edgeFlags = edgeFlags;
        copy.metaState = metaState;
        copy.buttonState = buttonState;
        copy.classification = classification;
        copy.toWindow = toWindow;
        copy.toRaw = toRaw;
        copy.xPrecision = xPrecision;
        copy.yPrecision = yPrecision;
        copy.cursor = cursor;
        copy.display = display;
        copy.downNanos = downNanos;
        return copy;
    }

    Transform fromWindow() {
        return Objects.requireNonNullElse(toWindow.inverse(), Transform.IDENTITY);
    }

    boolean isFrom(int kind) {
        return (source & kind) == kind;
    }

    void changeAxes(UnaryOperator<Axes> change) {
        samples.replaceAll(sample ->
                new Sample(sample.nanos(), sample.axes().stream().map(change).toList()));
    }

    /** The axes after a transform. Only a position on the screen is shifted, and sticks and pads are not turned. */
    Axes transformed(Axes axes, Transform transform) {
        Axes result = axes.copy();
        if (isFrom(CLASS_JOYSTICK) || isFrom(CLASS_POSITION) || isFrom(MOUSE_RELATIVE)) return result;
        float x = axes.get(Axes.X);
        float y = axes.get(Axes.Y);
        // Android 11 makes an event on the screen with no source.
        result.set(Axes.X, isFrom(CLASS_POINTER) || source == 0 ? transform.point(x, y) : transform.vector(x, y));
        boolean onlyShifts = transform.at(0, 0) == 1
                && transform.at(1, 1) == 1
                && transform.at(0, 1) == 0
                && transform.at(1, 0) == 0;
        if (onlyShifts) return result;
        result.set(Axes.RELATIVE_X, transform.vector(axes.get(Axes.RELATIVE_X), axes.get(Axes.RELATIVE_Y)));
        // The angle runs clockwise from straight up.
        double angle = axes.get(Axes.ORIENTATION);
        float[] direction = transform.vector((float) Math.sin(angle), (float) -Math.cos(angle));
        result.set(Axes.ORIENTATION, (float) Math.atan2(direction[0], -direction[1]));
        return result;
    }
}
