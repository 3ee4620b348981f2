package io.jbinder.android.internal.ui;

import io.jbinder.android.internal.NativeObject;
import io.jbinder.android.internal.NativeParcel;
import io.jbinder.android.internal.Reflection;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The natives of {@code android.view.MotionEvent}. Those that make an event free the one whose place it takes. */
final class MotionNatives {
    private static final String COORDS = "android/view/MotionEvent$PointerCoords.";
    private static final String PROPERTIES = "android/view/MotionEvent$PointerProperties.";
    private static final int PRESENT = Integer.MIN_VALUE;

    private static final int DOWN = 0;
    private static final int UP = 1;
    private static final int MOVE = 2;
    private static final int CANCEL = 3;
    private static final int POINTER_DOWN = 5;
    private static final int POINTER_UP = 6;
    private static final int FLAG_CANCELED = 0x20;
    /** From Android 15 an orientation counts only with these flags, which Java does not get to see. */
    private static final int ORIENTATION_FLAGS = 0x180;

    private final Reflection reflection;
    private final int apiLevel;
    private final IntSupplier wireLevel;
    private final int hiddenFlags;

    MotionNatives(Reflection reflection, int apiLevel, IntSupplier wireLevel) {
        this.reflection = reflection;
        this.apiLevel = apiLevel;
        this.wireLevel = wireLevel;
        this.hiddenFlags = apiLevel >= 35 ? ORIENTATION_FLAGS : 0;
    }

    Motion nativeInitialize(
            long old,
            int deviceId,
            int source,
            int displayId,
            int action,
            int flags,
            int edgeFlags,
            int metaState,
            int buttonState,
            int classification,
            float xOffset,
            float yOffset,
            float xPrecision,
            float yPrecision,
            long downNanos,
            long nanos,
            int pointerCount,
            Object @Nullable [] properties,
            Object @Nullable [] coords) {
        if (pointerCount < 1) throw new IllegalArgumentException("pointerCount must be at least 1");
        Motion event = new Motion();
        event.deviceId = deviceId;
        event.source = source;
        event.displayId = displayId;
        event.action = action;
        event.flags = flags;
        event.edgeFlags = edgeFlags;
        event.buttonState = buttonState;
        event.classification = classification;
        event.toWindow = Transform.shift(xOffset, yOffset);
        event.xPrecision = xPrecision;
        event.yPrecision = yPrecision;
        event.downNanos = downNanos;
        for (Object each : first(pointerCount, properties, "pointerProperties")) {
            event.pointers.add(new Motion.Pointer((Integer) reflection.get(PROPERTIES + "id:I", each), (Integer)
                    reflection.get(PROPERTIES + "toolType:I", each)));
        }
        nativeAddBatch(event, nanos, coords, metaState);
        return replace(old, event);
    }

    void nativeAddBatch(Motion event, long nanos, Object @Nullable [] coords, int metaState) {
        List<Axes> all = new ArrayList<>();
        for (Object each : first(event.pointers.size(), coords, "pointerCoords")) {
            Axes axes = new Axes();
            for (int axis = 0; axis < Axes.COUNT; axis++) {
                axes.set(axis, (Float) reflection.get(COORDS + "getAxisValue(I)F", each, axis));
            }
            axes.resampled = apiLevel >= 34 && (Boolean) reflection.get(COORDS + "isResampled:Z", each);
            if (axes.get(Axes.ORIENTATION) != 0) event.flags |= hiddenFlags;
            all.add(event.transformed(axes, event.fromWindow()));
        }
        event.samples.add(new Motion.Sample(nanos, all));
        event.metaState |= metaState;
    }

    static Motion nativeCopy(long old, Motion source, boolean keepHistory) {
        Motion copy = source.emptyCopy();
        copy.pointers.addAll(source.pointers);
        copy.samples.addAll(keepHistory ? source.samples : List.of(source.samples.getLast()));
        return replace(old, copy);
    }

    /** The event as it is for someone who sees only some of its pointers. */
    static Motion nativeSplit(long old, Motion source, int idBits) {
        List<Integer> kept = IntStream.range(0, source.pointers.size())
                .filter(index -> (idBits >>> source.pointers.get(index).id() & 1) != 0)
                .boxed()
                .toList();
        Motion part = source.emptyCopy();
        part.id = KeyNatives.nativeNextId();
        part.hmac = new byte[Motion.HMAC_BYTES];
        kept.forEach(index -> part.pointers.add(source.pointers.get(index)));
        for (Motion.Sample sample : source.samples) {
            part.samples.add(new Motion.Sample(
                    sample.nanos(), kept.stream().map(sample.axes()::get).toList()));
        }
        int kind = source.action & 0xff;
        if (kind == POINTER_DOWN || kind == POINTER_UP) {
            int index = kept.indexOf(source.action >> 8 & 0xff);
            if (index < 0) part.action = MOVE;
            else if (kept.size() > 1) part.action = kind | index << 8;
            else if (kind == POINTER_DOWN) part.action = DOWN;
            else part.action = (source.flags & FLAG_CANCELED) != 0 ? CANCEL : UP;
        }
        return replace(old, part);
    }

    static void nativeDispose(long pointer) {
        NativeObject.free(pointer);
    }

    Motion nativeReadFromParcel(long old, NativeParcel parcel) {
        return replace(old, parcel.read("MotionEvent", new MotionWire(wireLevel.getAsInt())::read));
    }

    void nativeWriteToParcel(Motion event, NativeParcel parcel) {
        new MotionWire(wireLevel.getAsInt()).write(event, parcel.writable());
    }

    void nativeGetPointerCoords(Motion event, int index, int history, @Nullable Object coords) {
        if (coords == null) throw new IllegalArgumentException("pointerCoords must not be null");
        Axes axes = seen(event, index, history, event.toWindow);
        reflection.call(COORDS + "clear()V", coords);
        for (int axis = 0; axis < Axes.COUNT; axis++) {
            if (axes.get(axis) != 0) reflection.call(COORDS + "setAxisValue(IF)V", coords, axis, axes.get(axis));
        }
        if (apiLevel >= 34) reflection.call(COORDS + "isResampled=Z", coords, axes.resampled);
    }

    void nativeGetPointerProperties(Motion event, int index, @Nullable Object properties) {
        if (properties == null) throw new IllegalArgumentException("pointerProperties must not be null");
        reflection.call(PROPERTIES + "id=I", properties, nativeGetPointerId(event, index));
        reflection.call(PROPERTIES + "toolType=I", properties, nativeGetToolType(event, index));
    }

    float nativeGetAxisValue(Motion event, int axis, int index, int history) {
        return seen(event, index, history, event.toWindow).get(axis);
    }

    float nativeGetRawAxisValue(Motion event, int axis, int index, int history) {
        return seen(event, index, history, event.toRaw).get(axis);
    }

    void nativeTransform(Motion event, Object matrix) {
        Transform before = event.toWindow;
        Transform wanted = transformOf(matrix).after(before);
        event.toWindow = wanted;
        if (apiLevel > 30) return;
        // Android 11 cannot send a rotation, so it moves the samples, around the first pointer's raw position.
        Axes first = event.samples.getLast().axes().getFirst();
        float[] target = wanted.point(first.get(Axes.X), first.get(Axes.Y));
        float[] scaled = before.vector(first.get(Axes.X), first.get(Axes.Y));
        event.toWindow = before.withShift(target[0] - scaled[0], target[1] - scaled[1]);
        moveSamples(event, event.fromWindow().after(wanted));
    }

    void nativeApplyTransform(Motion event, Object matrix) {
        moveSamples(event, transformOf(matrix));
    }

    static void nativeOffsetLocation(Motion event, float dx, float dy) {
        event.toWindow = Transform.shift(dx, dy).after(event.toWindow);
    }

    static void nativeScale(Motion event, float factor) {
        event.toWindow = event.toWindow.withShift(event.toWindow.at(0, 2) * factor, event.toWindow.at(1, 2) * factor);
        event.toRaw = event.toRaw.withShift(event.toRaw.at(0, 2) * factor, event.toRaw.at(1, 2) * factor);
        event.xPrecision *= factor;
        event.yPrecision *= factor;
        event.changeAxes(axes -> {
            Axes scaled = axes.copy();
            scaled.scale(factor);
            return scaled;
        });
    }

    /** In quarter turns, or -1 if the window is skewed or mirrored. */
    static int nativeGetSurfaceRotation(Motion event) {
        Transform t = event.toWindow;
        if (t.at(0, 1) == 0 && t.at(1, 0) == 0 && t.at(0, 0) * t.at(1, 1) > 0) return t.at(0, 0) > 0 ? 0 : 2;
        if (t.at(0, 0) == 0 && t.at(1, 1) == 0 && t.at(0, 1) * t.at(1, 0) < 0) return t.at(0, 1) > 0 ? 1 : 3;
        return -1;
    }

    static boolean nativeIsTouchEvent(Motion event) {
        return event.isFrom(Motion.CLASS_POINTER) && (event.action & 0xff) <= POINTER_UP;
    }

    @Nullable
    String nativeAxisToString(int axis) {
        return axisLabels().nameOf(axis);
    }

    int nativeAxisFromString(String name) {
        return axisLabels().valueOf(name);
    }

    static int nativeGetPointerCount(Motion event) {
        return event.pointers.size();
    }

    static int nativeGetPointerId(Motion event, int index) {
        return event.pointers.get(checked(event, index)).id();
    }

    static int nativeGetToolType(Motion event, int index) {
        return event.pointers.get(checked(event, index)).toolType();
    }

    static int nativeFindPointerIndex(Motion event, int id) {
        return event.pointers.stream().map(Motion.Pointer::id).toList().indexOf(id);
    }

    static int nativeGetHistorySize(Motion event) {
        return event.samples.size() - 1;
    }

    static long nativeGetEventTimeNanos(Motion event, int history) {
        return sample(event, history).nanos();
    }

    static float nativeGetXOffset(Motion event) {
        return event.toWindow.at(0, 2);
    }

    static float nativeGetYOffset(Motion event) {
        return event.toWindow.at(1, 2);
    }

    static float nativeGetRawXOffset(Motion event) {
        return rawOrigin(event)[0];
    }

    static float nativeGetRawYOffset(Motion event) {
        return rawOrigin(event)[1];
    }

    float nativeGetXCursorPosition(Motion event) {
        return rounded(event.toWindow.point(event.cursor[0], event.cursor[1])[0]);
    }

    float nativeGetYCursorPosition(Motion event) {
        return rounded(event.toWindow.point(event.cursor[0], event.cursor[1])[1]);
    }

    static void nativeSetCursorPosition(Motion event, float x, float y) {
        event.cursor = event.fromWindow().point(x, y);
    }

    int nativeGetFlags(Motion event) {
        return event.flags & ~hiddenFlags;
    }

    void nativeSetFlags(Motion event, int flags) {
        event.flags = (flags & ~hiddenFlags) | (event.flags & hiddenFlags);
    }

    static int nativeGetId(Motion event) {
        return event.id;
    }

    static int nativeGetDeviceId(Motion event) {
        return event.deviceId;
    }

    static int nativeGetSource(Motion event) {
        return event.source;
    }

    static void nativeSetSource(Motion event, int source) {
        event.source = source;
    }

    static int nativeGetDisplayId(Motion event) {
        return event.displayId;
    }

    static void nativeSetDisplayId(Motion event, int displayId) {
        event.displayId = displayId;
    }

    static int nativeGetAction(Motion event) {
        return event.action;
    }

    static void nativeSetAction(Motion event, int action) {
        event.action = action;
    }

    static int nativeGetActionButton(Motion event) {
        return event.actionButton;
    }

    static void nativeSetActionButton(Motion event, int actionButton) {
        event.actionButton = actionButton;
    }

    static int nativeGetEdgeFlags(Motion event) {
        return event.edgeFlags;
    }

    static void nativeSetEdgeFlags(Motion event, int edgeFlags) {
        event.edgeFlags = edgeFlags;
    }

    static int nativeGetMetaState(Motion event) {
        return event.metaState;
    }

    static int nativeGetButtonState(Motion event) {
        return event.buttonState;
    }

    static void nativeSetButtonState(Motion event, int buttonState) {
        event.buttonState = buttonState;
    }

    static int nativeGetClassification(Motion event) {
        return event.classification;
    }

    static float nativeGetXPrecision(Motion event) {
        return event.xPrecision;
    }

    static float nativeGetYPrecision(Motion event) {
        return event.yPrecision;
    }

    static long nativeGetDownTimeNanos(Motion event) {
        return event.downNanos;
    }

    static void nativeSetDownTimeNanos(Motion event, long downNanos) {
        event.downNanos = downNanos;
    }

    private Axes seen(Motion event, int index, int history, Transform transform) {
        Axes axes = event.transformed(sample(event, history).axes().get(checked(event, index)), transform);
        if (event.isFrom(Motion.CLASS_POINTER)) {
            axes.set(Axes.X, new float[] {rounded(axes.get(Axes.X)), rounded(axes.get(Axes.Y))});
        }
        return axes;
    }

    /** From Android 14 a position is a multiple of 1/1024, so that scaling leaves no 0.99997. */
    private float rounded(float coordinate) {
        return apiLevel >= 34 && Float.isFinite(coordinate) ? Math.round(coordinate * 1024.0) / 1024f : coordinate;
    }

    private Transform transformOf(Object matrix) {
        float[] cells = new float[9];
        reflection.call("android/graphics/Matrix.getValues([F)V", matrix, cells);
        return new Transform(cells);
    }

    private KeyNatives.Labels axisLabels() {
        return new KeyNatives.Labels(reflection.type("android/view/MotionEvent"), "AXIS_");
    }

    private static void moveSamples(Motion event, Transform transform) {
        event.changeAxes(axes -> event.transformed(axes, transform));
        event.cursor = transform.point(event.cursor[0], event.cursor[1]);
    }

    private static float[] rawOrigin(Motion event) {
        Transform fromRaw = Objects.requireNonNullElse(event.toRaw.inverse(), Transform.IDENTITY);
        return event.toWindow.after(fromRaw).point(0, 0);
    }

    private static Motion replace(long old, Motion event) {
        NativeObject.free(old);
        return event;
    }

    private static List<Object> first(int count, Object @Nullable [] array, String name) {
        if (array == null || array.length < count) {
            throw new IllegalArgumentException(name + " must have an element for each of the " + count + " pointers");
        }
        return IntStream.range(0, count)
                .mapToObj(index -> Objects.requireNonNull(array[index], name))
                .toList();
    }

    private static int checked(Motion event, int index) {
        if (index >= 0 && index < event.pointers.size()) return index;
        throw new IllegalArgumentException("pointerIndex " + index + " is not below " + event.pointers.size());
    }

    private static Motion.Sample sample(Motion event, int history) {
        if (history == PRESENT) return event.samples.getLast();
        if (history >= 0 && history < nativeGetHistorySize(event)) return event.samples.get(history);
        throw new IllegalArgumentException("historyPos " + history + " is not below " + nativeGetHistorySize(event));
    }
}
