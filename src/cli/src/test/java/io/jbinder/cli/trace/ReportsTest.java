package io.jbinder.cli.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.jbinder.Parcel;
import io.jbinder.WireFormat;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.records.ProcessNames;
import io.jbinder.invoke.Interfaces;
import io.jbinder.invoke.Thrown;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportsTest {
    private static final String HOSTILE = "a\u001b[2J\n\"}";

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final Terminal terminal = new Terminal(InputStream.nullInputStream(), out, out);
    private final Labels labels = new Labels(new ProcessNames(Host.THIS));

    private static Call call(List<String> services, int node, long micros, Call.Outcome outcome) {
        Call call = new Call(new Event(1000, 7, 8, "", Event.Kind.COMMAND, ""));
        call.node = node;
        call.code = 1;
        call.target = new NodeNames.Target("binder", services);
        call.end = call.start + micros;
        call.outcome = outcome;
        return call;
    }

    private JsonNode finished(Summary summary) throws IOException {
        summary.finish();
        return new ObjectMapper().readTree(out.toString(UTF_8));
    }

    @Test
    void percentilesAreRightToOnePercentAndLeaveOutCallsThatHaveNotEnded() throws IOException {
        Summary summary = new Summary(terminal, true, labels);
        for (int i = 1; i <= 1000; i++) summary.add(call(List.of("a"), 1, i * 100L, Call.Outcome.OK));
        summary.add(call(List.of("a"), 1, 9_000_000, Call.Outcome.UNFINISHED));
        summary.lost(0, 3);
        JsonNode report = finished(summary);
        JsonNode row = report.at("/methods/0");
        assertThat(row.get("calls").asInt()).isEqualTo(1001);
        assertThat(row.get("failed").asInt()).isZero();
        assertThat(row.get("totalMicros").asInt()).isEqualTo(50_050_000);
        assertThat(row.get("p50Micros").asInt()).isBetween(50_000, 50_500);
        assertThat(row.get("p90Micros").asInt()).isBetween(90_000, 90_900);
        assertThat(row.get("p99Micros").asInt()).isBetween(99_000, 99_990);
        assertThat(row.get("maxMicros").asInt()).isEqualTo(100_000);
        assertThat(report.get("lostEvents").asInt()).isEqualTo(3);
    }

    @Test
    void countlessObjectsShareARowAndLeaveRoomForServices() throws IOException {
        Summary summary = new Summary(terminal, true, labels);
        for (int node = 1; node <= 10_000; node++) summary.add(call(List.of(), node, 1, Call.Outcome.OK));
        summary.add(call(List.of("late"), 10_001, 5, Call.Outcome.DEAD));
        JsonNode rows = finished(summary).get("methods");
        assertThat(rows).hasSize(2002);
        assertThat(rows.get(0).get("service").asText()).isEqualTo("(others)");
        assertThat(rows.get(0).get("calls").asInt()).isEqualTo(8000);
        assertThat(rows.get(1).get("service").asText()).isEqualTo("late");
    }

    @Test
    void namesFromPeersStayText() throws IOException {
        Call call = call(List.of(HOSTILE), 1, 1005, Call.Outcome.UNFINISHED);
        call.fromProcess = HOSTILE;
        StringWriter file = new StringWriter();
        for (Report report : List.of(
                new Lines(terminal, false, false, labels, List.of()),
                new Summary(terminal, false, labels),
                new Timeline(file, "", labels))) {
            report.add(call);
            report.finish();
        }
        assertThat(out.toString(UTF_8)).hasLineCount(4).doesNotContain("\u001b").contains(">1.005 ms  unfinished");
        assertThat(new ObjectMapper().readTree(file.toString()).findValuesAsText("name"))
                .contains(HOSTILE + " 1");
    }

    @Test
    void columnsGrowForLongNamesAndGetNewHeadings() {
        Lines lines = new Lines(terminal, false, false, labels, List.of());
        for (String service : List.of("short", "android.hardware.light.ILights/default", "short")) {
            lines.add(call(List.of(service), 1, 5, Call.Outcome.OK));
        }
        lines.finish();
        List<String> rows = out.toString(UTF_8).lines().toList();
        assertThat(rows).hasSize(5);
        assertThat(rows.get(1).indexOf("  ok")).isEqualTo(rows.get(0).indexOf("  OUTCOME"));
        assertThat(rows.subList(3, 5))
                .allMatch(row -> row.indexOf("  ok") == rows.get(2).indexOf("  OUTCOME"));
    }

    @Test
    void dataWithoutAnInterfaceIsStringsAndHexAndStaysText() throws IOException {
        byte[] bytes;
        try (Parcel parcel = Parcel.obtain(WireFormat.DEFAULT)) {
            parcel.writeInterfaceToken("a.IB");
            parcel.writeInt(1);
            parcel.writeInt('A');
            parcel.writeString(HOSTILE);
            parcel.writeString8("caf\u00e9");
            bytes = parcel.marshall();
        }
        Call call = call(List.of("a"), 1, 5, Call.Outcome.EXCEPTION);
        call.contents = new Contents(
                "a.IB",
                new Contents.Part(new Capture(bytes, 999, 0, Capture.Gap.UNREADABLE), null, null),
                new Contents.Part(
                        new Capture(new byte[4], 4, 0, null),
                        Map.of("exception", new Thrown("SecurityException", HOSTILE, null)),
                        null));
        StringWriter file = new StringWriter();
        for (Report report :
                List.of(new Lines(terminal, false, true, labels, List.of()), new Timeline(file, "", labels))) {
            report.add(call);
            report.finish();
        }
        String quoted = "\"a\\u001B[2J\\n\\\"}\"";
        assertThat(out.toString(UTF_8))
                .hasLineCount(2)
                .contains("exception   a.IB " + quoted + " \"caf\u00e9\" 01000000 41000000 08000000 ")
                .endsWith(" [unreadable after " + bytes.length + " bytes] -> SecurityException(" + quoted + ")\n");
        assertThat(new ObjectMapper().readTree(file.toString()).findValue("strings"))
                .extracting(JsonNode::asText)
                .containsExactly("a.IB", HOSTILE, "caf\u00e9");
    }

    @Test
    void countlessInterfacesAreNotAllLookedUp() throws IOException {
        try (Interfaces none = Interfaces.builder().open()) {
            Methods methods = new Methods(none, _ -> false, null, null, terminal);
            for (int i = 0; i < Methods.MOST_INTERFACES; i++) methods.lookUp("a.I" + i, (_, name) -> name);
            assertThat(methods.<String>lookUp("a.IMore", (_, name) -> name)).isNull();
            assertThat(methods.<String>lookUp("a.I0", (_, name) -> name)).isEqualTo("a.I0");
            assertThat(out.toString(UTF_8)).hasLineCount(1).contains("get no names");
        }
    }

    @Test
    void aKernelWithoutTracefsIsToldWhatItLacks(@TempDir Path root) {
        assertThatThrownBy(() -> TraceFs.find(new Host(root))).hasMessageContaining("CONFIG_FTRACE");
    }
}
