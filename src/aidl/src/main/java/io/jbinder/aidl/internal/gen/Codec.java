package io.jbinder.aidl.internal.gen;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import io.jbinder.aidl.internal.link.Linker;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.ArrayOf;
import io.jbinder.aidl.model.AidlType.Basic;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.AidlType.ListOf;
import io.jbinder.aidl.model.AidlType.MapOf;
import io.jbinder.aidl.model.AidlType.Named;
import io.jbinder.aidl.model.Symbol;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the expressions that move a value of any type into and out of one parcel variable. */
final class Codec {
    static final ClassName TEXT_UTILS = ClassName.get("android.text", "TextUtils");

    private final Context file;
    private final String parcel;
    private final CodeBlock owner;

    /** Android looks for the classes in a raw list or map with the loader of the class that {@code owner} gives. */
    Codec(Context file, String parcel, CodeBlock owner) {
        this.file = file;
        this.parcel = parcel;
        this.owner = owner;
    }

    /** The word in the names of the library's array and list methods, or null if it has none for the element. */
    private @Nullable String family(AidlType element) {
        if (Types.backing(element) instanceof Basic basic) {
            return switch (basic.builtin()) {
                case FILE_DESCRIPTOR, CHAR_SEQUENCE -> null;
                case PARCEL_FILE_DESCRIPTOR -> "Typed";
                case BINDER -> "Binder";
                default -> Identifiers.capitalize(basic.toString());
            };
        } else if (element instanceof Named named && !named.symbol().is(Symbol.Trait.GENERIC)) {
            return !isInterface(named) ? "Typed" : file.target.parcelHas("writeInterfaceArray", 1) ? "Interface" : null;
        }
        return null;
    }

    private static boolean isInterface(AidlType type) {
        return type instanceof Named named && named.symbol().kind() == Symbol.Kind.INTERFACE;
    }

    private CodeBlock call(String method, @Nullable CodeBlock... arguments) {
        List<CodeBlock> present = new ArrayList<>();
        for (CodeBlock argument : arguments) {
            if (argument != null) {
                present.add(argument);
            }
        }
        return CodeBlock.of("$L.$L($L)", parcel, method, CodeBlock.join(present, ", "));
    }

    CodeBlock write(AidlType type, CodeBlock value, CodeBlock flags) {
        return write(type, value, flags, 0);
    }

    private CodeBlock write(AidlType type, CodeBlock value, CodeBlock flags, int depth) {
        if (Types.backing(type) instanceof Basic basic) {
            return switch (basic.builtin()) {
                case CHAR -> call("writeInt", value);
                case CHAR_SEQUENCE ->
                    CodeBlock.of(
                            "$L($L, $L$L)",
                            file.helper(Helper.WRITE_TEXT),
                            parcel,
                            value,
                            file.target.android ? CodeBlock.of(", $L", flags) : "");
                case FILE_DESCRIPTOR -> call("write" + bareDescriptor(), value);
                case BINDER -> call("writeStrongBinder", value);
                case PARCEL_FILE_DESCRIPTOR, PARCELABLE_HOLDER -> call("writeTypedObject", value, flags);
                default -> call("write" + Identifiers.capitalize(basic.toString()), value);
            };
        } else if (type instanceof Named) {
            return isInterface(type) ? call("writeStrongInterface", value) : call("writeTypedObject", value, flags);
        } else if (Types.parts(type).isEmpty()) {
            return call(type instanceof ListOf ? "writeList" : "writeMap", value);
        }
        AidlType element = Types.parts(type).get(0);
        String family = type instanceof MapOf ? null : family(Types.base(element));
        if (family == null) {
            String each = file.names.variable("item" + (depth == 0 ? "" : depth));
            CodeBlock writer =
                    CodeBlock.of("$L -> $L", each, write(element, CodeBlock.of("$L", each), flags, depth + 1));
            if (type instanceof ArrayOf array) {
                String helper = file.helper(Helper.WRITE_ARRAY);
                return CodeBlock.of("$L($L, $L, $L, $L)", helper, parcel, value, array.length(), writer);
            }
            String helper = file.helper(type instanceof ListOf ? Helper.WRITE_LIST : Helper.WRITE_MAP);
            return CodeBlock.of("$L($L, $L, $L)", helper, parcel, value, writer);
        } else if (type instanceof ArrayOf array && array.isFixed()) {
            return call("writeFixedArray", value, flags, dimensions(array));
        }
        String method = "write" + family + (type instanceof ListOf ? "List" : "Array");
        return call(method, value, family.equals("Typed") && file.target.parcelHas(method, 2) ? flags : null);
    }

    private String bareDescriptor() {
        return file.target.android ? "RawFileDescriptor" : "FileDescriptor";
    }

    CodeBlock read(AidlType type) {
        AidlType made = type instanceof ListOf list && list.element() != null ? list.element() : Types.base(type);
        if (!(made instanceof Named named)) {
            return readUncast(type);
        }
        // Whoever writes a class by hand may give its CREATOR a raw type, and the library then returns Object.
        Symbol symbol = named.symbol();
        boolean handWritten = symbol.kind() == Symbol.Kind.UNSTRUCTURED && !Linker.isProvided(symbol);
        if (symbol.is(Symbol.Trait.GENERIC) ? !(type instanceof Named) : !handWritten) {
            return readUncast(type);
        }
        file.types.warnings.addAll(List.of("cast", "unchecked"));
        return CodeBlock.of("($T) $L", file.types.plain(type), readUncast(type));
    }

    private CodeBlock readUncast(AidlType type) {
        if (Types.backing(type) instanceof Basic basic) {
            return switch (basic.builtin()) {
                case CHAR -> CodeBlock.of("(char) $L", call("readInt"));
                case CHAR_SEQUENCE ->
                    file.target.android
                            ? call("readTypedObject", CodeBlock.of("$L.CHAR_SEQUENCE_CREATOR", file.owner(TEXT_UTILS)))
                            : CodeBlock.of("$L ? $L : null", call("readBoolean"), call("readCharSequence"));
                case FILE_DESCRIPTOR -> call("read" + bareDescriptor());
                case BINDER -> call("readStrongBinder");
                case PARCEL_FILE_DESCRIPTOR -> call("readTypedObject", maker(type));
                default -> call("read" + Identifiers.capitalize(basic.toString()));
            };
        } else if (type instanceof Named named && isInterface(named)) {
            return CodeBlock.of("$L.Stub.asInterface($L)", file.owner(named.symbol()), call("readStrongBinder"));
        } else if (type instanceof Named) {
            return call("readTypedObject", maker(type));
        } else if (Types.parts(type).isEmpty()) {
            CodeBlock loader = file.target.android ? CodeBlock.of("$L.getClassLoader()", owner) : null;
            return call(type instanceof ListOf ? "readArrayList" : "readHashMap", loader);
        }
        AidlType element = Types.parts(type).get(0);
        String family = type instanceof MapOf ? null : family(Types.base(element));
        if (type instanceof ArrayOf array) {
            return readArray(array, family);
        } else if (family != null) {
            return call("create" + family + "ArrayList", maker(element));
        }
        String helper = file.helper(type instanceof ListOf ? Helper.READ_LIST : Helper.READ_MAP);
        return CodeBlock.of("$L($L, () -> $L)", helper, parcel, read(element));
    }

    private CodeBlock readArray(ArrayOf array, @Nullable String family) {
        CodeBlock factory = CodeBlock.of("$T::new", file.types.erased(array));
        if (family == null) {
            String helper = file.helper(Helper.READ_ARRAY);
            return CodeBlock.of(
                    "$L($L, $L, $L, () -> $L)", helper, parcel, array.length(), factory, read(array.element()));
        } else if (array.isFixed()) {
            CodeBlock type = CodeBlock.of("$T.class", file.types.erased(array));
            return call("createFixedArray", type, maker(array.base()), dimensions(array));
        }
        return call("create" + family + "Array", isInterface(array.element()) ? factory : null, maker(array.element()));
    }

    /** What the library needs to be told to make such an element, if anything. */
    private @Nullable CodeBlock maker(AidlType element) {
        if (Types.backing(element) instanceof Named named) {
            return CodeBlock.of(isInterface(named) ? "$L.Stub::asInterface" : "$L.CREATOR", file.owner(named.symbol()));
        }
        return Types.is(element, Builtin.PARCEL_FILE_DESCRIPTOR)
                ? CodeBlock.of("$L.CREATOR", file.owner(file.target.descriptor))
                : null;
    }

    private static List<Integer> lengths(AidlType type) {
        List<Integer> lengths = new ArrayList<>();
        for (AidlType level = type; level instanceof ArrayOf array; level = array.element()) {
            lengths.add(array.length());
        }
        return lengths;
    }

    private static CodeBlock dimensions(ArrayOf array) {
        return lengths(array).stream().map(Text::literal).collect(CodeBlock.joining(", "));
    }

    /** What a service is given to fill for an {@code out} parameter. */
    CodeBlock blank(AidlType type) {
        if (type instanceof ArrayOf array && array.isFixed()) {
            CodeBlock.Builder code = CodeBlock.builder().add("new $T", file.types.erased(array.base()));
            lengths(array).forEach(length -> code.add("[$L]", Text.literal(length)));
            return code.build();
        } else if (type instanceof ArrayOf) {
            return CodeBlock.of("$L($L, $T::new)", file.helper(Helper.NEW_OUT_ARRAY), parcel, file.types.erased(type));
        } else if (type instanceof Named) {
            return CodeBlock.of("new $T()", file.types.plain(type));
        }
        return CodeBlock.of("new $T<>()", type instanceof ListOf ? ArrayList.class : HashMap.class);
    }

    /** Statements that read into the caller's own object. */
    CodeBlock readInto(AidlType type, CodeBlock target) {
        CodeBlock.Builder code = CodeBlock.builder();
        if (type instanceof Named || Types.is(type, Builtin.PARCELABLE_HOLDER)) {
            code.beginControlFlow("if ($L)", call("readBoolean"));
            if (type.nullable()) {
                code.beginControlFlow("if ($L == null)", target)
                        .addStatement("$L.createFromParcel($L)", maker(type), parcel)
                        .nextControlFlow("else");
            }
            code.addStatement("$L.readFromParcel($L)", target, parcel);
            return (type.nullable() ? code.endControlFlow() : code)
                    .endControlFlow()
                    .build();
        } else if (type instanceof ArrayOf array && !array.nullable() && family(array.base()) != null) {
            String method = "read" + (array.isFixed() ? "Fixed" : family(array.base())) + "Array";
            return code.addStatement(call(method, target, maker(array.base()))).build();
        } else if (type instanceof Basic) {
            // A descriptor cannot be changed in place.
            return code.addStatement("$L($L)", file.helper(Helper.DISCARD), read(type))
                    .build();
        }
        Helper copy = type instanceof ArrayOf
                ? Helper.COPY_ARRAY
                : type instanceof ListOf ? Helper.COPY_LIST : Helper.COPY_MAP;
        return code.addStatement("$L($L, $L)", file.helper(copy), read(type), target)
                .build();
    }
}
