package io.jbinder.aidl.internal.link;

import static io.jbinder.aidl.internal.syntax.Problems.quote;

import io.jbinder.aidl.internal.link.Value.Decimal;
import io.jbinder.aidl.internal.link.Value.Integral;
import io.jbinder.aidl.internal.syntax.Position;
import io.jbinder.aidl.internal.syntax.Problems;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Declaration.Constant;
import io.jbinder.aidl.model.Symbol;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fits a value to a declared type, giving the object that the model holds. */
final class Coercion {
    private Coercion() {}

    /** Null means that a fault has been reported, here or before. */
    static @Nullable Object fit(@Nullable Value value, @Nullable AidlType type, Position at, Problems problems) {
        try {
            return value == null || type == null ? null : fit(value, type);
        } catch (Fault fault) {
            problems.add(at, fault.problem, fault.hint);
            return null;
        }
    }

    private static Object fit(Value value, AidlType type) throws Fault {
        if (type instanceof AidlType.Basic basic) {
            return fit(Arithmetic.plain(value), basic.builtin());
        }
        if (type instanceof AidlType.ArrayOf array) {
            if (!(value instanceof Value.Array values)) {
                throw mismatch(value, type, "write an array as {1, 2, 3}");
            }
            if (array.isFixed() && array.length() != values.elements().size()) {
                throw mismatch(value, type, "give it exactly " + array.length() + " elements");
            }
            List<Object> elements = new ArrayList<>();
            for (Value element : values.elements()) {
                elements.add(fit(element, array.element()));
            }
            return List.copyOf(elements);
        }
        if (type instanceof AidlType.Named named && named.symbol().backing() != null) {
            Symbol symbol = named.symbol();
            if (!(value instanceof Value.Enumerator enumerator)
                    || !enumerator.member().owner.qualifiedName.equals(symbol.qualifiedName())) {
                throw mismatch(value, type, "name one of its members, as " + symbol.simpleName() + ".NAME");
            }
            AidlType backing = new AidlType.Basic(named.symbol().backing(), false);
            var member = enumerator.member().syntax;
            return new Constant(member.name().text(), member.doc(), backing, fit(value, backing));
        }
        throw mismatch(value, type, "only primitive types, String, enums and arrays of them take a value");
    }

    private static Object fit(Value value, Builtin type) throws Fault {
        if (value instanceof Value.Text text && type == Builtin.STRING) {
            return text.text();
        }
        if (value instanceof Value.Char character && type == Builtin.CHAR) {
            return character.character();
        }
        if (type == Builtin.FLOAT || type == Builtin.DOUBLE) {
            if (value instanceof Decimal decimal) {
                return floating((decimal.negative() ? "-" : "") + decimal.digits(), type);
            } else if (value instanceof Integral integral && integral.bits() > 1) {
                return floating(Long.toString(integral.number()), type);
            }
        } else if (value instanceof Integral integral) {
            long number = integral.number();
            if (type == Builtin.BOOLEAN) {
                return number != 0;
            } else if (type == Builtin.LONG) {
                return number;
            } else if (type == Builtin.INT && number == (int) number) {
                return (int) number;
            } else if (type == Builtin.BYTE && number == (byte) number) {
                return (byte) number;
            } else if (type == Builtin.INT || type == Builtin.BYTE) {
                throw new Fault(
                        number + " does not fit in " + quote(type),
                        "use a wider type (for an enum, @Backing(type=\"" + (number == (int) number ? "int" : "long")
                                + "\")), or write the bits as "
                                + (type == Builtin.BYTE ? "in 0xffu8" : "in 0xffffffff"));
            }
        }
        throw mismatch(value, type, "change the value or the type");
    }

    private static Object floating(String digits, Builtin type) throws Fault {
        Number number = type == Builtin.FLOAT ? (Number) Float.valueOf(digits) : (Number) Double.valueOf(digits);
        if (Double.isInfinite(number.doubleValue())) {
            throw new Fault(quote(digits) + " does not fit in " + quote(type), "use a smaller number");
        }
        return number;
    }

    private static Fault mismatch(Value value, Object type, String hint) {
        return new Fault(value.describe() + " is not a value of type " + quote(type), hint);
    }
}
