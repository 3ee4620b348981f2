package io.jbinder.invoke.internal.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.jbinder.IBinder;
import io.jbinder.ParcelFileDescriptor;
import java.io.FileNotFoundException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A JSON value from the command line, and the path to it, such as {@code order.items[2].count}, for errors. Each method
 * reads it as one type, or throws {@link BadArgument}. A field that was left out reads as zero or empty.
 */
public record Argument(String path, JsonNode json) {
    private static final Set<String> NOT_FINITE = Set.of("NaN", "Infinity", "-Infinity");
    private static final int LONGEST_QUOTE = 60;
    private static final String HEX = "0[xX]\\p{XDigit}{1,32}";

    /** How a word is read. The word {@code null} is null in each form. */
    public enum Form {
        /** As JSON; a word that is not JSON, and does not begin like an array or an object, is a string. */
        JSON,
        /** As a string, which may be written in JSON's quotes. */
        TEXT,
        /** As a string, unless it begins like an array or an object. */
        TEXT_OR_CONTAINER
    }

    public static Argument parse(String name, String word, Form form) {
        Argument bare = new Argument(name, TextNode.valueOf(word));
        boolean isContainer = form != Form.TEXT && word.matches("(?s)\\s*[\\[{].*");
        if (form != Form.JSON && !isContainer && !word.equals("null") && !word.startsWith("\"")) return bare;
        try {
            return new JsonText(word).parse(name);
        } catch (BadArgument notJson) {
            if (isContainer) throw notJson;
            return bare;
        }
    }

    /** Stands for a value that was left out. */
    public static Argument missingAt(String path) {
        return new Argument(path, MissingNode.getInstance());
    }

    static String below(String path, String field) {
        return path.isEmpty() ? field : path + "." + field;
    }

    public boolean isNull() {
        return json.isNull();
    }

    /** Whether this stands for a field that was left out. */
    public boolean isMissing() {
        return json.isMissingNode();
    }

    /** A member of this object, which may be missing. */
    public Argument field(String name) {
        return new Argument(below(path, name), json.path(name));
    }

    /** This without a member, if it is an object. */
    public Argument without(String field) {
        if (!json.has(field)) return this;
        ObjectNode rest = Nodes.FACTORY.objectNode().setAll((ObjectNode) json);
        rest.remove(field);
        return new Argument(path, rest);
    }

    /** An object with just that member, in place of this. */
    public Argument holding(String field, Object value) {
        return new Argument(path, Nodes.FACTORY.objectNode().set(field, Nodes.of(value)));
    }

    /** Plain data, such as a default value from an .aidl file, in place of this. */
    public Argument replacedBy(@Nullable Object value) {
        return new Argument(path, Nodes.of(value));
    }

    public boolean flag() {
        if (!json.isBoolean() && !isMissing()) throw expected("true or false");
        return json.asBoolean();
    }

    public long integer(long least, long greatest) {
        return integer(least, BigInteger.valueOf(greatest));
    }

    /** Colours, flags and data are as often written without a sign, so each type takes those of its size too. */
    private long bits(int size) {
        return integer(-1L << (size - 1), BigInteger.ONE.shiftLeft(size).subtract(BigInteger.ONE));
    }

    private long integer(long least, BigInteger greatest) {
        if (isMissing()) return 0;
        BigInteger value = json.isIntegralNumber() ? json.bigIntegerValue() : null;
        if (isHex()) value = new BigInteger(json.asText().substring(2), 16);
        if (value != null && value.compareTo(BigInteger.valueOf(least)) >= 0 && value.compareTo(greatest) <= 0) {
            return value.longValue();
        }
        throw expected("a whole number from " + least + " to " + greatest);
    }

    /** Other tools take only strict JSON, where hex has to be a string. */
    public boolean isHex() {
        return json.isTextual() && json.asText().matches(HEX);
    }

    public byte int8() {
        return (byte) bits(Byte.SIZE);
    }

    public short int16() {
        return (short) bits(Short.SIZE);
    }

    public int int32() {
        return (int) bits(Integer.SIZE);
    }

    public long int64() {
        return bits(Long.SIZE);
    }

    /** For an {@code out} array: a number, or an array of that length. Null is -1. */
    public int length() {
        if (isNull()) return -1;
        return json.isArray() ? json.size() : (int) integer(0, Integer.MAX_VALUE);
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

    /** {@code declared} is the name of its interface, if the type has one. */
    public @Nullable IBinder binder(BinderSource source, @Nullable String declared) {
        if (isNull() || (isMissing() && !source.fakes())) return null;
        if (isMissing() || json.asText().equals("new")) return source.factory().apply(declared);
        if (json.isObject() && json.has("binder")) {
            if (!source.fakes()) {
                throw error("a printed binder names only an interface, not an object."
                        + " Give @NAME of a service, new or null, or call it with --then");
            }
            Argument printed = field("binder");
            return source.factory().apply(declared != null || printed.isNull() ? declared : printed.text());
        }
        if (!json.asText().startsWith("@")) throw expected("@NAME of a service, new or null");
        String name = json.asText().substring(1);
        IBinder service = source.services().apply(name);
        if (service == null) throw error("there is no service " + name);
        return service;
    }

    /** Opens the file. If that fails, the exception's cause says why. */
    public ParcelFileDescriptor file() {
        String key = json.isObject() && json.size() == 1 ? json.fieldNames().next() : "";
        boolean appends = key.equals("append");
        if (!appends && !key.equals("fd") && !json.isTextual()) throw expected("a path to read, or {\"append\": path}");
        String file = (json.isTextual() ? this : field(key)).text();
        int mode = !appends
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
            fields.put(field.getKey(), new Argument(below(path, field.getKey()), field.getValue()));
        }
        return fields;
    }

    /** Refuses an object with any other field. */
    public void requireOnly(String what, List<String> known) {
        if (!json.isObject() && !isMissing()) throw expected("an object");
        json.fieldNames().forEachRemaining(name -> {
            if (!known.contains(name)) throw error(what + " has no field '" + name + "'; it has " + known);
        });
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
