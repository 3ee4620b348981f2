package io.jbinder.cli.trace;

import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A line for each call, as text or as JSON. */
final class Lines implements Report {
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("HH:mm:ss.SSSSSS", Locale.ROOT).withZone(ZoneId.systemDefault());

    /** Lines leave before the longest cell is known. A negative width aligns to the right. */
    private static final List<Integer> WIDTHS = List.of(15, 22, 24, 18, -6, -7, -11);

    private final Terminal terminal;
    private final boolean json;
    private final Labels labels;
    private final Instant clockStart =
            Instant.now().minusNanos(System.nanoTime()).truncatedTo(ChronoUnit.MICROS);
    private final StringBuilder pending = new StringBuilder();

    Lines(Terminal terminal, boolean json, Labels labels) {
        this.terminal = terminal;
        this.json = json;
        this.labels = labels;
        if (!json) row("TIME", "CALLER", "SERVICE", "METHOD", "BYTES", "REPLY", "DURATION", "OUTCOME");
    }

    @Override
    public void add(Call call) {
        if (json) {
            pending.append(Json.compact(fields(call))).append('\n');
        } else {
            row(
                    TIME.format(time(call.start)),
                    labels.caller(call),
                    labels.service(call),
                    Labels.method(call),
                    call.bytes,
                    call.oneway ? "one-way" : call.replyBytes,
                    (call.outcome.isFinal() ? "" : ">") + Labels.millis(call.micros()),
                    call.outcome);
        }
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

    private void row(@Nullable Object... cells) {
        for (int i = 0; i < WIDTHS.size(); i++) {
            Object cell = cells[i];
            String text = cell == null ? "-" : Text.line(cell.toString());
            int width = WIDTHS.get(i);
            String padding = " ".repeat(Math.max(0, Math.abs(width) - text.length()));
            pending.append(width < 0 ? padding + text : text + padding).append("  ");
        }
        pending.append(cells[WIDTHS.size()]).append('\n');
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
