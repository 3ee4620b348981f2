package io.jbinder.cli.trace;

import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A line for each call, as text or as JSON. */
final class Lines implements Report {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("HH:mm:ss.SSSSSS", Locale.ROOT).withZone(ZoneId.systemDefault());

    private static final List<String> HEADINGS =
            List.of("TIME", "CALLER", "SERVICE", "METHOD", "BYTES", "REPLY", "DURATION", "OUTCOME", "DATA");
    private static final int SERVICE = HEADINGS.indexOf("SERVICE");
    private static final int FIRST_NUMBER = HEADINGS.indexOf("BYTES");
    private static final int LAST_NUMBER = HEADINGS.indexOf("DURATION");
    /** One absurd cell pushes only its own row aside. */
    private static final int WIDEST_COLUMN = 100;
    /** Bounds the text that waits for {@link #flush}, since a few bytes of a parcel can be much JSON. */
    private static final int MOST_PENDING = 1 << 18;

    private final Terminal terminal;
    private final boolean json;
    private final Labels labels;
    private final List<String> headings;
    /** Lines leave before the longest cell is known. So a column grows when it must, and the headings are repeated. */
    private final int[] widths = {15, 22, 24, 18, 6, 7, 11, 10};

    private final Instant clockStart =
            Instant.now().minusNanos(System.nanoTime()).truncatedTo(ChronoUnit.MICROS);
    private final StringBuilder pending = new StringBuilder();

    /** {@code services} are names that are likely to come. */
    Lines(Terminal terminal, boolean json, boolean data, Labels labels, List<String> services) {
        this.terminal = terminal;
        this.json = json;
        this.labels = labels;
        headings = data ? HEADINGS : HEADINGS.subList(0, HEADINGS.size() - 1);
        for (String service : services) widen(SERVICE, service);
        if (!json) append(headings);
    }

    @Override
    public void add(Call call) {
        Contents contents = call.contents;
        if (json) {
            var fields = fields(call);
            if (contents != null) fields.putAll(contents.json());
            else if (hasData()) fields.putAll(Json.object("interface", null, "request", null, "reply", null));
            pending.append(Json.compact(fields)).append('\n');
        } else {
            boolean named = call.method != null && !call.target.services().isEmpty();
            row(
                    TIME.format(time(call.start)),
                    labels.caller(call),
                    labels.service(call),
                    Labels.method(call),
                    call.bytes,
                    call.oneway ? "one-way" : call.replyBytes,
                    (call.outcome.isFinal() ? "" : ">") + Labels.millis(call.micros()),
                    call.outcome,
                    contents == null ? null : contents.text(!named));
        }
        if (pending.length() > MOST_PENDING) flush();
    }

    private boolean hasData() {
        return headings.size() == HEADINGS.size();
    }

    private Map<String, @Nullable Object> fields(Call call) {
        var fields = Json.object("time", time(call.start), "context", call.target.context());
        fields.put("fromPid", known(call.fromPid));
        fields.put("fromTid", call.fromTid);
        fields.put("fromProcess", call.fromProcess);
        fields.put("toPid", known(call.toPid));
        fields.put("toTid", known(call.toTid));
        fields.put("toProcess", call.toProcess);
        fields.put("node", known(call.node));
        fields.put("services", call.target.services());
        fields.put("code", call.hasTarget() ? call.code : null);
        fields.put("method", call.method);
        fields.put("oneway", call.hasTarget() ? call.oneway : null);
        fields.put("bytes", call.bytes);
        fields.put("replyBytes", call.replyBytes);
        fields.put("waitMicros", call.toTid == 0 ? null : call.received - call.start);
        fields.put("micros", call.micros());
        fields.put("outcome", call.outcome);
        return fields;
    }

    private static @Nullable Integer known(int id) {
        return id == 0 ? null : id;
    }

    private Instant time(long micros) {
        return clockStart.plus(micros, ChronoUnit.MICROS);
    }

    private void row(@Nullable Object... values) {
        List<String> cells = new ArrayList<>();
        boolean grown = false;
        for (int i = 0; i < headings.size(); i++) {
            Object value = values[i];
            String text = value == null ? "" : value.toString();
            cells.add(text.isEmpty() ? "-" : Text.line(text));
            if (i < headings.size() - 1) grown |= widen(i, cells.get(i));
        }
        if (grown) append(headings);
        append(cells);
    }

    private boolean widen(int column, String cell) {
        if (cell.length() <= widths[column] || cell.length() > WIDEST_COLUMN) return false;
        // In steps, so that it does not happen again for each letter.
        widths[column] = (cell.length() + 3) / 4 * 4;
        return true;
    }

    private void append(List<String> cells) {
        for (int i = 0; i < cells.size() - 1; i++) {
            String padding = " ".repeat(Math.max(0, widths[i] - cells.get(i).length()));
            boolean right = i >= FIRST_NUMBER && i <= LAST_NUMBER;
            pending.append(right ? padding + cells.get(i) : cells.get(i) + padding)
                    .append("  ");
        }
        pending.append(cells.getLast()).append('\n');
    }

    @Override
    public void lost(long micros, long events) {
        pending.append(
                        json
                                ? Json.compact(Json.object("time", time(micros), "lostEvents", events))
                                : TIME.format(time(micros)) + "  (" + events + " events were lost)")
                .append('\n');
    }

    @Override
    public void flush() {
        if (pending.isEmpty()) return;
        String text = pending.toString();
        pending.setLength(0);
        terminal.print(text);
    }

    @Override
    public void finish() {
        flush();
    }
}
