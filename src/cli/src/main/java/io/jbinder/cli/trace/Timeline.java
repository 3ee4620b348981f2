package io.jbinder.cli.trace;

import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The calls in the JSON form of the Trace Event Format, which Perfetto opens: a slice on the calling thread, one on the
 * serving thread, and an arrow between them. Its readers do without the closing bracket, so a file that was cut short
 * by SIGKILL still opens.
 */
final class Timeline implements Report {
    private final Writer out;
    private final String file;
    private final Labels labels;
    private final Map<Integer, String> namedProcesses = new LruMap<>();
    private String separator = "";
    private long arrows;

    Timeline(Writer out, String file, Labels labels) {
        this.out = out;
        this.file = file;
        this.labels = labels;
        write("[\n");
    }

    @Override
    public void add(Call call) {
        String name = labels.service(call) + " " + Labels.method(call);
        var details = Json.object("outcome", call.outcome, "oneway", call.oneway);
        if (call.bytes != null) details.put("bytes", call.bytes);
        if (call.replyBytes != null) details.put("replyBytes", call.replyBytes);
        // The sender of a one-way call does not wait for it.
        var calling = slice(name, "call", call.fromPid, call.fromTid, call.start, call.oneway ? call.start : call.end);
        var withData = new LinkedHashMap<>(details);
        if (call.contents != null) withData.putAll(call.contents.json());
        calling.put("args", withData);
        nameProcess(call.fromPid, call.fromProcess);
        if (call.toTid == 0) {
            event(calling);
            return;
        }
        long done = call.replied == 0 ? call.end : call.replied;
        var serving = slice(name, "serve", call.toPid, call.toTid, call.received, done);
        String arrow = "0x" + Long.toHexString(++arrows);
        calling.putAll(Json.object("bind_id", arrow, "flow_out", true));
        serving.putAll(Json.object("bind_id", arrow, "flow_in", true, "args", details));
        nameProcess(call.toPid, call.toProcess);
        event(calling);
        event(serving);
    }

    private static Map<String, @Nullable Object> slice(String name, String side, int pid, int tid, long from, long to) {
        return Json.object(
                "ph",
                "X",
                "cat",
                side,
                "name",
                name,
                "pid",
                pid,
                "tid",
                tid,
                "ts",
                from,
                "dur",
                Math.max(1, to - from));
    }

    private void nameProcess(int pid, @Nullable String name) {
        if (name == null || name.equals(namedProcesses.put(pid, name))) return;
        event(Json.object("ph", "M", "name", "process_name", "pid", pid, "args", Json.object("name", name)));
    }

    @Override
    public void lost(long micros, long events) {
        event(Json.object("ph", "i", "s", "g", "name", events + " events were lost", "pid", 0, "tid", 0, "ts", micros));
    }

    private void event(Map<String, @Nullable Object> fields) {
        write(separator + Json.compact(fields));
        separator = ",\n";
    }

    @Override
    public void flush() {
        try {
            out.flush();
        } catch (IOException e) {
            throw cannotWrite(e);
        }
    }

    @Override
    public void finish() {
        write("\n]\n");
        flush();
    }

    private void write(String text) {
        try {
            out.write(text);
        } catch (IOException e) {
            throw cannotWrite(e);
        }
    }

    private UncheckedIOException cannotWrite(IOException e) {
        return new UncheckedIOException(new IOException("Cannot write " + Text.line(file) + ": " + e.getMessage(), e));
    }
}
