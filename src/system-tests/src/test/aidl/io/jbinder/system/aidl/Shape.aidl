package io.jbinder.system.aidl;

import io.jbinder.system.aidl.Color;
import io.jbinder.system.aidl.Point;

@JavaDerive(equals=true, toString=true)
union Shape {
    @Backing(type="long")
    enum Size { SMALL, HUGE = 1L << 40 }

    int radius = 7;
    String name;
    Point corner;
    Color color;
    Color[] palette;
    Size size;
    boolean filled;
    char letter;
    double area;
    List<String> labels;
    @nullable Point[] path;
    Tag other;
}
