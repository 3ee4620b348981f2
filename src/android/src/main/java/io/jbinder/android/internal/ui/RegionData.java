package io.jbinder.android.internal.ui;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A set of pixels, in the one form that Skia gives it: boxes in bands from top to bottom, and within a band from left to
 * right. No two boxes of a band touch, and no two touching bands are alike.
 */
record RegionData(List<Box> boxes) {
    static final RegionData EMPTY = new RegionData(List.of());

    record Box(int left, int top, int right, int bottom) {
        boolean isEmpty() {
            return left >= right || top >= bottom;
        }

        boolean mayFollow(Box before) {
            return top == before.top ? bottom == before.bottom && left > before.right : top >= before.bottom;
        }
    }

    /** Whether a pixel is in the result, given whether it is in each of two areas. */
    interface Rule {
        boolean keeps(boolean inOne, boolean inOther);
    }

    static RegionData of(Box box) {
        return box.isEmpty() ? EMPTY : new RegionData(List.of(box));
    }

    Box bounds() {
        if (boxes.isEmpty()) return new Box(0, 0, 0, 0);
        return new Box(
                boxes.stream().mapToInt(Box::left).min().orElseThrow(),
                boxes.getFirst().top(),
                boxes.stream().mapToInt(Box::right).max().orElseThrow(),
                boxes.getLast().bottom());
    }

    RegionData combine(RegionData other, Rule rule) {
        int[] rows = Stream.concat(boxes.stream(), other.boxes.stream())
                .flatMapToInt(box -> IntStream.of(box.top(), box.bottom()))
                .sorted()
                .distinct()
                .toArray();
        List<Box> result = new ArrayList<>();
        Bands ours = new Bands(boxes);
        Bands theirs = new Bands(other.boxes);
        List<Integer> above = List.of();
        int top = 0;
        for (int row : rows) {
            List<Integer> edges = combine(ours.edgesAt(row), theirs.edgesAt(row), rule);
            if (edges.equals(above)) continue;
            for (int i = 0; i < above.size(); i += 2) result.add(new Box(above.get(i), top, above.get(i + 1), row));
            above = edges;
            top = row;
        }
        return new RegionData(result);
    }

    /** A row is inside after an odd number of its edges. */
    private static List<Integer> combine(List<Integer> one, List<Integer> other, Rule rule) {
        List<Integer> edges = new ArrayList<>();
        int i = 0;
        int k = 0;
        while (i < one.size() || k < other.size()) {
            boolean oneIsNext = k == other.size() || (i < one.size() && one.get(i) <= other.get(k));
            int x = oneIsNext ? one.get(i) : other.get(k);
            if (oneIsNext) i++;
            if (k < other.size() && other.get(k) == x) k++;
            if (rule.keeps(i % 2 == 1, k % 2 == 1) != (edges.size() % 2 == 1)) edges.add(x);
        }
        return edges;
    }

    private static final class Bands {
        private final List<Box> boxes;
        private int first;

        Bands(List<Box> boxes) {
            this.boxes = boxes;
        }

        /** To be asked from top to bottom. */
        List<Integer> edgesAt(int row) {
            while (first < boxes.size() && boxes.get(first).bottom() <= row) first++;
            List<Integer> edges = new ArrayList<>();
            for (int i = first; i < boxes.size() && boxes.get(i).top() <= row; i++) {
                edges.add(boxes.get(i).left());
                edges.add(boxes.get(i).right());
            }
            return edges;
        }
    }
}
