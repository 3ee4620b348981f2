package io.jbinder.aidl.internal.syntax;

import io.jbinder.aidl.internal.grammar.AidlLexer;
import io.jbinder.aidl.internal.grammar.AidlParser.ExpressionContext;
import io.jbinder.aidl.internal.syntax.Syntax.Expression;
import io.jbinder.aidl.internal.syntax.Syntax.Name;
import io.jbinder.aidl.internal.syntax.Syntax.Op;
import io.jbinder.aidl.internal.syntax.Syntax.Step;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.TokenStream;

/**
 * Puts an expression into postfix order by C's precedence, and undoes the escapes of its literals. It reads tokens that
 * the parser has found to be well formed.
 */
final class ExpressionBuilder {
    private static final String ESCAPES = "\\\"'0bfnrt";
    private static final String ESCAPED = "\\\"'\0\b\f\n\r\t";
    private static final Set<String> ENDS = Set.of("", ")", "}", ",");
    private static final Set<String> PREFIXES = Set.of("+", "-", "!", "~");

    private final Source source;
    private final TokenStream tokens;
    private final Problems problems;
    /** A long expression repeats few texts, and keeps each once. */
    private final Map<String, String> texts = new HashMap<>();

    private int next;
    private int last;

    ExpressionBuilder(Source source, TokenStream tokens, Problems problems) {
        this.source = source;
        this.tokens = tokens;
        this.problems = problems;
    }

    Expression build(ExpressionContext expression) {
        next = expression.start.getTokenIndex();
        last = expression.stop.getTokenIndex();
        List<Step> steps = new ArrayList<>();
        addExpression(steps);
        return new Expression(Position.of(source, expression.start), steps);
    }

    /** The text of the next token; empty at the end of the expression. */
    private String peek() {
        return next > last ? "" : tokens.get(next).getText();
    }

    private Token take() {
        Token token = tokens.get(next++);
        while (next <= last && tokens.get(next).getType() == AidlLexer.COMMENT) {
            next++;
        }
        return token;
    }

    private boolean skip(String text) {
        boolean found = peek().equals(text);
        if (found) {
            take();
        }
        return found;
    }

    private void addExpression(List<Step> steps) {
        Deque<Step> waiting = new ArrayDeque<>();
        addOperand(steps);
        while (!ENDS.contains(peek())) {
            Step step = infix();
            while (!waiting.isEmpty() && precedence(waiting.getFirst()) >= precedence(step)) {
                steps.add(waiting.pop());
            }
            waiting.push(step);
            addOperand(steps);
        }
        steps.addAll(waiting);
    }

    /** A right shift is two tokens, since two type arguments can end that way too. */
    private Step infix() {
        Token first = take();
        if (!first.getText().equals(">") || !peek().equals(">")) {
            return step(Op.INFIX, first.getText(), first);
        }
        if (take().getStartIndex() > first.getStartIndex() + 1) {
            problems.add(Position.of(source, first), "expected a value after '>'", "write a shift as '>>'");
        }
        return step(Op.INFIX, ">>", first);
    }

    private static int precedence(Step operator) {
        return switch (operator.text()) {
            case "||" -> 1;
            case "&&" -> 2;
            case "|" -> 3;
            case "^" -> 4;
            case "&" -> 5;
            case "==", "!=" -> 6;
            case "<", ">", "<=", ">=" -> 7;
            case "<<", ">>" -> 8;
            case "+", "-" -> 9;
            default -> 10;
        };
    }

    private void addOperand(List<Step> steps) {
        Deque<Step> prefixes = new ArrayDeque<>(0);
        Token token = take();
        while (PREFIXES.contains(token.getText())) {
            prefixes.push(step(Op.PREFIX, token.getText(), token));
            token = take();
        }
        if (token.getType() == AidlLexer.OPEN_BRACE) {
            int count = 0;
            for (; !skip("}"); count++) {
                addExpression(steps);
                skip(",");
            }
            steps.add(step(Op.ARRAY, Integer.toString(count), token));
        } else if (token.getType() == AidlLexer.IDENTIFIER || token.getType() == AidlLexer.FOREIGN) {
            StringBuilder text = new StringBuilder(token.getText());
            while (skip(".")) {
                text.append('.').append(take().getText());
            }
            Name name = SyntaxBuilder.checked(new Name(text.toString(), Position.of(source, token)), problems);
            steps.add(step(Op.REFERENCE, name.text(), token));
        } else if (token.getText().equals("(")) {
            addExpression(steps);
            take();
        } else {
            steps.add(literal(token));
        }
        steps.addAll(prefixes);
    }

    private Step literal(Token token) {
        return switch (token.getType()) {
            case AidlLexer.BOOLEAN -> step(Op.BOOLEAN, token.getText(), token);
            case AidlLexer.INTEGER -> step(Op.INTEGER, token.getText().replace("_", ""), token);
            case AidlLexer.FLOAT -> step(Op.FLOAT, token.getText().replace("_", ""), token);
            case AidlLexer.CHARACTER -> step(Op.CHARACTER, unescape(token), token);
            default -> step(Op.STRING, unescape(token), token);
        };
    }

    private String unescape(Token token) {
        String text = token.getText();
        Position at = Position.of(source, token);
        if (source.isMalformed() && text.chars().anyMatch(c -> c > 127)) {
            problems.add(
                    at,
                    "this literal is not ASCII and the file has characters that are not valid Unicode (shown as U+FFFD), so its meaning is uncertain",
                    "save the file as UTF-8");
        }
        StringBuilder value = new StringBuilder();
        int end = text.length() - 1;
        for (int i = 1; i < end; i++) {
            char c = text.charAt(i);
            if (c != '\\') {
                value.append(c);
                continue;
            }
            c = text.charAt(++i);
            // In C a digit after \0 would make it an octal escape.
            boolean octal = c == '0' && Character.isDigit(text.charAt(i + 1));
            if (ESCAPES.indexOf(c) >= 0 && !octal) {
                value.append(ESCAPED.charAt(ESCAPES.indexOf(c)));
            } else if (c == 'u' && i + 4 < end && text.substring(i + 1, i + 5).matches("\\p{XDigit}{4}")) {
                value.append((char) HexFormat.fromHexDigits(text, i + 1, i + 5));
                i += 4;
            } else {
                problems.add(
                        at,
                        "unknown escape '\\" + c + (octal ? text.substring(i + 1, i + 2) : "") + "'",
                        "use \\\\, \\\", \\', \\0, \\b, \\f, \\n, \\r, \\t, or \\u and four hex digits");
                return "?";
            }
        }
        return value.toString();
    }

    private Step step(Op op, String text, Token token) {
        return new Step(op, texts.computeIfAbsent(text, same -> same), Position.of(source, token));
    }
}
