package io.jbinder.cli.call;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A JSON value from the command line, and the path to it, such as {@code order.items[2].count}, for errors. */
record Argument(String path, JsonNode json) {
    private static final ObjectMapper MAPPER = new ObjectMapper()
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    private static final Set<String> NOT_FINITE = Set.of("NaN", "Infinity", "-Infinity");
    private static final int LONGEST_QUOTE = 60;

    /** A word that is not JSON is a string. Where text is wanted, so is any other but null and a quoted string. */
    static Argument parse(String name, String word, boolean wantsText) {
        JsonNode bare = TextNode.valueOf(word);
        try {
            JsonNode json = MAPPER.readTree(word);
            boolean keep = wantsText
                    ? word.equals("null") || (json.isTextual() && word.startsWith("\""))
                    : !json.isMissingNode();
            return new Argument(name, keep ? json : bare);
        } catch (JsonProcessingException e) {
            if (wantsText || !word.matches("(?s)\\s*[\\[{].*")) return new Argument(name, bare);
            String where = e.getLocation() == null
                    ? ""
                    : " at column " + e.getLocation().getColumnNr();
            String cause = e.getOriginalMessage().replaceFirst("(?s) \\([^(]*\\[Source.*", "");
            throw new Argument(name, bare).error("bad JSON" + where + ": " + cause);
        }
    }

    boolean isNull() {
        return json.isNull();
    }

    /** Whether this stands for a field that was left out. */
    boolean isMissing() {
        return json.isMissingNode();
    }

    Argument missing(String field) {
        return new Argument(path + "." + field, MissingNode.getInstance());
    }

    /** A default value from an .aidl file, in place of this. */
    Argument replacedBy(@Nullable Object value) {
        return new Argument(path, MAPPER.valueToTree(value));
    }

    boolean flag() {
        if (!json.isBoolean() && !isMissing()) throw expected("true or false");
        return json.asBoolean();
    }

    long integer(long least, long greatest) {
        if (isMissing()) return 0;
        if (json.isIntegralNumber() && json.canConvertToLong() && json.asLong() >= least && json.asLong() <= greatest) {
            return json.asLong();
        }
        throw expected("a whole number from " + least + " to " + greatest);
    }

    double real(boolean single) {
        if (isMissing()) return 0;
        if (NOT_FINITE.contains(json.asText()) && json.isTextual()) return Double.parseDouble(json.asText());
        double value = single ? (float) json.asDouble() : json.asDouble();
        if (json.isNumber() && Double.isFinite(value)) return value;
        throw expected("a number that fits a " + (single ? "float" : "double"));
    }

    String text() {
        if (!json.isTextual() && !isMissing()) throw expected("a string");
        return json.asText();
    }

    List<Argument> items() {
        if (!json.isArray() && !isMissing()) throw expected("an array");
        List<Argument> items = new ArrayList<>();
        for (JsonNode item : json) items.add(new Argument(path + "[" + items.size() + "]", item));
        return items;
    }

    Map<String, Argument> fields() {
        if (!json.isObject() && !isMissing()) throw expected("an object");
        Map<String, Argument> fields = new LinkedHashMap<>();
        for (var field : json.properties()) {
            fields.put(field.getKey(), new Argument(path + "." + field.getKey(), field.getValue()));
        }
        return fields;
    }

    Failure expected(String what) {
        String found = isMissing() ? "nothing" : json.toString();
        if (found.length() > LONGEST_QUOTE) found = found.substring(0, LONGEST_QUOTE) + "...";
        return error("expected " + what + ", found " + found);
    }

    Failure error(String problem) {
        return new Failure(Exit.USAGE, Text.line("Argument " + path + ": " + problem));
    }
}
