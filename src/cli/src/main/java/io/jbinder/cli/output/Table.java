package io.jbinder.cli.output;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Aligned columns. Each cell is escaped to one line, and an unknown value shows as a dash. */
public final class Table {
    /** One absurd cell pushes only its own row aside. */
    private static final int WIDEST_ALIGNED_CELL = 72;

    private final List<String[]> rows = new ArrayList<>();
    private final int[] widths;

    public Table(String... headings) {
        widths = new int[headings.length];
        add((Object[]) headings);
    }

    public void add(@Nullable Object... values) {
        String[] cells = new String[widths.length];
        for (int i = 0; i < cells.length; i++) {
            Object value = values[i];
            String text = value == null ? "" : value.toString();
            cells[i] = text.isEmpty() ? "-" : Text.line(text);
            if (cells[i].length() <= WIDEST_ALIGNED_CELL) widths[i] = Math.max(widths[i], cells[i].length());
        }
        rows.add(cells);
    }

    @Override
    public String toString() {
        StringBuilder text = new StringBuilder();
        for (String[] cells : rows) {
            for (int i = 0; i < cells.length - 1; i++) {
                text.append(cells[i]).repeat(' ', Math.max(0, widths[i] - cells[i].length()) + 2);
            }
            text.append(cells[cells.length - 1]).append('\n');
        }
        return text.toString();
    }
}
