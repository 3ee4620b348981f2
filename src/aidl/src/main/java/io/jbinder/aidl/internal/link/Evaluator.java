package io.jbinder.aidl.internal.link;

import static io.jbinder.aidl.internal.syntax.Problems.quote;

import io.jbinder.aidl.internal.link.NamedConstant.State;
import io.jbinder.aidl.internal.link.Value.Integral;
import io.jbinder.aidl.internal.syntax.Limits;
import io.jbinder.aidl.internal.syntax.Problems;
import io.jbinder.aidl.internal.syntax.Syntax.Expression;
import io.jbinder.aidl.internal.syntax.Syntax.Name;
import io.jbinder.aidl.internal.syntax.Syntax.Op;
import io.jbinder.aidl.internal.syntax.Syntax.Step;
import io.jbinder.aidl.model.Symbol.Kind;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Works out constant expressions. Null means that a fault has been reported. */
final class Evaluator {
    private final Names names;
    private final Problems problems;

    Evaluator(Names names, Problems problems) {
        this.names = names;
        this.problems = problems;
    }

    private record Frame(NamedConstant constant, Iterator<NamedConstant> needs) {}

    /** With a stack of its own, because constants can depend on each other in chains of thousands. */
    @Nullable
    Value valueOf(NamedConstant root) {
        Deque<Frame> stack = new ArrayDeque<>();
        open(root, stack);
        while (!stack.isEmpty()) {
            Frame frame = stack.getFirst();
            NamedConstant constant = frame.constant();
            if (!frame.needs().hasNext()) {
                constant.value = compute(constant);
                constant.state = State.DONE;
                stack.pop();
                continue;
            }
            NamedConstant needed = frame.needs().next();
            if (needed.state == State.OPEN) {
                Name name = constant.syntax.name();
                problems.add(
                        name.at(),
                        quote(name.text()) + " depends on itself, through "
                                + quote(needed.syntax.name().text()),
                        "give one of them a plain value");
            }
            open(needed, stack);
        }
        return root.value;
    }

    private void open(NamedConstant constant, Deque<Frame> stack) {
        if (constant.state != State.NEW) {
            return;
        }
        constant.state = State.OPEN;
        List<NamedConstant> needs = new ArrayList<>();
        Expression expression = constant.syntax.value();
        if (expression != null) {
            for (Step step : expression.steps()) {
                NamedConstant needed = step.op() == Op.REFERENCE ? resolve(step, constant.owner) : null;
                if (needed != null) {
                    needs.add(needed);
                }
            }
        } else if (constant.previous != null) {
            needs.add(constant.previous);
        }
        stack.push(new Frame(constant, needs.iterator()));
    }

    private @Nullable Value compute(NamedConstant constant) {
        Expression expression = constant.syntax.value();
        Name name = constant.syntax.name();
        try {
            Value value;
            if (expression != null) {
                value = evaluate(expression, constant.owner);
            } else if (constant.previous == null) {
                value = new Integral(0, 8);
            } else {
                Value before = constant.previous.value;
                value = before == null ? null : Arithmetic.infix(before, "+", new Integral(1, 8));
            }
            // References could otherwise nest arrays past any limit.
            if (value instanceof Value.Array) {
                throw new Fault(quote(name.text()) + " cannot be an array", "give it a single value");
            }
            return value == null ? null : Arithmetic.plain(value);
        } catch (Fault fault) {
            problems.add(name.at(), fault.problem, fault.hint);
            return null;
        }
    }

    @Nullable
    Value evaluate(Expression expression, Scope scope) {
        Deque<Value> stack = new ArrayDeque<>();
        boolean failed = false;
        for (Step step : expression.steps()) {
            if (failed) {
                // Only to report the other unknown names.
                if (step.op() == Op.REFERENCE) {
                    resolve(step, scope);
                }
                continue;
            }
            try {
                Value value = apply(step, stack, scope);
                failed = value == null;
                if (value instanceof Value.Text text) {
                    checkSize(text.text(), scope.unit);
                }
                if (value != null) {
                    stack.push(value);
                }
            } catch (Fault fault) {
                problems.add(step.at(), fault.problem, fault.hint);
                failed = true;
            }
        }
        return failed ? null : stack.pop();
    }

    private @Nullable Value apply(Step step, Deque<Value> stack, Scope scope) throws Fault {
        String text = step.text();
        return switch (step.op()) {
            case BOOLEAN -> Integral.of(text.equals("true"));
            case INTEGER -> Arithmetic.integer(text);
            case FLOAT -> new Value.Decimal(text.replace("f", ""), false);
            case STRING -> new Value.Text(text);
            case CHARACTER -> {
                if (text.length() != 1) {
                    throw new Fault("a char holds exactly one UTF-16 unit", "use a String");
                }
                yield new Value.Char(text.charAt(0));
            }
            case REFERENCE -> {
                NamedConstant constant = resolve(step, scope);
                Value value = constant == null ? null : valueOf(constant);
                yield constant != null && constant.owner.kind() == Kind.ENUM && value instanceof Integral number
                        ? new Value.Enumerator(constant, number)
                        : value;
            }
            case PREFIX -> Arithmetic.prefix(text, stack.pop());
            case INFIX -> {
                Value right = stack.pop();
                yield Arithmetic.infix(stack.pop(), text, right);
            }
            case ARRAY -> {
                Value[] elements = new Value[Integer.parseInt(text)];
                for (int i = elements.length - 1; i >= 0; i--) {
                    elements[i] = stack.pop();
                }
                yield new Value.Array(List.of(elements));
            }
        };
    }

    private static void checkSize(String text, CompilationUnit unit) throws Fault {
        unit.stringChars += text.length();
        if (unit.stringChars > Limits.STRING_CHARS_PER_FILE) {
            throw new Fault(
                    "the strings of this file add up to more than the limit of " + Limits.STRING_CHARS_PER_FILE
                            + " characters",
                    "use fewer or shorter strings");
        }
        // Counted as a class file stores it.
        int bytes =
                text.chars().map(c -> c > 0 && c < 0x80 ? 1 : c < 0x800 ? 2 : 3).sum();
        if (bytes > Limits.STRING_BYTES) {
            throw new Fault(
                    "this string is longer than the limit of " + Limits.STRING_BYTES + " bytes",
                    "split it into several constants");
        }
    }

    private @Nullable NamedConstant resolve(Step reference, Scope scope) {
        String text = reference.text();
        int dot = text.lastIndexOf('.');
        String member = text.substring(dot + 1);
        Scope owner = dot < 0 ? scope : names.declared(new Name(text.substring(0, dot), reference.at()), scope);
        if (owner == null) {
            return null;
        }
        for (Scope outer = owner; outer != null; outer = dot < 0 ? outer.parent : null) {
            NamedConstant constant = outer.constants.get(member);
            if (constant != null) {
                return constant;
            }
        }
        problems.add(
                reference.at(),
                "there is no constant " + quote(member) + " in " + quote(owner.qualifiedName),
                Spelling.suggest(
                        member,
                        owner.constants.keySet(),
                        dot < 0 ? "write a constant of another type as Type.NAME" : "check the spelling"));
        return null;
    }
}
