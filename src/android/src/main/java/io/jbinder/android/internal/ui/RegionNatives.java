package io.jbinder.android.internal.ui;

import io.jbinder.BadParcelableException;
import io.jbinder.android.internal.NativeObject;
import io.jbinder.android.internal.NativeParcel;
import io.jbinder.android.internal.Reflection;
import io.jbinder.android.internal.ui.RegionData.Box;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The natives of {@code android.graphics.Region} and its iterator, but for those that need a path. */
final class RegionNatives {
    private static final String RECT = "android/graphics/Rect.";

    /** In the order of {@code Region.Op}. */
    private static final List<RegionData.Rule> OPERATIONS = List.of(
            (a, b) -> a && !b, (a, b) -> a && b, (a, b) -> a || b, (a, b) -> a != b, (a, b) -> b && !a, (_, b) -> b);

    static final class Region extends NativeObject {
        RegionData area = RegionData.EMPTY;
    }

    static final class Walk extends NativeObject {
        final Iterator<Box> boxes;

        Walk(Iterator<Box> boxes) {
            this.boxes = boxes;
        }
    }

    private final Reflection reflection;

    RegionNatives(Reflection reflection) {
        this.reflection = reflection;
    }

    static Region nativeConstructor() {
        return new Region();
    }

    static void nativeDestructor(long pointer) {
        NativeObject.free(pointer);
    }

    static void nativeSetRegion(Region region, Region source) {
        region.area = source.area;
    }

    static boolean nativeSetRect(Region region, int left, int top, int right, int bottom) {
        region.area = RegionData.of(new Box(left, top, right, bottom));
        return !region.area.boxes().isEmpty();
    }

    static boolean nativeOp(Region region, int left, int top, int right, int bottom, int operation) {
        return combine(region, region.area, RegionData.of(new Box(left, top, right, bottom)), operation);
    }

    static boolean nativeOp(Region result, Region one, Region other, int operation) {
        return combine(result, one.area, other.area, operation);
    }

    boolean nativeOp(Region result, Object rect, Region other, int operation) {
        Box box = new Box(side(rect, "left"), side(rect, "top"), side(rect, "right"), side(rect, "bottom"));
        return combine(result, RegionData.of(box), other.area, operation);
    }

    boolean nativeGetBounds(Region region, Object rect) {
        set(rect, region.area.bounds());
        return !region.area.boxes().isEmpty();
    }

    static boolean nativeEquals(Region one, Region other) {
        return one.area.equals(other.area);
    }

    static String nativeToString(Region region) {
        return region.area.boxes().stream()
                .map(box -> "(" + box.left() + "," + box.top() + "," + box.right() + "," + box.bottom() + ")")
                .collect(Collectors.joining("", "SkRegion(", ")"));
    }

    boolean isEmpty(Object region) {
        return boxesOf(region).isEmpty();
    }

    boolean isRect(Object region) {
        return boxesOf(region).size() == 1;
    }

    boolean isComplex(Object region) {
        return boxesOf(region).size() > 1;
    }

    boolean contains(Object region, int x, int y) {
        return boxesOf(region).stream()
                .anyMatch(box -> x >= box.left() && x < box.right() && y >= box.top() && y < box.bottom());
    }

    static boolean nativeWriteToParcel(Region region, NativeParcel parcel) {
        parcel.writable()
                .writeIntArray(region.area.boxes().stream()
                        .flatMapToInt(box -> IntStream.of(box.left(), box.top(), box.right(), box.bottom()))
                        .toArray());
        return true;
    }

    static Region nativeCreateFromParcel(NativeParcel parcel) {
        return parcel.read("Region", in -> {
            int[] sides = Objects.requireNonNullElse(in.createIntArray(), new int[0]);
            if (sides.length % 4 != 0) throw new BadParcelableException("it has " + sides.length + " sides");
            List<Box> boxes = new ArrayList<>();
            for (int i = 0; i < sides.length; i += 4) {
                Box box = new Box(sides[i], sides[i + 1], sides[i + 2], sides[i + 3]);
                if (box.isEmpty() || (i > 0 && !box.mayFollow(boxes.getLast()))) {
                    throw new BadParcelableException("rectangle " + i / 4 + " is empty or out of order");
                }
                boxes.add(box);
            }
            Region region = new Region();
            region.area = new RegionData(boxes);
            return region;
        });
    }

    static Walk nativeConstructor(Region region) {
        return new Walk(region.area.boxes().iterator());
    }

    boolean nativeNext(Walk walk, Object rect) {
        if (!walk.boxes.hasNext()) return false;
        set(rect, walk.boxes.next());
        return true;
    }

    private static boolean combine(Region result, RegionData one, RegionData other, int operation) {
        result.area = one.combine(other, OPERATIONS.get(operation));
        return !result.area.boxes().isEmpty();
    }

    private List<Box> boxesOf(Object region) {
        long pointer = (Long) reflection.get("android/graphics/Region.mNativeRegion:J", region);
        return Objects.requireNonNull((Region) NativeObject.at(pointer)).area.boxes();
    }

    private int side(Object rect, String name) {
        return (Integer) reflection.get(RECT + name + ":I", rect);
    }

    private void set(Object rect, Box box) {
        reflection.call(RECT + "set(IIII)V", rect, box.left(), box.top(), box.right(), box.bottom());
    }
}
