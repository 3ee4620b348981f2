package io.jbinder.android.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import java.io.FileNotFoundException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A JSON value from the command line, and the path to it, such as {@code order.items[2].count}, for errors. Each method
 * reads it as one type, or throws {@link BadArgument}. A field that was left out reads as zero or empty.
 */
public record Argument(String path, JsonNode json) {
    private static final ObjectMapper MAPPER = new ObjectMapper()
            .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    private static final Set<String> NOT_FINITE = Set.of("NaN", "Infinity", "-Infinity");
    private static final int LONGEST_QUOTE = 60;

    /** How a word is read. The word {@code null} is null in each form. */
    public enum Form {
        /** As JSON; a word that is not JSON, and does not begin like an array or an object, is a string. */
        JSON,
        /** As a string, which may be written in JSON's quotes. */
        TEXT,
        /** As a string, quotes included. */
        VERBATIM
    }

    public static Argument parse(String name, String word, Form form) {
        Argument bare = new Argument(name, TextNode.valueOf(word));
        boolean mayBeJson = form == Form.JSON || word.equals("null") || (form == Form.TEXT && word.startsWith("\""));
        if (!mayBeJson) return bare;
        try {
            JsonNode json = MAPPER.readTree(word);
            return json.isMissingNode() ? bare : new Argument(name, json);
        } catch (JsonProcessingException e) {
            if (!word.matches("(?s)\\s*[\\[{].*")) return bare;
            var at = e.getLocation();
            String line = at == null || at.getLineNr() <= 1 ? "" : " line " + at.getLineNr() + ",";
            String where = at == null ? "" : " at" + line + " column " + at.getColumnNr();
            String cause = e.getOriginalMessage().replaceFirst("(?s) \\([^(]*\\[Source.*", "");
            throw bare.error("bad JSON" + where + ": " + cause);
        }
    }

    public boolean isNull() {
        return json.isNull();
    }

    /** Whether this stands for a field that was left out. */
    public boolean isMissing() {
        return json.isMissingNode();
    }

    public Argument missing(String field) {
        return new Argument(path + "." + field, MissingNode.getInstance());
    }

    /** Plain data, such as a default value from an .aidl file, in place of this. */
    public Argument replacedBy(@Nullable Object value) {
        return new Argument(path, MAPPER.valueToTree(value));
    }

    public boolean flag() {
        if (!json.isBoolean() && !isMissing()) throw expected("true or false");
        return json.asBoolean();
    }

    public long integer(long least, long greatest) {
        if (isMissing()) return 0;
        if (json.isIntegralNumber() && json.canConvertToLong() && json.asLong() >= least && json.asLong() <= greatest) {
            return json.asLong();
        }
        throw expected("a whole number from " + least + " to " + greatest);
    }

    /** Data is as often written 0 to 255 as -128 to 127. */
    public byte int8() {
        return (byte) integer(Byte.MIN_VALUE, 255);
    }

    public int int32() {
        return (int) integer(Integer.MIN_VALUE, Integer.MAX_VALUE);
    }

    public long int64() {
        return integer(Long.MIN_VALUE, Long.MAX_VALUE);
    }

    public float float32() {
        return (float) real(json.floatValue(), "float");
    }

    public double float64() {
        return real(json.doubleValue(), "double");
    }

    private double real(double value, String type) {
        if (json.isTextual() && NOT_FINITE.contains(json.asText())) return Double.parseDouble(json.asText());
        if (isMissing() || (json.isNumber() && Double.isFinite(value))) return value;
        throw expected("a number that fits a " + type);
    }

    public char character() {
        if (isMissing()) return 0;
        if (text().length() != 1) throw expected("one UTF-16 character");
        return text().charAt(0);
    }

    public String text() {
        if (!json.isTextual() && !isMissing()) throw expected("a string");
        return json.asText();
    }

    public @Nullable IBinder binder(Function<String, IBinder> services) {
        if (isNull() || isMissing()) return null;
        String word = json.asText();
        if (word.equals("new")) return new Binder();
        if (!word.startsWith("@")) throw expected("@NAME of a service, new or null");
        return services.apply(word.substring(1));
    }

    /** Opens the file. If that fails, the exception's cause says why. */
    public ParcelFileDescriptor file() {
        Argument append = json.isObject() && json.size() == 1 ? fields().get("append") : null;
        if (append == null && !json.isTextual()) throw expected("a path to read, or {\"append\": path}");
        String file = (append == null ? this : append).text();
        int mode = append == null
                ? ParcelFileDescriptor.MODE_READ_ONLY
                : ParcelFileDescriptor.MODE_WRITE_ONLY
                        | ParcelFileDescriptor.MODE_CREATE
                        | ParcelFileDescriptor.MODE_APPEND;
        try {
            return ParcelFileDescriptor.open(Path.of(file), mode);
        } catch (FileNotFoundException | IllegalArgumentException e) {
            throw new BadArgument(path, String.valueOf(e.getMessage()), e);
        }
    }

    public List<Argument> items() {
        if (!json.isArray() && !isMissing()) throw expected("an array");
        List<Argument> items = new ArrayList<>();
        for (JsonNode item : json) items.add(new Argument(path + "[" + items.size() + "]", item));
        return items;
    }

    public Map<String, Argument> fields() {
        if (!json.isObject() && !isMissing()) throw expected("an object");
        Map<String, Argument> fields = new LinkedHashMap<>();
        for (var field : json.properties()) {
            fields.put(field.getKey(), new Argument(path + "." + field.getKey(), field.getValue()));
        }
        return fields;
    }

    /** The JSON, cut short for a message. */
    public String quote() {
        String found = isMissing() ? "nothing" : json.toString();
        return found.length() > LONGEST_QUOTE ? found.substring(0, LONGEST_QUOTE) + "..." : found;
    }

    public BadArgument expected(String what) {
        return error("expected " + what + ", found " + quote());
    }

    public BadArgument error(String problem) {
        return new BadArgument(path, problem, null);
    }
}
