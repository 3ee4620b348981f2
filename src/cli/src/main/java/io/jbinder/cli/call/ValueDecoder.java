package io.jbinder.cli.call;

import io.jbinder.BadParcelableException;
import io.jbinder.Bundle;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.PersistableBundle;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads an AIDL type from a reply, as values for {@link CoreValues}. Fields that an older service lacks are left out. */
final class ValueDecoder {
    static final int DEEPEST = 100;
    static final String BUNDLE = "android.os.Bundle";
    static final String PERSISTABLE_BUNDLE = "android.os.PersistableBundle";

    private final AidlTypes types;
    private final Parcel parcel;
    private int depth;

    ValueDecoder(AidlTypes types, Parcel parcel) {
        this.types = types;
        this.parcel = parcel;
    }

    /** Whether an array of this type takes one byte for each element. */
    static boolean isPacked(AidlType element) {
        return (element instanceof AidlType.Basic basic && basic.builtin() == Builtin.BYTE)
                || (element instanceof AidlType.Named named && named.symbol().backing() == Builtin.BYTE);
    }

    static boolean hasBody(Declaration type) {
        return type.symbol().kind() == Symbol.Kind.PARCELABLE || type.symbol().kind() == Symbol.Kind.UNION;
    }

    @Nullable
    Object read(AidlType type) {
        return switch (type) {
            case AidlType.Basic basic -> readBasic(basic.builtin());
            case AidlType.ArrayOf array -> readArray(array.element());
            case AidlType.ListOf list -> list.element() == null ? parcel.readArrayList() : readArray(list.element());
            case AidlType.MapOf map -> map.value() == null ? parcel.readHashMap() : readMap(map.value());
            case AidlType.Named named -> readNamed(named.symbol());
        };
    }

    private @Nullable Object readBasic(Builtin builtin) {
        return switch (builtin) {
            case VOID -> null;
            case BOOLEAN -> parcel.readBoolean();
            case BYTE -> parcel.readByte();
            case CHAR -> String.valueOf((char) parcel.readInt());
            case INT -> parcel.readInt();
            case LONG -> parcel.readLong();
            case FLOAT -> parcel.readFloat();
            case DOUBLE -> parcel.readDouble();
            case STRING -> parcel.readString();
            case CHAR_SEQUENCE -> parcel.readBoolean() ? parcel.readCharSequence() : null;
            case BINDER -> parcel.readStrongBinder();
            case FILE_DESCRIPTOR -> parcel.readFileDescriptor();
            case PARCEL_FILE_DESCRIPTOR -> parcel.readTypedObject(ParcelFileDescriptor.CREATOR);
            case PARCELABLE_HOLDER -> parcel.readBoolean() ? readHolder() : null;
        };
    }

    private @Nullable List<@Nullable Object> readArray(AidlType element) {
        List<@Nullable Object> items = new ArrayList<>();
        if (isPacked(element)) {
            byte[] bytes = parcel.createByteArray();
            if (bytes == null) return null;
            for (byte b : bytes) items.add(element instanceof AidlType.Named named ? member(named.symbol(), b) : b);
            return items;
        }
        // The list grows only as elements are read, so a lying count runs into the end of the reply.
        int count = parcel.readInt();
        for (int i = 0; i < count; i++) items.add(read(element));
        return count < 0 ? null : items;
    }

    private @Nullable Map<String, @Nullable Object> readMap(AidlType value) {
        var map = Json.object();
        int count = parcel.readInt();
        for (int i = 0; i < count; i++) map.put(String.valueOf(parcel.readString()), read(value));
        return count < 0 ? null : map;
    }

    private @Nullable Object readNamed(Symbol symbol) {
        String name = symbol.qualifiedName();
        return switch (symbol.kind()) {
            case INTERFACE -> parcel.readStrongBinder();
            case ENUM ->
                member(symbol, (Number) Objects.requireNonNull(readBasic(Objects.requireNonNull(symbol.backing()))));
            case PARCELABLE, UNION -> parcel.readBoolean() ? readBody(types.get(name)) : null;
            case UNSTRUCTURED -> {
                if (name.equals(BUNDLE)) yield parcel.readTypedObject(Bundle.CREATOR);
                if (name.equals(PERSISTABLE_BUNDLE)) yield parcel.readTypedObject(PersistableBundle.CREATOR);
                if (!parcel.readBoolean()) yield null;
                throw new Failure(
                        Exit.INPUT,
                        "The call was made, but its reply holds a " + name + ", which has no fields in its .aidl file."
                                + " Use --framework JAR, or call by code to see the bytes.");
            }
        };
    }

    /** A value that this version of the enum does not know stays a number. */
    private Object member(Symbol symbol, Number value) {
        for (Declaration.Constant member : types.get(symbol.qualifiedName()).constants()) {
            if (((Number) member.value()).longValue() == value.longValue()) return member.name();
        }
        return value;
    }

    private Map<String, @Nullable Object> readBody(Declaration type) {
        if (++depth > DEEPEST) throw new BadParcelableException("Parcelables nest more than " + DEEPEST + " deep");
        var fields = Json.object();
        if (type.symbol().kind() == Symbol.Kind.UNION) {
            int tag = parcel.readInt();
            if (tag < 0 || tag >= type.fields().size()) {
                throw new BadParcelableException(type.symbol().qualifiedName() + " has no member with tag " + tag);
            }
            Declaration.Field field = type.fields().get(tag);
            fields.put(field.name(), read(field.type()));
        } else {
            int end = endAfter(parcel.readInt() - Integer.BYTES);
            for (Declaration.Field field : type.fields()) {
                if (parcel.dataPosition() < end) fields.put(field.name(), read(field.type()));
            }
            skipTo(end);
        }
        depth--;
        return fields;
    }

    private @Nullable Object readHolder() {
        parcel.readInt(); // its stability
        int end = endAfter(parcel.readInt());
        if (end == parcel.dataPosition()) return null;
        String name = String.valueOf(parcel.readString());
        var holder = Json.object("type", name);
        types.find(name).filter(ValueDecoder::hasBody).ifPresent(type -> holder.put("value", readBody(type)));
        skipTo(end);
        return holder;
    }

    private int endAfter(int size) {
        if (size < 0 || size > parcel.dataAvail()) {
            throw new BadParcelableException(
                    "A parcelable claims " + size + " bytes where " + parcel.dataAvail() + " remain");
        }
        return parcel.dataPosition() + size;
    }

    /** Going back would let a small reply be read over and over. */
    private void skipTo(int end) {
        if (parcel.dataPosition() > end) throw new BadParcelableException("A parcelable's fields run past its end");
        parcel.setDataPosition(end);
    }
}
