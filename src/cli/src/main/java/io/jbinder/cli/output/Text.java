package io.jbinder.cli.output;

import java.util.HexFormat;

/** Keeps text from peers text: nothing in it may move the cursor, reorder a line or hide. */
public final class Text {
    private Text() {}

    /** For a name or a message that belongs on one line. */
    public static String line(String text) {
        return escape(text, false);
    }

    /** For running text, whose line breaks and tabs stay. */
    static String lines(String text) {
        return escape(text, true);
    }

    /** Controls, direction overrides, invisible characters, line separators and halves of pairs. */
    static boolean isUnsafe(int codePoint) {
        if (codePoint < 0x80) return codePoint < 0x20 || codePoint == 0x7f;
        int type = Character.getType(codePoint);
        return type == Character.CONTROL
                || type == Character.FORMAT
                || type == Character.LINE_SEPARATOR
                || type == Character.PARAGRAPH_SEPARATOR
                || type == Character.SURROGATE;
    }

    static String unicodeEscape(char c) {
        return "\\u" + HexFormat.of().toHexDigits(c);
    }

    private static String escape(String text, boolean keepLayout) {
        int plain = 0;
        while (plain < text.length() && !isUnsafe(text.charAt(plain))) plain++;
        StringBuilder out = new StringBuilder(text.length()).append(text.substring(0, plain));
        for (int i = plain; i < text.length(); ) {
            int c = text.codePointAt(i);
            i += Character.charCount(c);
            if (!isUnsafe(c) || (keepLayout && (c == '\n' || c == '\t'))) out.appendCodePoint(c);
            else if (c == '\n') out.append("\\n");
            else if (c == '\r') out.append("\\r");
            else if (c == '\t') out.append("\\t");
            else for (char unit : Character.toChars(c)) out.append(unicodeEscape(unit));
        }
        return out.toString();
    }
}
