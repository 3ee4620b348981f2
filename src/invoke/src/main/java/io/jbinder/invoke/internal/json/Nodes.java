package io.jbinder.invoke.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds JSON trees without Jackson's mapper, which takes longer to start than a call takes. */
final class Nodes {
    static final JsonNodeFactory FACTORY = JsonNodeFactory.instance;

    private Nodes() {}

    /** The value that begins at the parser's current token. The parser limits the depth. */
    static JsonNode read(JsonParser parser) throws IOException {
        JsonToken token = parser.currentToken();
        if (token == JsonToken.START_OBJECT) {
            ObjectNode object = FACTORY.objectNode();
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                parser.nextToken();
                object.set(name, read(parser));
            }
            return object;
        }
        if (token == JsonToken.START_ARRAY) {
            ArrayNode array = FACTORY.arrayNode();
            while (parser.nextToken() != JsonToken.END_ARRAY) array.add(read(parser));
            return array;
        }
        if (token == JsonToken.VALUE_NULL) return FACTORY.nullNode();
        if (token == JsonToken.VALUE_NUMBER_INT && parser.getNumberType() == JsonParser.NumberType.BIG_INTEGER) {
            return FACTORY.numberNode(parser.getBigIntegerValue());
        }
        return of(
                token.isNumeric()
                        ? parser.getNumberValue()
                        : token.isBoolean() ? parser.getBooleanValue() : parser.getText());
    }

    /** Of a tree, a scalar, or a list of those. */
    static JsonNode of(@Nullable Object value) {
        if (value == null) return FACTORY.nullNode();
        if (value instanceof JsonNode node) return node;
        if (value instanceof Boolean flag) return FACTORY.booleanNode(flag);
        if (value instanceof Float || value instanceof Double)
            return FACTORY.numberNode(((Number) value).doubleValue());
        if (value instanceof Long number) return FACTORY.numberNode(number.longValue());
        if (value instanceof Number number) return FACTORY.numberNode(number.intValue());
        if (!(value instanceof List<?> items)) return FACTORY.textNode(value.toString());
        ArrayNode array = FACTORY.arrayNode();
        for (Object item : items) array.add(of(item));
        return array;
    }
}
