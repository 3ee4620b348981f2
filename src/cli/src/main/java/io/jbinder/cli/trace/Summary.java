package io.jbinder.cli.trace;

import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Table;
import io.jbinder.cli.output.Terminal;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.PackedHistogram;
import org.jspecify.annotations.Nullable;

/** Counts and percentiles for each method, with those that took the most time first. */
final class Summary implements Report {
    static final int MOST_ROWS = 4000;

    private static final Key OTHERS = new Key(null, "(others)", 0);

    private record Key(@Nullable String context, String service, long code) {}

    /** The components are the fields of {@code --summary --json}. Times cover only the calls whose end was seen. */
    public record Row(
            @Nullable String context,
            String service,
            String method,
            long calls,
            long failed,
            @Nullable Long bytes,
            long totalMicros,
            @Nullable Long p50Micros,
            @Nullable Long p90Micros,
            @Nullable Long p99Micros,
            @Nullable Long maxMicros) {}

    private static final class Tally {
        final Histogram micros = new PackedHistogram(2);
        String method = "";
        long calls;
        long failed;

        @Nullable
        Long bytes;

        long total;
        long longest;

        void addBytes(@Nullable Long more) {
            if (more != null) bytes = bytes == null ? more : bytes + more;
        }

        @Nullable
        Long percentile(double percent) {
            // The histogram answers with the top of a range, which may be more than any call took.
            return micros.getTotalCount() == 0 ? null : Math.min(longest, micros.getValueAtPercentile(percent));
        }
    }

    private final Terminal terminal;
    private final boolean json;
    private final Labels labels;
    private final Map<Key, Tally> tallies = new LinkedHashMap<>();
    private long lostEvents;

    Summary(Terminal terminal, boolean json, Labels labels) {
        this.terminal = terminal;
        this.json = json;
        this.labels = labels;
    }

    @Override
    public void add(Call call) {
        // By code, since a method's name may become known only after its first calls.
        Key key = new Key(call.target.context(), labels.service(call), call.code);
        // Objects without a name come and go by the thousand, and must leave room for the services.
        int room = call.target.services().isEmpty() ? MOST_ROWS / 2 : MOST_ROWS;
        boolean fits = tallies.size() < room || tallies.containsKey(key);
        Tally tally = tallies.computeIfAbsent(fits ? key : OTHERS, _ -> new Tally());
        if (tally.calls++ == 0 || call.method != null) tally.method = fits ? Labels.method(call) : "-";
        tally.addBytes(call.bytes);
        tally.addBytes(call.replyBytes);
        if (!call.outcome.isFinal()) return;
        if (call.outcome != Call.Outcome.OK) tally.failed++;
        long micros = Math.max(0, call.micros());
        tally.micros.recordValue(micros);
        tally.total += micros;
        tally.longest = Math.max(tally.longest, micros);
    }

    @Override
    public void lost(long micros, long events) {
        lostEvents += events;
    }

    @Override
    public void finish() {
        List<Row> rows = tallies.entrySet().stream()
                .map(entry -> row(entry.getKey(), entry.getValue()))
                .sorted(Comparator.comparingLong(Row::totalMicros).reversed())
                .toList();
        if (json) {
            terminal.json(Json.object("methods", rows, "lostEvents", lostEvents));
            return;
        }
        Table table = new Table("SERVICE", "METHOD", "CALLS", "FAILED", "BYTES", "TOTAL", "P50", "P90", "P99", "MAX");
        for (Row row : rows) {
            table.add(
                    row.service,
                    row.method,
                    row.calls,
                    row.failed,
                    row.bytes,
                    millis(row.totalMicros),
                    millis(row.p50Micros),
                    millis(row.p90Micros),
                    millis(row.p99Micros),
                    millis(row.maxMicros));
        }
        terminal.print(table.toString());
    }

    private static Row row(Key key, Tally tally) {
        return new Row(
                key.context,
                key.service,
                tally.method,
                tally.calls,
                tally.failed,
                tally.bytes,
                tally.total,
                tally.percentile(50),
                tally.percentile(90),
                tally.percentile(99),
                tally.percentile(100));
    }

    private static @Nullable String millis(@Nullable Long micros) {
        return micros == null ? null : Labels.millis(micros);
    }
}
