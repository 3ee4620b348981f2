package io.jbinder.system.aidl;

import io.jbinder.system.aidl.Color;
import io.jbinder.system.aidl.Point;

@JavaDerive(equals=true, toString=true)
parcelable Grid {
    const int ROWS = 2;

    int[ROWS][3] cells = {{1, 2, 3}, {4, 5, 6}};
    byte[5] key;
    boolean[2] switches;
    char[2] letters;
    long[2] stamps;
    Color[3] colors = {Color.RED, Color.BLUE, Color.DARK};
    String[2] names;
    Point[1][2] corners;
    @nullable float[2] absent;
    @nullable String[2] sparse;
}
