package io.jbinder.aidl.internal.gen;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import io.jbinder.aidl.internal.syntax.Comments;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;

/** The only way for text from an AIDL file into Java source, where it must stay text. */
final class Text {
    private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}&&[^\n\t]]");

    private Text() {}

    /** javac undoes Unicode escapes before it looks for the end of a comment. */
    private static String comment(String doc) {
        return INVISIBLE.matcher(doc).replaceAll(" ").replace("*/", "*&#47;").replace("\\u", "&#92;u");
    }

    static CodeBlock javadoc(String doc) {
        return doc.isEmpty() ? CodeBlock.of("") : CodeBlock.of("$L\n", comment(Javadoc.clean(doc)));
    }

    static List<AnnotationSpec> deprecation(String doc) {
        return doc.contains("@deprecated") && Comments.deprecates(comment(doc))
                ? List.of(AnnotationSpec.builder(Deprecated.class).build())
                : List.of();
    }

    static MethodSpec.Builder documented(MethodSpec.Builder method, String doc) {
        return method.addJavadoc(javadoc(doc)).addAnnotations(deprecation(doc));
    }

    static FieldSpec.Builder documented(FieldSpec.Builder field, String doc) {
        return field.addJavadoc(javadoc(doc)).addAnnotations(deprecation(doc));
    }

    /** A literal for a string or a boxed primitive. It is ASCII, so its value survives any source encoding. */
    static CodeBlock literal(Object value) {
        if (value instanceof String text) {
            return CodeBlock.of("$L", quote(text, '"'));
        } else if (value instanceof Character character) {
            return CodeBlock.of("$L", quote(character.toString(), '\''));
        } else if (value instanceof Byte) {
            return CodeBlock.of("(byte) $L", value.toString());
        }
        return CodeBlock.of("$L", value + (value instanceof Long ? "L" : value instanceof Float ? "f" : ""));
    }

    private static String quote(String text, char quote) {
        StringBuilder literal = new StringBuilder().append(quote);
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            int control = "\n\r\t".indexOf(c);
            if (c == quote || c == '\\') {
                literal.append('\\').append(c);
            } else if (control >= 0) {
                literal.append('\\').append("nrt".charAt(control));
            } else if (c < ' ' || c > '~') {
                literal.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                literal.append(c);
            }
        }
        return literal.append(quote).toString();
    }
}
