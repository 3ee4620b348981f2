package io.jbinder.android.internal.ui;

import io.jbinder.android.internal.NativeObject;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The natives of {@code android.graphics.Matrix} that set, read, compare, combine and apply one. */
final class MatrixNatives {
    static final class Matrix extends NativeObject {
        Transform value = Transform.IDENTITY;
    }

    static Matrix nCreate(@Nullable Matrix source) {
        Matrix matrix = new Matrix();
        if (source != null) nSet(matrix, source);
        return matrix;
    }

    static void nSet(Matrix matrix, Matrix source) {
        matrix.value = source.value;
    }

    static void nReset(Matrix matrix) {
        matrix.value = Transform.IDENTITY;
    }

    static void nSetValues(Matrix matrix, float[] values) {
        matrix.value = new Transform(values);
    }

    static void nGetValues(Matrix matrix, float[] values) {
        System.arraycopy(matrix.value.cells(), 0, values, 0, 9);
    }

    static boolean nEquals(Matrix one, Matrix other) {
        for (int i = 0; i < 9; i++) {
            if (one.value.at(i / 3, i % 3) != other.value.at(i / 3, i % 3)) return false;
        }
        return true;
    }

    static boolean nIsIdentity(Matrix matrix) {
        return nEquals(matrix, new Matrix());
    }

    static void nSetTranslate(Matrix matrix, float dx, float dy) {
        matrix.value = Transform.shift(dx, dy);
    }

    static void nPostTranslate(Matrix matrix, float dx, float dy) {
        matrix.value = Transform.shift(dx, dy).after(matrix.value);
    }

    static void nSetScale(Matrix matrix, float x, float y) {
        matrix.value = Transform.affine(x, 0, 0, 0, y, 0);
    }

    static void nPostScale(Matrix matrix, float x, float y) {
        matrix.value = Transform.affine(x, 0, 0, 0, y, 0).after(matrix.value);
    }

    static void nPreConcat(Matrix matrix, Matrix first) {
        matrix.value = matrix.value.after(first.value);
    }

    static void nPostConcat(Matrix matrix, Matrix then) {
        matrix.value = then.value.after(matrix.value);
    }

    static boolean nInvert(Matrix matrix, Matrix result) {
        Transform inverse = matrix.value.inverse();
        result.value = Objects.requireNonNullElse(inverse, result.value);
        return inverse != null;
    }

    static void nMapPoints(Matrix matrix, float[] to, int toAt, float[] from, int fromAt, int count, boolean shifts) {
        // The two may be one array.
        float[] source = from.clone();
        for (int i = 0; i < 2 * count; i += 2) {
            float x = source[fromAt + i];
            float y = source[fromAt + i + 1];
            System.arraycopy(shifts ? matrix.value.point(x, y) : matrix.value.vector(x, y), 0, to, toAt + i, 2);
        }
    }
}
