package io.jbinder.aidl.internal.gen;

import static javax.lang.model.element.Modifier.FINAL;
import static javax.lang.model.element.Modifier.PRIVATE;
import static javax.lang.model.element.Modifier.PUBLIC;
import static javax.lang.model.element.Modifier.STATIC;

import com.palantir.javapoet.ArrayTypeName;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import com.palantir.javapoet.TypeVariableName;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Symbol.Kind;
import io.jbinder.aidl.model.Symbol.Trait;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the classes of parcelables and unions have in common. */
abstract class ValueClass {
    final Declaration declaration;
    final Context file;
    final ClassName name;
    final List<TypeVariableName> typeVariables;
    final TypeName self;
    final Map<String, String> members;
    final boolean immutable;
    final TypeSpec.Builder type;
    final ParameterSpec parcel;
    final ParameterSpec flags;
    final Codec codec;

    ValueClass(Declaration declaration, Context file) {
        this.declaration = declaration;
        this.file = file;
        name = file.types.className(declaration.symbol());
        typeVariables = declaration.typeParameters().stream()
                .map(parameter -> TypeVariableName.get(file.names.typeVariable(parameter)))
                .toList();
        self = withTypeVariables(name);
        members = file.names.members(declaration);
        immutable = declaration.symbol().is(Trait.IMMUTABLE);
        parcel = variable(file.target.parcel, "parcel");
        flags = variable(TypeName.INT, "flags");
        codec = new Codec(file, parcel.name(), CodeBlock.of("$T.class", name));
        type = TypeSpec.classBuilder(name).addTypeVariables(typeVariables).addSuperinterface(file.target.parcelable);
        declaration.constants().forEach(constant -> type.addField(file.constant(constant, member(constant.name()))));
    }

    final TypeName withTypeVariables(ClassName raw) {
        return typeVariables.isEmpty() ? raw : ParameterizedTypeName.get(raw, typeVariables.toArray(TypeName[]::new));
    }

    final String member(String aidlName) {
        return members.getOrDefault(aidlName, aidlName);
    }

    /** The fields of a parcelable are reached through {@code this}, so only a union's names must be avoided. */
    final ParameterSpec variable(TypeName variableType, String wish) {
        String free = declaration.symbol().kind() == Kind.UNION
                ? file.names.variable(wish)
                : file.names.variable(wish, Set.of());
        return ParameterSpec.builder(variableType, free).build();
    }

    static MethodSpec.Builder override(String method, TypeName result) {
        return MethodSpec.methodBuilder(method)
                .addAnnotation(Override.class)
                .addModifiers(PUBLIC)
                .returns(result);
    }

    /** The code has {@link #parcel} to read from. */
    final void addCreator(CodeBlock create) {
        TypeName creatorType = ParameterizedTypeName.get(file.target.creator, name);
        ParameterSpec size = variable(TypeName.INT, "size");
        TypeSpec creator = TypeSpec.anonymousClassBuilder("")
                .addSuperinterface(creatorType)
                .addMethod(override("createFromParcel", name)
                        .addParameter(parcel)
                        .addCode(create)
                        .build())
                .addMethod(override("newArray", ArrayTypeName.of(name))
                        .addParameter(size)
                        .addStatement("return new $T[$N]", name, size)
                        .build())
                .build();
        type.addField(FieldSpec.builder(creatorType, "CREATOR", PUBLIC, STATIC, FINAL)
                .initializer("$L", creator)
                .build());
    }

    final void addWriteToParcel(CodeBlock write) {
        type.addMethod(override("writeToParcel", TypeName.VOID)
                .addModifiers(FINAL)
                .addParameter(parcel)
                .addParameter(flags)
                .addCode(write)
                .build());
    }

    final void addStability() {
        if (declaration.symbol().is(Trait.VINTF)) {
            type.addMethod(override("getStability", TypeName.INT)
                    .addStatement("return $L", stability())
                    .build());
        }
    }

    final CodeBlock stability() {
        return CodeBlock.of(
                "$L.PARCELABLE_STABILITY_$L",
                file.owner(file.target.parcelable),
                declaration.symbol().is(Trait.VINTF) ? "VINTF" : "LOCAL");
    }

    static boolean mayHoldDescriptors(AidlType type) {
        if (type instanceof AidlType.Basic basic) {
            return basic.builtin().compareTo(Builtin.FILE_DESCRIPTOR) >= 0;
        } else if (type instanceof AidlType.Named named) {
            return named.symbol().kind() != Kind.ENUM && named.symbol().kind() != Kind.INTERFACE;
        }
        return Types.parts(type).stream().allMatch(ValueClass::mayHoldDescriptors);
    }

    final void addDescribeContents(List<CodeBlock> values) {
        if (values.isEmpty() && file.target.android) {
            type.addMethod(override("describeContents", TypeName.INT)
                    .addStatement("return 0")
                    .build());
        } else if (!values.isEmpty()) {
            String contentsOf = file.helper(Helper.CONTENTS_OF);
            type.addMethod(override("describeContents", TypeName.INT)
                    .addStatement(
                            "return $L",
                            values.size() == 1
                                    ? CodeBlock.of("$L($L)", contentsOf, values.get(0))
                                    : CodeBlock.of("$L($L)", contentsOf, array(values)))
                    .build());
        }
    }

    private static CodeBlock array(List<CodeBlock> values) {
        return CodeBlock.of("new $T[] {$L}", Object.class, CodeBlock.join(values, ",$W"));
    }

    final void addEquals(List<CodeBlock> values) {
        if (!declaration.symbol().is(Trait.EQUALS)) {
            return;
        }
        MethodSpec state = MethodSpec.methodBuilder(file.names.method("state"))
                .addModifiers(PRIVATE)
                .returns(Object[].class)
                .addStatement("return $L", array(values))
                .build();
        ParameterSpec other = variable(file.types.nullable(ClassName.OBJECT), "other");
        ParameterSpec that = variable(name, "that");
        CodeBlock arrays = file.owner(Arrays.class);
        type.addMethod(override("equals", TypeName.BOOLEAN)
                        .addParameter(other)
                        .addStatement(
                                "return $1N instanceof $2T $3N && $4L.deepEquals($5N(), $3N.$5N())",
                                other,
                                name,
                                that,
                                arrays,
                                state)
                        .build())
                .addMethod(override("hashCode", TypeName.INT)
                        .addStatement("return $L.deepHashCode($N())", arrays, state)
                        .build())
                .addMethod(state);
    }

    /** The value as an immutable object keeps it. */
    final CodeBlock kept(AidlType valueType, CodeBlock value) {
        if (immutable && (valueType instanceof AidlType.ListOf || valueType instanceof AidlType.MapOf)) {
            Helper freeze = valueType instanceof AidlType.ListOf ? Helper.FROZEN_LIST : Helper.FROZEN_MAP;
            return CodeBlock.of("$L($L)", file.helper(freeze), value);
        }
        return value;
    }
}
