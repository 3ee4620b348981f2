package io.jbinder.cli.call;

import io.jbinder.Bundle;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.Parcelable;
import io.jbinder.PersistableBundle;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Declaration.Constant;
import io.jbinder.aidl.model.Declaration.Field;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.android.internal.json.Argument;
import io.jbinder.android.internal.json.Untyped;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Writes JSON into a parcel as an AIDL type. Null is written wherever the wire has a form for it, since framework
 * interfaces take null without saying so. A field that is left out gets its default, else null if it is
 * {@code @nullable}, else zero or empty, as in a native parcelable.
 */
final class ValueEncoder {
    private final AidlTypes types;
    private final Parcel parcel;
    private final Function<String, IBinder> services;
    private boolean inVintfParcelable;
    private int depth;

    ValueEncoder(AidlTypes types, Parcel parcel, Function<String, IBinder> services) {
        this.types = types;
        this.parcel = parcel;
        this.services = services;
    }

    void write(AidlType type, Argument given) throws IOException {
        Argument value = given.isMissing() && type.nullable() ? given.replacedBy(null) : given;
        switch (type) {
            case AidlType.Basic basic -> writeBasic(basic.builtin(), value);
            case AidlType.ArrayOf array -> writeArray(array, value);
            case AidlType.ListOf list -> writeList(list.element(), value);
            case AidlType.MapOf map -> writeMap(map.value(), value);
            case AidlType.Named named -> writeNamed(named.symbol(), value);
        }
    }

    private void writeBasic(Builtin builtin, Argument value) throws IOException {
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
            case BINDER -> parcel.writeStrongBinder(value.binder(services));
            case FILE_DESCRIPTOR -> {
                try (ParcelFileDescriptor file = value.file()) {
                    parcel.writeFileDescriptor(file);
                }
            }
            case PARCEL_FILE_DESCRIPTOR -> {
                try (ParcelFileDescriptor file = value.isNull() || value.isMissing() ? null : value.file()) {
                    parcel.writeTypedObject(file, 0);
                }
            }
            case PARCELABLE_HOLDER -> writeHolder(value);
            case VOID -> throw value.error("void has no values");
        }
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

    private void writeArray(AidlType.ArrayOf type, Argument value) throws IOException {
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

    private void writeList(@Nullable AidlType element, Argument value) throws IOException {
        if (element != null) writeArray(new AidlType.ArrayOf(element, AidlType.ArrayOf.DYNAMIC, true), value);
        else parcel.writeList(value.isNull() ? null : Untyped.list(value));
    }

    private void writeMap(@Nullable AidlType element, Argument value) throws IOException {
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

    private void writeNamed(Symbol symbol, Argument value) throws IOException {
        switch (symbol.kind()) {
            case INTERFACE -> parcel.writeStrongBinder(value.binder(services));
            case ENUM -> {
                if (symbol.backing() == Builtin.LONG) parcel.writeLong(member(symbol, value));
                else parcel.writeInt((int) member(symbol, value));
            }
            case PARCELABLE, UNION -> {
                if (writePresence(value)) writeBody(types.get(symbol.qualifiedName()), value);
            }
            case UNSTRUCTURED -> parcel.writeTypedObject(unstructured(symbol.qualifiedName(), value), 0);
        }
    }

    /** A parcelable that has no body in its .aidl file. */
    private static @Nullable Parcelable unstructured(String type, Argument value) {
        if (value.isNull()) return null;
        try {
            if (type.equals(ValueDecoder.BUNDLE)) return Untyped.bundle(value, Bundle.class);
            if (type.equals(ValueDecoder.PERSISTABLE_BUNDLE)) return Untyped.bundle(value, PersistableBundle.class);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
        if (value.isMissing()) return null;
        throw value.error(type + " has no fields in its .aidl file, so it can only be null. Use --framework JAR.");
    }

    private long member(Symbol symbol, Argument value) {
        if (!value.json().isTextual()) return integer(Objects.requireNonNull(symbol.backing()), value);
        List<Constant> members = types.get(symbol.qualifiedName()).constants();
        for (Constant member : members) {
            if (member.name().equals(value.text())) return ((Number) member.value()).longValue();
        }
        throw value.expected(
                "a number or one of " + members.stream().map(Constant::name).toList());
    }

    private void writeBody(Declaration type, Argument value) throws IOException {
        if (++depth > ValueDecoder.DEEPEST)
            throw value.error("parcelables nest more than " + ValueDecoder.DEEPEST + " deep");
        boolean outer = inVintfParcelable;
        inVintfParcelable = type.symbol().is(Symbol.Trait.VINTF);
        Map<String, Argument> given = value.fields();
        List<String> names = type.fields().stream().map(Field::name).toList();
        for (String name : given.keySet()) {
            if (!names.contains(name)) {
                throw value.error(type.symbol().qualifiedName() + " has no field '" + name + "'; it has " + names);
            }
        }
        if (type.symbol().kind() == Symbol.Kind.UNION) {
            if (given.size() != 1 && !value.isMissing()) throw value.expected("an object with one of " + names);
            int tag = given.isEmpty()
                    ? 0
                    : names.indexOf(given.keySet().iterator().next());
            parcel.writeInt(tag);
            writeField(type.fields().get(tag), value, given);
        } else {
            int start = parcel.dataPosition();
            parcel.writeInt(0);
            for (Field field : type.fields()) writeField(field, value, given);
            patchSize(start, start);
        }
        inVintfParcelable = outer;
        depth--;
    }

    private void writeField(Field field, Argument owner, Map<String, Argument> given) throws IOException {
        Argument value = given.getOrDefault(field.name(), owner.missing(field.name()));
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

    private void writeHolder(Argument value) throws IOException {
        parcel.writeInt(1);
        parcel.writeBoolean(inVintfParcelable);
        int sizeAt = parcel.dataPosition();
        parcel.writeInt(0);
        if (value.isNull() || value.isMissing()) return;
        Map<String, Argument> fields = value.fields();
        if (!fields.keySet().equals(Set.of("type", "value")))
            throw value.expected("null or {\"type\": name, \"value\": object}");
        Argument name = Objects.requireNonNull(fields.get("type"));
        Declaration type = types.get(name.text());
        if (!ValueDecoder.hasBody(type)) throw name.expected("the name of a parcelable or union");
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
