package io.jbinder.aidl.internal.link;

import static io.jbinder.aidl.internal.syntax.Problems.quote;

import io.jbinder.aidl.internal.syntax.Limits;
import io.jbinder.aidl.internal.syntax.Problems;
import io.jbinder.aidl.internal.syntax.Syntax.Dimension;
import io.jbinder.aidl.internal.syntax.Syntax.Expression;
import io.jbinder.aidl.internal.syntax.Syntax.TypeUse;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.ArrayOf;
import io.jbinder.aidl.model.AidlType.Basic;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.AidlType.ListOf;
import io.jbinder.aidl.model.AidlType.MapOf;
import io.jbinder.aidl.model.AidlType.Named;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.aidl.model.Symbol.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a type as written into one of the model. Null means that a fault has been reported. */
final class TypeLinker {
    private final Names names;
    private final Annotations annotations;
    private final Evaluator evaluator;
    private final Problems problems;

    TypeLinker(Names names, Annotations annotations, Evaluator evaluator, Problems problems) {
        this.names = names;
        this.annotations = annotations;
        this.evaluator = evaluator;
        this.problems = problems;
    }

    static boolean is(@Nullable AidlType type, Builtin builtin) {
        return type instanceof Basic basic && basic.builtin() == builtin;
    }

    /** Whether Java holds it in a primitive type. */
    static boolean isScalar(AidlType type) {
        return (type instanceof Basic basic && basic.builtin().isPrimitive())
                || (type instanceof Named named && named.symbol().kind() == Kind.ENUM);
    }

    /** For anything but a result. */
    @Nullable
    AidlType value(TypeUse use, Scope scope) {
        annotations.check(use.annotations(), Annotations.Target.VARIABLE, scope);
        AidlType type = link(use, scope);
        return is(type, Builtin.VOID) ? fault(use, "only a method's result can be void", "use another type") : type;
    }

    @Nullable
    AidlType link(TypeUse use, Scope scope) {
        boolean nullable = Annotations.find(use.annotations(), "nullable") != null;
        AidlType type = base(use, scope, nullable);
        if (type == null) {
            return null;
        } else if (!use.dimensions().isEmpty()) {
            return array(use, type, scope, nullable);
        } else if (nullable && (isScalar(type) || is(type, Builtin.PARCELABLE_HOLDER))) {
            return fault(use, quote(type) + " cannot be @nullable", "remove the annotation");
        }
        return type;
    }

    private @Nullable AidlType base(TypeUse use, Scope scope, boolean nullable) {
        List<AidlType> arguments = new ArrayList<>();
        for (TypeUse argument : use.arguments()) {
            AidlType type = argument(argument, use, scope);
            if (type != null) {
                arguments.add(type);
            }
        }
        boolean complete = arguments.size() == use.arguments().size();
        String builtin = Names.builtin(use.name().text());
        if (builtin == null) {
            return named(use, scope, complete ? arguments : null, nullable);
        } else if (!complete) {
            return null;
        } else if (builtin.equals("List")) {
            return list(use, arguments, nullable);
        } else if (builtin.equals("Map")) {
            return map(use, arguments, nullable);
        } else if (!arguments.isEmpty()) {
            return wrongArguments(use, 0);
        }
        Builtin kind = Stream.of(Builtin.values())
                .filter(candidate -> candidate.toString().equals(builtin))
                .findFirst()
                .orElseThrow();
        return new Basic(kind, nullable && !kind.isPrimitive());
    }

    /** The usual hint for {@code Integer}, to use {@code int}, would only lead to the next fault here. */
    private @Nullable AidlType argument(TypeUse argument, TypeUse container, Scope scope) {
        String primitive = argument.dimensions().isEmpty() ? names.meantPrimitive(argument.name(), scope) : null;
        String outer = container.name().last();
        String message = "unknown type " + quote(argument.name().text());
        if (primitive != null && (outer.endsWith("List") || outer.equals("Set"))) {
            return fault(argument, message, "a List holds no primitive values; use an array: '" + primitive + "[]'");
        } else if (primitive != null && outer.endsWith("Map")) {
            return fault(argument, message, "a typed Map holds no primitive values; use a raw 'Map' or a Bundle");
        }
        return value(argument, scope);
    }

    private @Nullable AidlType named(TypeUse use, Scope scope, @Nullable List<AidlType> arguments, boolean nullable) {
        String qualified = names.qualify(use.name().text(), scope);
        Symbol symbol;
        int parameters = 0;
        if (Names.PROVIDED.contains(qualified)) {
            symbol = new Symbol("android.os", List.of(use.name().last()), Kind.UNSTRUCTURED, null, Set.of());
        } else {
            Scope declared = names.declared(use.name(), scope);
            if (declared == null) {
                return null;
            }
            symbol = annotations.symbolOf(declared);
            parameters = declared.syntax.typeParameters().size();
        }
        if (arguments == null) {
            return null;
        } else if (!arguments.isEmpty() && arguments.size() != parameters) {
            return wrongArguments(use, parameters);
        }
        return new Named(symbol, arguments, nullable && symbol.kind() != Kind.ENUM);
    }

    private @Nullable AidlType list(TypeUse use, List<AidlType> arguments, boolean nullable) {
        if (arguments.isEmpty()) {
            return new ListOf(null, nullable);
        } else if (arguments.size() != 1) {
            return wrongArguments(use, 1);
        }
        AidlType element = arguments.get(0);
        if (isScalar(element)) {
            return fault(use, "a List cannot hold " + quote(element), "use an array: " + quote(element + "[]"));
        } else if (element instanceof Named named) {
            return new ListOf(new Named(named.symbol(), named.arguments(), nullable || named.nullable()), nullable);
        } else if (element instanceof Basic basic && basic.builtin() != Builtin.PARCELABLE_HOLDER) {
            return new ListOf(new Basic(basic.builtin(), nullable || basic.nullable()), nullable);
        }
        return fault(use, "a List cannot hold " + quote(element), "wrap it in a parcelable");
    }

    private @Nullable AidlType map(TypeUse use, List<AidlType> arguments, boolean nullable) {
        if (arguments.isEmpty()) {
            return new MapOf(null, nullable);
        } else if (arguments.size() != 2) {
            return wrongArguments(use, 2);
        }
        AidlType value = arguments.get(1);
        if (!is(arguments.get(0), Builtin.STRING)) {
            return fault(use, "the keys of a Map must be strings", "use String, or an array of parcelables");
        } else if ((value instanceof Basic && isScalar(value)) || is(value, Builtin.PARCELABLE_HOLDER)) {
            return fault(use, "a Map cannot hold " + quote(value), "wrap it in a parcelable");
        }
        return new MapOf(value, nullable);
    }

    private @Nullable AidlType array(TypeUse use, AidlType base, Scope scope, boolean nullable) {
        List<Dimension> dimensions = use.dimensions();
        if (base instanceof ListOf
                || base instanceof MapOf
                || is(base, Builtin.VOID)
                || is(base, Builtin.PARCELABLE_HOLDER)) {
            return fault(use, "an array cannot hold " + quote(base), "wrap it in a parcelable");
        } else if (problems.tooMany(use.name().at(), dimensions.size(), Limits.DIMENSIONS, "dimensions")) {
            return null;
        }
        AidlType type = base;
        for (int i = dimensions.size() - 1; i >= 0; i--) {
            Expression written = dimensions.get(i).length();
            int length = ArrayOf.DYNAMIC;
            if (written != null) {
                Value value = evaluator.evaluate(written, scope);
                if (!(Coercion.fit(value, new Basic(Builtin.INT, false), written.at(), problems)
                        instanceof Integer fixed)) {
                    return null;
                } else if (fixed < 0) {
                    problems.add(written.at(), "an array cannot have " + fixed + " elements", "use a positive length");
                    return null;
                }
                length = fixed;
            } else if (dimensions.size() > 1) {
                problems.add(
                        dimensions.get(i).at(),
                        "an array of arrays needs a fixed length in every dimension",
                        "write as in int[2][3], or wrap the inner array in a parcelable");
                return null;
            }
            type = new ArrayOf(type, length, nullable && i == 0);
        }
        return type;
    }

    private @Nullable AidlType wrongArguments(TypeUse use, int expected) {
        return fault(
                use,
                quote(use.name().text()) + " takes " + expected + " type arguments, not "
                        + use.arguments().size(),
                expected == 0 ? "remove them" : "give it " + expected);
    }

    private @Nullable AidlType fault(TypeUse use, String message, String hint) {
        problems.add(use.name().at(), message, hint);
        return null;
    }
}
