package io.jbinder.invoke.internal.parcel;

import static io.jbinder.invoke.InvokeException.Reason.INPUT;

import io.jbinder.BadParcelableException;
import io.jbinder.Bundle;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.PersistableBundle;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Method;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.invoke.Decoded;
import io.jbinder.invoke.InvokeException;
import io.jbinder.invoke.internal.json.Bytes;
import io.jbinder.invoke.internal.json.CoreValues;
import io.jbinder.invoke.internal.json.JsonValues;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads AIDL types from one parcel, as values for {@link CoreValues}. Fields that an older peer lacks are left out. */
public final class ValueDecoder {
    public static final String CUT_OFF = "cut off";

    static final int DEEPEST = 100;
    static final String BUNDLE = "android.os.Bundle";
    static final String PERSISTABLE_BUNDLE = "android.os.PersistableBundle";

    /** Where an argument lies in the request. */
    record Range(Parcel parcel, int start, int end) {}

    private final Types types;
    private final Parcel parcel;
    private final Origin origin;
    private final long missing;
    private final Map<String, Range> arguments = new HashMap<>();
    private int depth;
    /** Once it is set, the position is lost, and nothing more is read. */
    private @Nullable String fault;

    private boolean lacksAClass;

    /** {@code missing} counts the bytes that were cut off the parcel's end. */
    public ValueDecoder(Types types, Parcel parcel, Origin origin, long missing) {
        this.types = types;
        this.parcel = parcel;
        this.origin = origin;
        this.missing = missing;
    }

    /** Whether an array of this type takes one byte for each element. */
    static boolean isPacked(AidlType element) {
        return (element instanceof AidlType.Basic basic && basic.builtin() == Builtin.BYTE)
                || (element instanceof AidlType.Named named && named.symbol().backing() == Builtin.BYTE);
    }

    /** Whether a request has anything for it. For an {@code out} array, that is its length. */
    public static boolean isSent(Parameter parameter) {
        return parameter.direction() != Direction.OUT
                || (parameter.type() instanceof AidlType.ArrayOf array && !array.isFixed());
    }

    public static boolean isVoid(Method method) {
        return method.result() instanceof AidlType.Basic basic && basic.builtin() == Builtin.VOID;
    }

    public Map<String, @Nullable Object> readArguments(Method method) {
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        for (Parameter parameter : method.parameters()) {
            if (!isSent(parameter)) continue;
            int start = parcel.dataPosition();
            boolean isLength = parameter.direction() == Direction.OUT;
            Object value = read(isLength ? new AidlType.Basic(Builtin.INT, false) : parameter.type());
            values.put(parameter.name(), isLength && value instanceof Integer length && length < 0 ? null : value);
            if (fault == null) arguments.put(parameter.name(), new Range(parcel, start, parcel.dataPosition()));
        }
        return values;
    }

    /** Reads what follows the exception header. */
    public Map<String, @Nullable Object> readResults(Method method) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        if (!isVoid(method)) fields.put("result", read(method.result()));
        Map<String, @Nullable Object> out = new LinkedHashMap<>();
        for (Parameter parameter : method.parameters()) {
            if (parameter.direction() != Direction.IN) out.put(parameter.name(), read(parameter.type()));
        }
        if (!out.isEmpty()) fields.put("out", out);
        return fields;
    }

    /** Makes the values of a request or a capture plain, and calls none of their binders. */
    public Decoded finish(Map<String, @Nullable Object> values) {
        long left = parcel.dataAvail() + missing;
        return new Decoded(
                CoreValues.plain(
                        values,
                        binder -> binder instanceof CapturedBinder shown
                                ? shown.json()
                                : JsonValues.object("binder", null)),
                fault != null || left == 0 ? fault : left + " bytes are left over");
    }

    /** Whether the sender is to blame for what could not be read. */
    public boolean isMalformed() {
        return fault != null && !lacksAClass;
    }

    /** Null if it was not read. */
    @Nullable
    Range rangeOf(Parameter parameter) {
        return arguments.get(parameter.name());
    }

    @Nullable
    Object read(AidlType type) {
        if (fault == null) {
            try {
                return readValue(type);
            } catch (BadParcelableException e) {
                if (origin == Origin.REPLY) throw e;
                fault = missing > 0 && !(e instanceof Malformed) ? CUT_OFF : String.valueOf(e.getMessage());
            }
        }
        return fault.equals(CUT_OFF) ? JsonValues.object("cutOff", true) : JsonValues.unreadable(fault);
    }

    private @Nullable Object readValue(AidlType type) {
        // No pattern switch: linking one spins a class, which a command would pay for.
        if (type instanceof AidlType.Basic basic) return readBasic(basic.builtin());
        if (type instanceof AidlType.Named named) return readNamed(named.symbol());
        if (type instanceof AidlType.ArrayOf array) return readArray(array.element());
        if (type instanceof AidlType.ListOf list) {
            return list.element() == null ? parcel.readArrayList() : readArray(list.element());
        }
        AidlType value = ((AidlType.MapOf) type).value();
        return value == null ? parcel.readHashMap() : readMap(value);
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
            case BINDER -> readBinder(null);
            case FILE_DESCRIPTOR ->
                origin == Origin.CAPTURE ? CapturedBinder.readDescriptor(parcel) : parcel.readFileDescriptor();
            case PARCEL_FILE_DESCRIPTOR -> readParcelFile();
            case PARCELABLE_HOLDER -> parcel.readBoolean() ? readHolder() : null;
        };
    }

    private @Nullable Object readBinder(@Nullable String declared) {
        if (origin == Origin.CAPTURE) return CapturedBinder.read(parcel, declared);
        IBinder binder = parcel.readStrongBinder();
        if (origin == Origin.REPLY || binder == null) return binder;
        return JsonValues.object("binder", declared);
    }

    private @Nullable Object readParcelFile() {
        if (origin != Origin.CAPTURE) return parcel.readTypedObject(ParcelFileDescriptor.CREATOR);
        if (!parcel.readBoolean()) return null;
        boolean hasStatusSocket = parcel.readBoolean();
        Object file = CapturedBinder.readDescriptor(parcel);
        if (hasStatusSocket) CapturedBinder.readDescriptor(parcel);
        return file;
    }

    private @Nullable List<?> readArray(AidlType element) {
        List<@Nullable Object> items = new ArrayList<>();
        if (isPacked(element)) {
            byte[] bytes = parcel.createByteArray();
            if (bytes == null) return null;
            if (!(element instanceof AidlType.Named named)) return new Bytes(bytes);
            for (byte b : bytes) items.add(member(named.symbol(), b));
            return items;
        }
        // The list grows only as elements are read, so a lying count runs into the end of the parcel.
        int count = parcel.readInt();
        for (int i = 0; i < count && fault == null; i++) items.add(read(element));
        return count < 0 ? null : items;
    }

    private @Nullable Map<String, @Nullable Object> readMap(AidlType value) {
        Map<String, @Nullable Object> map = new LinkedHashMap<>();
        int count = parcel.readInt();
        for (int i = 0; i < count && fault == null; i++) map.put(String.valueOf(parcel.readString()), read(value));
        return count < 0 ? null : map;
    }

    private @Nullable Object readNamed(Symbol symbol) {
        return switch (symbol.kind()) {
            case INTERFACE -> readBinder(symbol.qualifiedName());
            case ENUM ->
                member(symbol, (Number) Objects.requireNonNull(readBasic(Objects.requireNonNull(symbol.backing()))));
            case PARCELABLE, UNION ->
                parcel.readBoolean() ? readBody(types.aidl().get(symbol.qualifiedName())) : null;
            case UNSTRUCTURED -> parcel.readBoolean() ? readByClass(symbol) : null;
        };
    }

    private @Nullable Object readByClass(Symbol symbol) {
        Types.ParcelableClass inAJar = types.classOf(symbol, origin);
        if (inAJar != null) return inAJar.read(parcel);
        String name = symbol.qualifiedName();
        if (name.equals(BUNDLE)) return Bundle.CREATOR.createFromParcel(parcel);
        if (name.equals(PERSISTABLE_BUNDLE)) return PersistableBundle.CREATOR.createFromParcel(parcel);
        lacksAClass = true;
        if (origin != Origin.REPLY) throw new Malformed(name + " needs its class, from --framework JAR");
        throw new InvokeException(
                INPUT,
                "The call was made, but its reply holds a " + name + ", which only its class can read."
                        + " Give --framework a jar that has it, or call by code to see the bytes.");
    }

    /** A value that this version of the enum does not know stays a number. */
    private Object member(Symbol symbol, Number value) {
        for (Declaration.Constant member :
                types.aidl().get(symbol.qualifiedName()).constants()) {
            if (((Number) member.value()).longValue() == value.longValue()) return member.name();
        }
        return value;
    }

    private Map<String, @Nullable Object> readBody(Declaration type) {
        if (++depth > DEEPEST) throw new Malformed("Parcelables nest more than " + DEEPEST + " deep");
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        if (type.symbol().kind() == Symbol.Kind.UNION) {
            int tag = parcel.readInt();
            if (tag < 0 || tag >= type.fields().size()) {
                throw new Malformed(type.symbol().qualifiedName() + " has no member with tag " + tag);
            }
            Declaration.Field field = type.fields().get(tag);
            fields.put(field.name(), read(field.type()));
        } else {
            long end = endAfter(parcel.readInt() - Integer.BYTES);
            for (Declaration.Field field : type.fields()) {
                if (fault == null && parcel.dataPosition() < end) fields.put(field.name(), read(field.type()));
            }
            skipTo(end);
        }
        depth--;
        return fields;
    }

    private @Nullable Object readHolder() {
        parcel.readInt(); // its stability
        long end = endAfter(parcel.readInt());
        if (end == parcel.dataPosition()) return null;
        String name = String.valueOf(parcel.readString());
        Map<String, @Nullable Object> holder = JsonValues.object("type", name);
        types.aidl().find(name).filter(Types::hasBody).ifPresent(type -> holder.put("value", readBody(type)));
        skipTo(end);
        return holder;
    }

    private long endAfter(int size) {
        long left = parcel.dataAvail() + missing;
        if (size < 0 || size > left)
            throw new Malformed("A parcelable claims " + size + " bytes where " + left + " remain");
        return (long) parcel.dataPosition() + size;
    }

    /** Going back would let a small parcel be read over and over. */
    private void skipTo(long end) {
        if (fault != null) return;
        if (parcel.dataPosition() > end) throw new Malformed("A parcelable's fields run past its end");
        if (end > parcel.dataSize()) fault = CUT_OFF;
        else parcel.setDataPosition((int) end);
    }
}
