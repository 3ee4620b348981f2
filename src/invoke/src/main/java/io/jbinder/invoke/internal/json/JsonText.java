package io.jbinder.invoke.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** JSON as a user has typed it, where a whole number may also be written in hex. */
public final class JsonText {
    private static final JsonFactory FACTORY = new JsonFactory().enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION);

    private static final Pattern STRING_OR_HEX =
            Pattern.compile("(?s)\"(?:[^\"\\\\]++|\\\\.)*+\"?|(?<![\\w.])0[xX](\\p{XDigit}{1,32})(?![\\w.])");

    /** The text that is parsed has {@code growth} more characters than the user's, from {@code end} on. */
    private record Shift(int end, int growth) {}

    private final String typed;
    private final String decimal;
    private final List<Shift> shifts = new ArrayList<>();

    public JsonText(String typed) {
        this.typed = typed;
        StringBuilder text = new StringBuilder();
        int copied = 0;
        if (typed.contains("0x") || typed.contains("0X")) {
            for (Matcher token = STRING_OR_HEX.matcher(typed); token.find(); ) {
                if (token.group(1) == null) continue;
                text.append(typed, copied, token.start()).append(new BigInteger(token.group(1), 16));
                copied = token.end();
                shifts.add(new Shift(text.length(), text.length() - copied));
            }
        }
        decimal = text.append(typed, copied, typed.length()).toString();
    }

    /** Throws {@link BadArgument} unless the text is one value. */
    public Argument parse(String name) {
        try (JsonParser parser = FACTORY.createParser(decimal)) {
            if (parser.nextToken() == null) throw new BadArgument(name, "there is no JSON", null);
            JsonNode json = Nodes.read(parser);
            if (parser.nextToken() != null) {
                throw new JsonParseException(parser, "more follows the value", parser.currentTokenLocation());
            }
            return new Argument(name, json);
        } catch (JsonProcessingException e) {
            int[] at = lineAndColumn(e.getLocation());
            String where = " at" + (at[0] > 1 ? " line " + at[0] + "," : "") + " column " + at[1];
            // The rest speaks of the parser's own settings.
            String cause = e.getOriginalMessage()
                    .replaceFirst("(?s) \\([^(]*\\[Source.*|: enable `.*| \\(not recognized as one.*", "");
            // A file's error has the place in front.
            throw new BadArgument(name, "bad JSON" + (name.isEmpty() ? "" : where) + ": " + cause, e);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** {@code LINE:COLUMN} of a fault in what {@code parse("")} gave; for a field that is left out, of its object. */
    public String placeOf(BadArgument fault) {
        int[] at = lineAndColumn(
                fault.getCause() instanceof JsonProcessingException e ? e.getLocation() : find(fault.path));
        return at[0] + ":" + at[1];
    }

    private @Nullable JsonLocation find(String path) {
        JsonLocation best = null;
        int longest = -1;
        try (JsonParser parser = FACTORY.createParser(decimal)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token.isStructEnd()) continue;
                JsonStreamContext context = parser.getParsingContext();
                String here = pathOf(token.isStructStart() ? context.getParent() : context);
                boolean encloses = here.isEmpty()
                        || path.equals(here)
                        || path.startsWith(here + ".")
                        || path.startsWith(here + "[");
                if (encloses && here.length() > longest) {
                    longest = here.length();
                    best = parser.currentTokenLocation();
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return best;
    }

    private static String pathOf(JsonStreamContext context) {
        if (context.inRoot()) return "";
        String outer = pathOf(context.getParent());
        return context.inArray()
                ? outer + "[" + context.getCurrentIndex() + "]"
                : Argument.below(outer, context.getCurrentName());
    }

    private int[] lineAndColumn(@Nullable JsonLocation location) {
        int parsed = location == null ? 0 : (int) Math.max(0, location.getCharOffset());
        int offset = parsed;
        for (Shift shift : shifts) {
            if (shift.end <= parsed) offset = parsed - shift.growth;
        }
        String before = typed.substring(0, Math.min(offset, typed.length())).replaceAll("\r\n?", "\n");
        int line = 1 + (int) before.chars().filter(c -> c == '\n').count();
        return new int[] {line, before.length() - before.lastIndexOf('\n')};
    }
}
