package io.jbinder.invoke.internal.parcel;

import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Declaration.Constant;
import io.jbinder.aidl.model.Declaration.Field;
import io.jbinder.aidl.model.Method;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BinderSource;
import io.jbinder.invoke.internal.json.CoreBundles;
import io.jbinder.invoke.internal.json.Untyped;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes JSON into a parcel as an AIDL type. Null is written wherever the wire has a form for it, since framework
 * interfaces take null without saying so. A field that is left out gets its default, else null if it is
 * {@code @nullable}, else zero or empty, as in a native parcelable.
 */
public final class ValueEncoder {
    private final Types types;
    private final Parcel parcel;
    private final BinderSource binders;
    private boolean inVintfParcelable;
    private int depth;

    public ValueEncoder(Types types, Parcel parcel, BinderSource binders) {
        this.types = types;
        this.parcel = parcel;
        this.binders = binders;
    }

    /** There is a value for each parameter. */
    public void writeArguments(Method method, List<Argument> values) {
        for (int i = 0; i < values.size(); i++) {
            Parameter parameter = method.parameters().get(i);
            if (parameter.direction() != Direction.OUT) write(parameter.type(), values.get(i));
            else if (ValueDecoder.isSent(parameter))
                parcel.writeInt(values.get(i).length());
        }
    }

    void write(AidlType type, Argument given) {
        Argument value = given.isMissing() && type.nullable() ? given.replacedBy(null) : given;
        // No pattern switch: linking one spins a class, which a command would pay for.
        if (type instanceof AidlType.Basic basic) writeBasic(basic.builtin(), value);
        else if (type instanceof AidlType.Named named) writeNamed(named.symbol(), value);
        else if (type instanceof AidlType.ArrayOf array) writeArray(array, value);
        else if (type instanceof AidlType.ListOf list) writeList(list.element(), value);
        else writeMap(((AidlType.MapOf) type).value(), value);
    }

    private void writeBasic(Builtin builtin, Argument value) {
        switch (builtin) {
            case BOOLEAN -> parcel.writeBoolean(value.flag());
            case BYTE, INT -> parcel.writeInt((int) integer(builtin, value));
            case LONG -> parcel.writeLong(integer(builtin, value));
            case FLOAT -> parcel.writeFloat(value.float32());
            case DOUBLE -> parcel.writeDouble(value.float64());
            case CHAR -> parcel.writeInt(value.character());
            case STRING -> parcel.writeString(value.isNull() ? null : value.text());
            case CHAR_SEQUENCE -> {
                if (writePresence(value)) parcel.writeCharSequence(value.text());
            }
            case BINDER -> parcel.writeStrongBinder(value.binder(binders, null));
            case FILE_DESCRIPTOR -> {
                try (ParcelFileDescriptor file = orEmptyFile(value).file()) {
                    parcel.writeFileDescriptor(file);
                }
            }
            case PARCEL_FILE_DESCRIPTOR -> {
                Argument path = orEmptyFile(value);
                try (ParcelFileDescriptor file = path.isNull() || path.isMissing() ? null : path.file()) {
                    parcel.writeTypedObject(file, 0);
                }
            }
            case PARCELABLE_HOLDER -> writeHolder(value);
            case VOID -> throw value.error("void has no values");
        }
    }

    /** A native client refuses null where the type is not {@code @nullable}. */
    private Argument orEmptyFile(Argument value) {
        return value.isMissing() && binders.fakes() ? value.replacedBy("/dev/null") : value;
    }

    private static long integer(Builtin builtin, Argument value) {
        return switch (builtin) {
            case BYTE -> value.int8();
            case INT -> value.int32();
            default -> value.int64();
        };
    }

    private boolean writePresence(Argument value) {
        parcel.writeBoolean(!value.isNull());
        return !value.isNull();
    }

    private void writeArray(AidlType.ArrayOf type, Argument value) {
        if (value.isNull()) {
            parcel.writeInt(-1);
            return;
        }
        List<Argument> items =
                type.isFixed() && value.isMissing() ? Collections.nCopies(type.length(), value) : value.items();
        if (type.isFixed() && items.size() != type.length()) throw value.expected(type.length() + " elements");
        if (ValueDecoder.isPacked(type.element())) {
            byte[] bytes = new byte[items.size()];
            for (int i = 0; i < bytes.length; i++) {
                bytes[i] = (byte)
                        (type.element() instanceof AidlType.Named named
                                ? member(named.symbol(), items.get(i))
                                : integer(Builtin.BYTE, items.get(i)));
            }
            parcel.writeByteArray(bytes);
        } else {
            parcel.writeInt(items.size());
            for (Argument item : items) write(type.element(), item);
        }
    }

    private void writeList(@Nullable AidlType element, Argument value) {
        if (element != null) writeArray(new AidlType.ArrayOf(element, AidlType.ArrayOf.DYNAMIC, true), value);
        else parcel.writeList(value.isNull() ? null : Untyped.list(value));
    }

    private void writeMap(@Nullable AidlType element, Argument value) {
        if (element == null || value.isNull()) {
            parcel.writeMap(value.isNull() ? null : Untyped.map(value));
            return;
        }
        Map<String, Argument> entries = value.fields();
        parcel.writeInt(entries.size());
        for (var entry : entries.entrySet()) {
            parcel.writeString(entry.getKey());
            write(element, entry.getValue());
        }
    }

    private void writeNamed(Symbol symbol, Argument value) {
        switch (symbol.kind()) {
            case INTERFACE -> parcel.writeStrongBinder(value.binder(binders, symbol.qualifiedName()));
            case ENUM -> {
                if (symbol.backing() == Builtin.LONG) parcel.writeLong(member(symbol, value));
                else parcel.writeInt((int) member(symbol, value));
            }
            case PARCELABLE, UNION -> {
                if (writePresence(value)) writeBody(types.aidl().get(symbol.qualifiedName()), value);
            }
            case UNSTRUCTURED -> writeByClass(symbol, value);
        }
    }

    private void writeByClass(Symbol symbol, Argument value) {
        String name = symbol.qualifiedName();
        boolean isBundle = name.equals(ValueDecoder.BUNDLE) || name.equals(ValueDecoder.PERSISTABLE_BUNDLE);
        if (!writePresence(value.isMissing() && !isBundle ? value.replacedBy(null) : value)) return;
        if (isBundle) {
            new CoreBundles().make(value, name).writeToParcel(parcel, 0);
            return;
        }
        Types.ParcelableClass inAJar = types.classOf(symbol, Origin.REPLY);
        if (inAJar == null) {
            throw value.error("only its class can write a " + name + ". Give null, or --framework a jar that has it.");
        }
        inAJar.write(parcel, value, binders);
    }

    private long member(Symbol symbol, Argument value) {
        if (!value.json().isTextual() || value.isHex()) return integer(Objects.requireNonNull(symbol.backing()), value);
        List<Constant> members = types.aidl().get(symbol.qualifiedName()).constants();
        for (Constant member : members) {
            if (member.name().equals(value.text())) return ((Number) member.value()).longValue();
        }
        throw value.expected(
                "a number or one of " + members.stream().map(Constant::name).toList());
    }

    private void writeBody(Declaration type, Argument value) {
        if (++depth > ValueDecoder.DEEPEST)
            throw value.error("parcelables nest more than " + ValueDecoder.DEEPEST + " deep");
        boolean outer = inVintfParcelable;
        inVintfParcelable = type.symbol().is(Symbol.Trait.VINTF);
        List<String> names = type.fields().stream().map(Field::name).toList();
        value.requireOnly(type.symbol().qualifiedName(), names);
        if (type.symbol().kind() == Symbol.Kind.UNION) {
            if (value.json().size() != 1 && !value.isMissing()) throw value.expected("an object with one of " + names);
            int tag = value.isMissing()
                    ? 0
                    : names.indexOf(value.json().fieldNames().next());
            parcel.writeInt(tag);
            writeField(type.fields().get(tag), value);
        } else {
            int start = parcel.dataPosition();
            parcel.writeInt(0);
            for (Field field : type.fields()) writeField(field, value);
            patchSize(start, start);
        }
        inVintfParcelable = outer;
        depth--;
    }

    private void writeField(Field field, Argument owner) {
        Argument value = owner.field(field.name());
        Object preset = field.defaultValue();
        write(field.type(), value.isMissing() && preset != null ? value.replacedBy(jsonOf(preset)) : value);
    }

    private static Object jsonOf(Object preset) {
        return switch (preset) {
            case Constant member -> member.value();
            case List<?> items -> items.stream().map(ValueEncoder::jsonOf).toList();
            case Number number when !Double.isFinite(number.doubleValue()) -> number.toString();
            default -> preset;
        };
    }

    private void writeHolder(Argument value) {
        parcel.writeInt(1);
        parcel.writeBoolean(inVintfParcelable);
        int sizeAt = parcel.dataPosition();
        parcel.writeInt(0);
        if (value.isNull() || value.isMissing()) return;
        Map<String, Argument> fields = value.fields();
        if (!fields.keySet().equals(Set.of("type", "value")))
            throw value.expected("null or {\"type\": name, \"value\": object}");
        Argument name = Objects.requireNonNull(fields.get("type"));
        Declaration type = types.aidl().get(name.text());
        if (!Types.hasBody(type)) throw name.expected("the name of a parcelable or union");
        parcel.writeString(name.text());
        writeBody(type, Objects.requireNonNull(fields.get("value")));
        patchSize(sizeAt, sizeAt + Integer.BYTES);
    }

    private void patchSize(int at, int from) {
        int end = parcel.dataPosition();
        parcel.setDataPosition(at);
        parcel.writeInt(end - from);
        parcel.setDataPosition(end);
    }
}
