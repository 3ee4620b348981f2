package io.jbinder.cli.trace;

import io.jbinder.cli.output.Json;
import io.jbinder.invoke.Thrown;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a call held, as JSON and as text. All of it comes from peers, and is not escaped yet.
 *
 * @param descriptor the interface that the request names
 * @param reply null if none was sent
 */
record Contents(
        @Nullable String descriptor, Part request, @Nullable Part reply) {
    private static final int LONGEST_TEXT = 1000;

    /**
     * A request or a reply.
     *
     * @param values "arguments"; or "result" and "out", "exception" or "status". Null if the layout is unknown.
     * @param problem why the values are not all that the bytes hold
     */
    record Part(
            Capture capture,
            @Nullable Map<String, @Nullable Object> values,
            @Nullable String problem) {
        boolean showsBytes() {
            return (values == null || problem != null) && (capture.gap() == null || capture.bytes().length > 0);
        }

        Map<String, @Nullable Object> json() {
            var json = Json.object();
            if (values != null) json.putAll(values);
            if (problem != null) json.put("problem", problem);
            if (showsBytes()) {
                json.put(
                        "strings",
                        Strings.in(capture.bytes()).stream()
                                .map(Strings.Found::text)
                                .toList());
                json.put("hex", HexFormat.of().formatHex(capture.bytes()));
            }
            if (capture.gap() != null) json.put("missing", capture.gap());
            return json;
        }

        /** The bytes up to the end of {@code token} are left out. */
        String text(@Nullable String token) {
            List<String> words = new ArrayList<>();
            if (values != null) values.forEach((kind, value) -> words.add(spell(kind, value)));
            if (problem != null) words.add("[" + problem + "]");
            if (showsBytes()) addBytes(token, words);
            String text = String.join(" ", words);
            if (text.length() > LONGEST_TEXT) text = text.substring(0, LONGEST_TEXT) + "... [more with --json]";
            if (capture.gap() == null) return text;
            int length = capture.bytes().length;
            return (text + " [" + capture.gap() + (length == 0 ? "" : " after " + length + " bytes") + "]").strip();
        }

        private void addBytes(@Nullable String token, List<String> words) {
            byte[] bytes = capture.bytes();
            int start = 0;
            for (Strings.Found string : Strings.in(bytes)) {
                if (start == 0 && string.text().equals(token)) start = string.end();
                else words.add(Json.compact(string.text()));
            }
            for (int at = start; at < Math.min(bytes.length, start + LONGEST_TEXT); at += Integer.BYTES) {
                words.add(HexFormat.of().formatHex(bytes, at, Math.min(bytes.length, at + Integer.BYTES)));
            }
        }

        private static String spell(String kind, @Nullable Object value) {
            if (value instanceof Thrown thrown) {
                String code = thrown.errorCode() == null ? "" : thrown.errorCode() + ", ";
                return thrown.type() + "(" + code + Json.compact(thrown.message()) + ")";
            }
            if (kind.equals("result")) return Json.compact(value);
            if (!(value instanceof Map<?, ?> named)) return kind + " " + Json.compact(value);
            return named.entrySet().stream()
                    .map(each -> each.getKey() + ": " + Json.compact(each.getValue()))
                    .collect(Collectors.joining(", ", kind.equals("arguments") ? "(" : kind + " (", ")"));
        }
    }

    Map<String, @Nullable Object> json() {
        return Json.object(
                "interface", descriptor, "request", request.json(), "reply", reply == null ? null : reply.json());
    }

    String text(boolean withInterface) {
        String answer = reply == null ? "" : reply.text(null);
        String call = (withInterface && descriptor != null ? descriptor + " " : "") + request.text(descriptor);
        return (call.strip() + (answer.isEmpty() ? "" : " -> " + answer)).strip();
    }
}
