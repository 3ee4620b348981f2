package io.jbinder.android.internal.ui;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A map of the plane: a 3 by 3 matrix, row by row. */
final class Transform {
    static final Transform IDENTITY = affine(1, 0, 0, 0, 1, 0);

    private final float[] cells;

    Transform(float[] cells) {
        this.cells = Arrays.copyOf(cells, 9);
    }

    static Transform affine(float xx, float xy, float dx, float yx, float yy, float dy) {
        return new Transform(new float[] {xx, xy, dx, yx, yy, dy, 0, 0, 1});
    }

    static Transform shift(float dx, float dy) {
        return affine(1, 0, dx, 0, 1, dy);
    }

    float at(int row, int column) {
        return cells[3 * row + column];
    }

    float[] cells() {
        return cells.clone();
    }

    Transform withShift(float dx, float dy) {
        Transform changed = new Transform(cells);
        changed.cells[2] = dx;
        changed.cells[5] = dy;
        return changed;
    }

    /** The map that applies {@code first}, and then this one. */
    Transform after(Transform first) {
        float[] product = new float[9];
        for (int i = 0; i < 9; i++) {
            for (int k = 0; k < 3; k++) product[i] += at(i / 3, k) * first.at(k, i % 3);
        }
        return new Transform(product);
    }

    /** Null if the map flattens the plane. */
    @Nullable
    Transform inverse() {
        double determinant = at(0, 0) * cofactor(0, 0) + at(0, 1) * cofactor(0, 1) + at(0, 2) * cofactor(0, 2);
        if (determinant == 0 || !Double.isFinite(determinant)) return null;
        float[] inverse = new float[9];
        // Adding zero turns a negative zero into the plain one.
        for (int i = 0; i < 9; i++) inverse[i] = (float) (cofactor(i % 3, i / 3) / determinant) + 0f;
        return new Transform(inverse);
    }

    private double cofactor(int row, int column) {
        int r1 = (row + 1) % 3;
        int r2 = (row + 2) % 3;
        int c1 = (column + 1) % 3;
        int c2 = (column + 2) % 3;
        return (double) at(r1, c1) * at(r2, c2) - (double) at(r1, c2) * at(r2, c1);
    }

    /** Where a point goes, as x and y. */
    float[] point(float x, float y) {
        float w = at(2, 0) * x + at(2, 1) * y + at(2, 2);
        float scale = w == 0 ? 0 : 1 / w;
        return new float[] {
            (at(0, 0) * x + at(0, 1) * y + at(0, 2)) * scale, (at(1, 0) * x + at(1, 1) * y + at(1, 2)) * scale
        };
    }

    /** Like {@link #point}, without the shift. */
    float[] vector(float x, float y) {
        float[] end = point(x, y);
        float[] origin = point(0, 0);
        return new float[] {end[0] - origin[0], end[1] - origin[1]};
    }
}
