package io.jbinder.system.aidl;

import io.jbinder.system.aidl.Color;
import io.jbinder.system.aidl.Grid;
import io.jbinder.system.aidl.Point;
import io.jbinder.system.aidl.Shape;

/** Unions and fixed arrays, for our compiler and Android 14's. Each side writes the same sample values by itself. */
interface IShapes {
    Shape[] shapes();

    Grid grid();

    /** Whether these are the samples. */
    boolean matches(in Shape[] shapes, in Grid grid);

    /** Returns the square transposed, gives the colors BLUE and DARK, reverses the line, and makes a radius an area. */
    int[2][2] turn(in int[2][2] square, out Color[2] colors, inout Point[2] line, inout Shape shape);

    /** Calls the methods above on the other side, and says "ok" or what was wrong. */
    String visit(IShapes other);
}
