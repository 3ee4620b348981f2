package io.jbinder.aidl.internal.syntax;

import static java.util.stream.Collectors.joining;

import io.jbinder.aidl.internal.grammar.AidlLexer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.TokenStream;

/** Finds the comment that documents a declaration. */
public final class Comments {
    // As lenient as javac, which warns about a tag that has no annotation to go with it.
    private static final Pattern DEPRECATED = Pattern.compile("(?m)^[ \t\f*]*+@deprecated\\b");

    private final TokenStream tokens;

    Comments(TokenStream tokens) {
        this.tokens = tokens;
    }

    public static boolean deprecates(String doc) {
        return DEPRECATED.matcher(doc).find();
    }

    /** The last doc comment in front of the name, else the plain comments on the lines right above the start. */
    String of(Token start, Token name) {
        for (int i = name.getTokenIndex() - 1; i >= 0 && (i >= start.getTokenIndex() || isComment(i)); i--) {
            String text = isComment(i) ? tokens.get(i).getText() : "";
            if (text.startsWith("/**") && !text.startsWith("/**<") && text.length() > 4) {
                return block(text);
            }
        }
        Deque<String> lines = new ArrayDeque<>();
        int below = start.getLine();
        for (int i = start.getTokenIndex() - 1; i >= 0 && isComment(i); i--) {
            Token comment = tokens.get(i);
            String text = comment.getText();
            boolean trailing = i > 0 && tokens.get(i - 1).getLine() == comment.getLine();
            if (trailing || comment.getLine() + text.lines().count() < below) {
                break;
            }
            lines.addFirst(text.startsWith("/*") ? block(text) : withoutMargin(text, '/'));
            below = comment.getLine();
        }
        return String.join("\n", lines).strip();
    }

    private boolean isComment(int index) {
        return tokens.get(index).getType() == AidlLexer.COMMENT;
    }

    private static String block(String comment) {
        return comment.substring(2, comment.length() - 2)
                .lines()
                .map(line -> withoutMargin(line, '*'))
                .collect(joining("\n"))
                .strip();
    }

    private static String withoutMargin(String line, char mark) {
        int start = 0;
        int end = line.length();
        while (start < end && isBlank(line.charAt(start))) {
            start++;
        }
        while (start < end && isBlank(line.charAt(end - 1))) {
            end--;
        }
        while (start < end && line.charAt(start) == mark) {
            start++;
        }
        return line.substring(start < end && Character.isSpaceChar(line.charAt(start)) ? start + 1 : start, end);
    }

    /** Text from a web page is often indented with no-break spaces. */
    private static boolean isBlank(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c);
    }
}
