package io.jbinder.aidl.internal.gen;

import static com.palantir.javapoet.TypeName.INT;

import com.palantir.javapoet.ArrayTypeName;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeVariableName;
import java.io.FileDescriptor;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import javax.lang.model.element.Modifier;

/**
 * The private methods that a generated class gets when it needs them. They are not in the library, where they would be
 * public for good.
 */
enum Helper {
    READ_SIZE("readSize"),
    SKIP_REST("skipRest"),
    WRITE_SIZE("writeSize"),
    READ_LENGTH("readLength"),
    READ_ARRAY("readArray"),
    WRITE_ARRAY("writeArray"),
    READ_LIST("readList"),
    WRITE_LIST("writeList"),
    READ_MAP("readMap"),
    WRITE_MAP("writeMap"),
    WRITE_TEXT("writeText"),
    NEW_OUT_ARRAY("newOutArray"),
    COPY_ARRAY("copyArray"),
    COPY_LIST("copyList"),
    COPY_MAP("copyMap"),
    DISCARD("discard"),
    REQUIRE_ARGUMENT("requireArgument"),
    REQUIRE_ELEMENTS("requireElements"),
    CLOSE_READ_DESCRIPTORS("closeReadDescriptors"),
    UNIMPLEMENTED("unimplemented"),
    CONTENTS_OF("contentsOf"),
    FROZEN_LIST("frozenList"),
    FROZEN_MAP("frozenMap");

    private static final TypeVariableName T = TypeVariableName.get("T");
    private static final ClassName STRING = ClassName.get(String.class);
    private static final TypeName ARRAY = ArrayTypeName.of(T);
    private static final TypeName LIST = generic(List.class, T);
    private static final TypeName MAP = generic(Map.class, STRING, T);
    private static final TypeName READER = generic(Supplier.class, T);
    private static final TypeName WRITER = generic(Consumer.class, T);

    final String wish;

    Helper(String wish) {
        this.wish = wish;
    }

    private static TypeName generic(Class<?> type, TypeName... arguments) {
        return ParameterizedTypeName.get(ClassName.get(type), arguments);
    }

    /** The parameters are pairs of a type and a name. */
    private MethodSpec.Builder method(Context file, TypeName result, Object... parameters) {
        MethodSpec.Builder method = MethodSpec.methodBuilder(file.helper(this))
                .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
                .returns(result);
        for (int i = 0; i < parameters.length; i += 2) {
            method.addParameter((TypeName) parameters[i], (String) parameters[i + 1]);
        }
        return method;
    }

    private MethodSpec.Builder genericMethod(Context file, TypeName result, Object... parameters) {
        return method(file, result, parameters).addTypeVariable(T);
    }

    MethodSpec define(Context file) {
        return (switch (this) {
                    case READ_SIZE, SKIP_REST, WRITE_SIZE, READ_LENGTH -> sizes(file);
                    case READ_ARRAY, READ_LIST, READ_MAP -> readers(file);
                    case WRITE_ARRAY, WRITE_LIST, WRITE_MAP, WRITE_TEXT -> writers(file);
                    case NEW_OUT_ARRAY, COPY_ARRAY, COPY_LIST, COPY_MAP, DISCARD -> outParameters(file);
                    case REQUIRE_ARGUMENT, REQUIRE_ELEMENTS, UNIMPLEMENTED -> checks(file);
                    case CLOSE_READ_DESCRIPTORS -> closeReadDescriptors(file);
                    case CONTENTS_OF, FROZEN_LIST, FROZEN_MAP -> fields(file);
                })
                .build();
    }

    /** For Android's API, whose {@code Parcel} has this method only where jbinder runs it. */
    private MethodSpec.Builder closeReadDescriptors(Context file) {
        return method(file, TypeName.VOID, file.target.parcel, "parcel")
                .addCode("""
                try {
                $>parcel.getClass().getMethod("closeReadDescriptors").invoke(parcel);
                $<} catch ($T onAndroid) {
                $>// Only jbinder's runtime has the method. Android leaves the descriptors to its garbage collector.
                $<}
                """, ReflectiveOperationException.class);
    }

    private MethodSpec.Builder sizes(Context file) {
        return switch (this) {
            case READ_SIZE -> method(file, INT, file.target.parcel, "parcel").addCode("""
                        int size = parcel.readInt();
                        if (size < 4 || size - 4 > parcel.dataAvail()) {
                        $>throw new $T("A parcelable cannot have " + size + " bytes here");
                        $<}
                        return parcel.dataPosition() + size - 4;
                        """, file.target.badParcelable);
            case SKIP_REST ->
                method(file, TypeName.VOID, file.target.parcel, "parcel", INT, "end")
                        .addCode("""
                        if (parcel.dataPosition() > end) {
                        $>throw new $T("A parcelable's fields run past its size");
                        $<}
                        parcel.setDataPosition(end);
                        """, file.target.badParcelable);
            case WRITE_SIZE ->
                method(file, TypeName.VOID, file.target.parcel, "parcel", INT, "start")
                        .addCode("""
                        int end = parcel.dataPosition();
                        parcel.setDataPosition(start);
                        parcel.writeInt(end - start);
                        parcel.setDataPosition(end);
                        """);
            default ->
                method(file, INT, file.target.parcel, "parcel", INT, "fixed").addCode("""
                        int length = parcel.readInt();
                        if (length < -1 || length > parcel.dataAvail() / 4 || (length >= 0 && fixed >= 0 && length != fixed)) {
                        $>throw new $T("There cannot be " + length + " elements here");
                        $<}
                        return length;
                        """, file.target.badParcelable);
        };
    }

    private MethodSpec.Builder readers(Context file) {
        String readLength = file.helper(READ_LENGTH);
        if (this == READ_ARRAY) {
            TypeName factory = generic(IntFunction.class, ARRAY);
            return genericMethod(
                            file,
                            ARRAY,
                            file.target.parcel,
                            "parcel",
                            INT,
                            "fixed",
                            factory,
                            "factory",
                            READER,
                            "reader")
                    .addCode("""
                            int length = $L(parcel, fixed);
                            T[] values = length < 0 ? null : factory.apply(length);
                            for (int i = 0; i < length; i++) {
                            $>values[i] = reader.get();
                            $<}
                            return values;
                            """, readLength);
        }
        boolean list = this == READ_LIST;
        return genericMethod(file, list ? LIST : MAP, file.target.parcel, "parcel", READER, "reader")
                .addCode(
                        """
                        int length = $L(parcel, -1);
                        $T values = length < 0 ? null : new $T<>();
                        for (int i = 0; i < length; i++) {
                        $>values.$L;
                        $<}
                        return values;
                        """,
                        readLength,
                        list ? LIST : MAP,
                        list ? ArrayList.class : HashMap.class,
                        list ? "add(reader.get())" : "put(parcel.readString(), reader.get())");
    }

    private MethodSpec.Builder writers(Context file) {
        TypeName none = TypeName.VOID;
        return switch (this) {
            case WRITE_ARRAY ->
                genericMethod(file, none, file.target.parcel, "parcel", ARRAY, "values", INT, "fixed", WRITER, "writer")
                        .addCode("""
                                if (values != null && fixed >= 0 && values.length != fixed) {
                                $>throw new $T("Expected an array of " + fixed + " elements, found " + values.length);
                                $<}
                                parcel.writeInt(values == null ? -1 : values.length);
                                for (int i = 0; values != null && i < values.length; i++) {
                                $>writer.accept(values[i]);
                                $<}
                                """, file.target.badParcelable);
            case WRITE_LIST ->
                genericMethod(file, none, file.target.parcel, "parcel", LIST, "values", WRITER, "writer")
                        .addCode("""
                                parcel.writeInt(values == null ? -1 : values.size());
                                if (values != null) {
                                $>values.forEach(writer);
                                $<}
                                """);
            case WRITE_MAP ->
                genericMethod(file, none, file.target.parcel, "parcel", MAP, "values", WRITER, "writer")
                        .addCode("""
                                parcel.writeInt(values == null ? -1 : values.size());
                                if (values != null) {
                                $>values.forEach((key, value) -> {
                                $>parcel.writeString(key);
                                writer.accept(value);
                                $<});
                                $<}
                                """);
            default -> writeText(file);
        };
    }

    private MethodSpec.Builder writeText(Context file) {
        MethodSpec.Builder method =
                method(file, TypeName.VOID, file.target.parcel, "parcel", ClassName.get(CharSequence.class), "text");
        CodeBlock write = CodeBlock.of("parcel.writeCharSequence(text)");
        if (file.target.android) {
            method.addParameter(INT, "flags");
            write = CodeBlock.of("$L.writeToParcel(text, parcel, flags)", file.owner(Codec.TEXT_UTILS));
        }
        return method.addCode("""
                parcel.writeBoolean(text != null);
                if (text != null) {
                $>$L;
                $<}
                """, write);
    }

    private MethodSpec.Builder outParameters(Context file) {
        String refill = """
                if (to != null) {
                $>to.clear();
                if (from != null) {
                $>to.$L(from);
                $<}
                $<}
                """;
        TypeVariableName key = TypeVariableName.get("K");
        TypeName map = generic(Map.class, key, T);
        return switch (this) {
            case NEW_OUT_ARRAY ->
                genericMethod(file, T, file.target.parcel, "parcel", generic(IntFunction.class, T), "factory")
                        .addCode("""
                                int length = parcel.readInt();
                                if (length > 1_000_000) {
                                $>throw new $T("An out array of " + length + " elements is past the limit of 1000000");
                                $<}
                                return length < 0 ? null : factory.apply(length);
                                """, file.target.badParcelable);
            case COPY_ARRAY ->
                genericMethod(file, TypeName.VOID, T, "from", T, "to")
                        .addCode(
                                """
                                if (from != null && to != null) {
                                $>int length = $1L.getLength(from);
                                if (length != $1L.getLength(to)) {
                                $>throw new $2T("The service changed the length of an array to " + length$4L);
                                $<}
                                $3L.arraycopy(from, 0, to, 0, length);
                                $<}
                                """,
                                file.owner(Array.class),
                                file.target.badParcelable,
                                file.owner(System.class),
                                file.target.android ? "" : " + \": call the ByRef method\"");
            case COPY_LIST ->
                genericMethod(file, TypeName.VOID, LIST, "from", LIST, "to").addCode(refill, "addAll");
            case COPY_MAP ->
                genericMethod(file, TypeName.VOID, map, "from", map, "to")
                        .addTypeVariable(key)
                        .addCode(refill, "putAll");
            default ->
                method(file, TypeName.VOID, file.target.descriptor, "file")
                        .beginControlFlow("if (file != null)")
                        .addCode(close(file))
                        .endControlFlow();
        };
    }

    private static CodeBlock close(Context file) {
        return !file.target.android
                ? CodeBlock.of("file.close();\n")
                : CodeBlock.of("""
                try {
                $>file.close();
                $<} catch ($T e) {
                $>throw new $T(e);
                $<}
                """, IOException.class, UncheckedIOException.class);
    }

    private MethodSpec.Builder checks(Context file) {
        return switch (this) {
            case REQUIRE_ARGUMENT ->
                method(file, TypeName.VOID, ClassName.OBJECT, "value", STRING, "name")
                        .addCode("""
                                if (value == null) {
                                $>throw new $T("Null in the argument '" + name + "', which is not @nullable."
                                $>$>+ " To allow it, mark it so, or compile the AIDL with --no-null-checks (in Maven, nullChecks=false)");$<$<
                                $<}
                                """, NullPointerException.class);
            case REQUIRE_ELEMENTS ->
                method(file, TypeName.VOID, ClassName.OBJECT, "value", STRING, "name")
                        .addCode("""
                                $1L(value, name);
                                if (value instanceof $2T[] array) {
                                $>for ($2T element : array) {
                                $>$1L(element, name);
                                $<}
                                $<} else {
                                $>for ($2T element : ($3T<?>) value) {
                                $>$1L(element, name);
                                $<}
                                $<}
                                """, file.helper(REQUIRE_ARGUMENT), Object.class, List.class);
            default ->
                method(file, file.target.remoteException, STRING, "method")
                        .addStatement(
                                "return new $T(\"Method \" + method + \" is unimplemented.\")",
                                file.target.remoteException);
        };
    }

    private MethodSpec.Builder fields(Context file) {
        if (this == CONTENTS_OF) {
            MethodSpec.Builder method = method(file, INT, ClassName.OBJECT, "value");
            if (file.target.android) {
                method.beginControlFlow("if (value instanceof $T)", FileDescriptor.class)
                        .addStatement("return $L.CONTENTS_FILE_DESCRIPTOR", file.owner(file.target.parcelable))
                        .endControlFlow();
            }
            return method.addCode(
                    """
                            if (value instanceof $2T parcelable) {
                            $>return parcelable.describeContents();
                            $<} else if (value instanceof $3T[] array) {
                            $>return $1L($4L.asList(array));
                            $<} else if (value instanceof $5T<?, ?> map) {
                            $>return $1L(map.values());
                            $<}
                            int contents = 0;
                            if (value instanceof $6T<?> elements) {
                            $>for ($3T element : elements) {
                            $>contents |= $1L(element);
                            $<}
                            $<}
                            return contents;
                            """,
                    file.helper(this),
                    file.target.parcelable,
                    Object.class,
                    file.owner(Arrays.class),
                    Map.class,
                    Collection.class);
        }
        boolean list = this == FROZEN_LIST;
        TypeName type = list ? LIST : generic(Map.class, TypeVariableName.get("K"), T);
        CodeBlock frozen = CodeBlock.of(
                "$L.unmodifiable$L(new $T<>(values))",
                file.owner(Collections.class),
                list ? "List" : "Map",
                list ? ArrayList.class : HashMap.class);
        return genericMethod(file, type, type, "values")
                .addTypeVariables(list ? List.of() : List.of(TypeVariableName.get("K")))
                .addStatement("return values == null ? null : $L", frozen);
    }
}
