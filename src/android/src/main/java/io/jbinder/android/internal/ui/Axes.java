package io.jbinder.android.internal.ui;

import io.jbinder.BadParcelableException;
import io.jbinder.Parcel;

/** Where one pointer of a motion event is at one time: up to 30 of 64 possible axes. */
final class Axes {
    static final int COUNT = 64;
    static final int X = 0;
    static final int Y = 1;
    static final int ORIENTATION = 8;
    static final int RELATIVE_X = 27;
    static final int RELATIVE_Y = 28;

    private static final int MOST_PRESENT = 30;
    /** X and Y, the sizes of the touch and the tool, and the relative X and Y. */
    private static final int[] LENGTHS = {X, Y, 4, 5, 6, 7, RELATIVE_X, RELATIVE_Y};

    boolean resampled;

    /** Axis 0 is the top bit. An axis stays present once it has had a value other than zero. */
    private long present;

    private final float[] values = new float[COUNT];

    float get(int axis) {
        return axis >= 0 && axis < COUNT ? values[axis] : 0;
    }

    void set(int axis, float value) {
        if (!has(axis) && (value == 0 || Long.bitCount(present) == MOST_PRESENT)) return;
        present |= Long.MIN_VALUE >>> axis;
        values[axis] = value;
    }

    /** Sets an axis and the next one. */
    void set(int axis, float[] pair) {
        set(axis, pair[0]);
        set(axis + 1, pair[1]);
    }

    void scale(float factor) {
        for (int axis : LENGTHS) set(axis, values[axis] * factor);
    }

    Axes copy() {
        Axes copy = new Axes();
        copy.resampled = resampled;
        copy.present = present;
        System.arraycopy(values, 0, copy.values, 0, COUNT);
        return copy;
    }

    void write(Parcel out) {
        out.writeLong(present);
        for (int axis = 0; axis < COUNT; axis++) {
            if (has(axis)) out.writeFloat(values[axis]);
        }
    }

    static Axes read(Parcel in) {
        Axes axes = new Axes();
        axes.present = in.readLong();
        int count = Long.bitCount(axes.present);
        if (count > MOST_PRESENT) throw new BadParcelableException("a pointer has " + count + " axes");
        for (int axis = 0; axis < COUNT; axis++) {
            if (axes.has(axis)) axes.values[axis] = in.readFloat();
        }
        return axes;
    }

    private boolean has(int axis) {
        return present << axis < 0;
    }
}
