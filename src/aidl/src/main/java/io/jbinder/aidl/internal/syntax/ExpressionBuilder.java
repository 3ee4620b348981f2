package io.jbinder.aidl.internal.syntax;

import io.jbinder.aidl.internal.grammar.AidlLexer;
import io.jbinder.aidl.internal.grammar.AidlParser.ExpressionContext;
import io.jbinder.aidl.internal.grammar.AidlParser.InfixContext;
import io.jbinder.aidl.internal.grammar.AidlParser.OperandContext;
import io.jbinder.aidl.internal.syntax.Syntax.Expression;
import io.jbinder.aidl.internal.syntax.Syntax.Op;
import io.jbinder.aidl.internal.syntax.Syntax.Step;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.ParseTree;

/** Puts an expression into postfix order by C's precedence, and undoes the escapes of its literals. */
final class ExpressionBuilder {
    private static final String ESCAPES = "\\\"'0bfnrt";
    private static final String ESCAPED = "\\\"'\0\b\f\n\r\t";

    private final Source source;
    private final Problems problems;

    ExpressionBuilder(Source source, Problems problems) {
        this.source = source;
        this.problems = problems;
    }

    Expression build(ExpressionContext expression) {
        List<Step> steps = new ArrayList<>();
        add(expression, steps);
        return new Expression(Position.of(source, expression.start), steps);
    }

    private void add(ExpressionContext expression, List<Step> steps) {
        Deque<Step> waiting = new ArrayDeque<>();
        for (ParseTree child : expression.children) {
            if (child instanceof OperandContext operand) {
                add(operand, steps);
            } else if (child instanceof InfixContext infix) {
                Step step = step(Op.INFIX, infix.getText(), infix.start);
                if (infix.stop.getStartIndex() > infix.start.getStartIndex() + 1) {
                    problems.add(step.at(), "expected a value after '>'", "write a shift as '>>'");
                }
                while (!waiting.isEmpty() && precedence(waiting.getFirst()) >= precedence(step)) {
                    steps.add(waiting.pop());
                }
                waiting.push(step);
            }
        }
        steps.addAll(waiting);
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

    private void add(OperandContext operand, List<Step> steps) {
        List<ExpressionContext> inner = operand.expression();
        inner.forEach(expression -> add(expression, steps));
        if (operand.array != null) {
            steps.add(step(Op.ARRAY, Integer.toString(inner.size()), operand.array));
        } else if (operand.literal != null) {
            steps.add(literal(operand.literal));
        } else if (inner.isEmpty()) {
            Syntax.Name name = SyntaxBuilder.name(operand.qualifiedName(), source, problems);
            steps.add(new Step(Op.REFERENCE, name.text(), name.at()));
        }
        for (int i = operand.prefixes.size() - 1; i >= 0; i--) {
            Token prefix = operand.prefixes.get(i);
            steps.add(step(Op.PREFIX, prefix.getText(), prefix));
        }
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
        if (source.isGuessed(token.getStartIndex(), token.getStopIndex())) {
            problems.add(
                    at,
                    "this literal is not ASCII and the file is not valid Unicode, so its meaning is uncertain",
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
        return new Step(op, text, Position.of(source, token));
    }
}
