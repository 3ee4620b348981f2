package io.jbinder.aidl.internal.gen;

import static javax.lang.model.element.Modifier.FINAL;
import static javax.lang.model.element.Modifier.PRIVATE;
import static javax.lang.model.element.Modifier.PUBLIC;
import static javax.lang.model.element.Modifier.STATIC;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import io.jbinder.aidl.internal.syntax.Limits;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Declaration.Field;
import io.jbinder.aidl.model.Symbol.Trait;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.lang.model.element.Modifier;

/** Writes the class of a structured parcelable. */
final class ParcelableGenerator extends ValueClass {
    private final List<Field> fields;

    ParcelableGenerator(Declaration declaration, Context file) {
        super(declaration, file);
        fields = declaration.fields();
    }

    TypeSpec.Builder generate() {
        if (immutable) {
            addImmutableState();
        } else {
            addMutableState(type, PUBLIC);
            addCreator(create(name, ""));
        }
        addWriter();
        addStability();
        addDescribeContents(fields.stream()
                .filter(field -> mayHoldDescriptors(field.type()))
                .map(this::access)
                .toList());
        addEquals(fields.stream().map(this::access).toList());
        if (declaration.symbol().is(Trait.TO_STRING)) {
            addToString();
        }
        return type;
    }

    private CodeBlock access(Field field) {
        return CodeBlock.of("this.$L", member(field.name()));
    }

    private static boolean isHolder(Field field) {
        return Types.is(field.type(), Builtin.PARCELABLE_HOLDER);
    }

    private FieldSpec.Builder declare(Field field, Modifier... modifiers) {
        FieldSpec.Builder spec = FieldSpec.builder(file.types.declared(field.type()), member(field.name()), modifiers);
        return Text.documented(spec, modifiers[0] == PUBLIC ? field.doc() : "")
                .addAnnotations(file.types.enumMark(field.type()));
    }

    private CodeBlock create(ClassName state, String finish) {
        ParameterSpec value = variable(state, "value");
        return CodeBlock.builder()
                .addStatement("$1T $2N = new $1T()", state, value)
                .addStatement("$N.readFromParcel($N)", value, parcel)
                .addStatement("return $N$L", value, finish)
                .build();
    }

    /** The fields with their defaults, and the code that reads them: in the class itself, or in its builder. */
    private void addMutableState(TypeSpec.Builder owner, Modifier visibility) {
        ParameterSpec end = variable(TypeName.INT, "end");
        List<CodeBlock> reads = new ArrayList<>();
        for (Field field : fields) {
            FieldSpec.Builder spec = declare(field, visibility);
            CodeBlock.Builder read =
                    CodeBlock.builder().addStatement("if ($N.dataPosition() >= $N) return", parcel, end);
            if (isHolder(field)) {
                spec.addModifiers(FINAL).initializer("new $T($L)", file.target.holder, stability());
                read.add(codec.readInto(field.type(), access(field)));
            } else {
                read.addStatement("$L = $L", access(field), codec.read(field.type()));
            }
            if (field.defaultValue() != null) {
                spec.initializer(file.value(field.type(), field.defaultValue()));
            }
            owner.addField(spec.build());
            reads.add(read.build());
        }
        owner.addMethod(MethodSpec.constructorBuilder().addModifiers(PUBLIC).build());
        CodeBlock readFields = Chunks.calls(owner, "readFields", reads, parcel, end);
        owner.addMethod(MethodSpec.methodBuilder("readFromParcel")
                .addJavadoc("Fields that an older writer lacks stay as they are; those of a newer one are skipped.\n")
                .addModifiers(visibility, FINAL)
                .addParameter(parcel)
                .addStatement("int $N = $L($N)", end, file.helper(Helper.READ_SIZE), parcel)
                .addCode(readFields)
                .addStatement("$L($N, $N)", file.helper(Helper.SKIP_REST), parcel, end)
                .build());
    }

    private void addImmutableState() {
        ClassName builderName = file.names.nestedClass(name, "Builder");
        TypeName builderType = withTypeVariables(builderName);
        TypeSpec.Builder builder = TypeSpec.classBuilder(builderName)
                .addTypeVariables(typeVariables)
                .addModifiers(PUBLIC, STATIC, FINAL);
        addMutableState(builder, PRIVATE);
        ParameterSpec source = variable(builderType, "builder");
        MethodSpec.Builder fromBuilder =
                MethodSpec.constructorBuilder().addModifiers(PRIVATE).addParameter(source);
        MethodSpec.Builder fromValues = MethodSpec.constructorBuilder().addModifiers(PUBLIC);
        Set<String> setters = new HashSet<>();
        for (Field field : fields) {
            String member = member(field.name());
            ParameterSpec parameter = file.types.parameter(field.type(), member);
            type.addField(declare(field, PUBLIC, FINAL).build());
            fromBuilder.addStatement(
                    "$L = $L", access(field), kept(field.type(), CodeBlock.of("$N.$L", source, member)));
            fromValues
                    .addParameter(parameter)
                    .addStatement("$L = $L", access(field), kept(field.type(), CodeBlock.of("$L", member)));
            String setter = Identifiers.fresh("set" + Identifiers.capitalize(field.name()), next -> !setters.add(next));
            builder.addMethod(MethodSpec.methodBuilder(setter)
                    .addModifiers(PUBLIC)
                    .returns(builderType)
                    .addParameter(parameter)
                    .addStatement("$L = $L", access(field), member)
                    .addStatement("return this")
                    .build());
        }
        if (fields.size() <= Limits.PARAMETERS) {
            type.addMethod(fromValues.build());
        }
        builder.addMethod(MethodSpec.methodBuilder("build")
                .addModifiers(PUBLIC)
                .returns(self)
                .addStatement("return new $T(this)", self)
                .build());
        type.addMethod(fromBuilder.build()).addType(builder.build());
        addCreator(create(builderName, ".build()"));
    }

    private void addWriter() {
        ParameterSpec start = variable(TypeName.INT, "start");
        List<CodeBlock> writes = fields.stream()
                .map(field -> codec.write(field.type(), access(field), CodeBlock.of("$N", flags)))
                .map(write -> CodeBlock.builder().addStatement(write).build())
                .toList();
        addWriteToParcel(CodeBlock.builder()
                .addStatement("int $N = $N.dataPosition()", start, parcel)
                .addStatement("$N.writeInt(0)", parcel)
                .add(Chunks.statements(type, "writeFields", writes, parcel, flags))
                .addStatement("$L($N, $N)", file.helper(Helper.WRITE_SIZE), parcel, start)
                .build());
    }

    private void addToString() {
        ParameterSpec text = variable(ClassName.get(StringBuilder.class), "text");
        List<CodeBlock> parts = new ArrayList<>();
        for (Field field : fields) {
            String label = (parts.isEmpty() ? "" : ", ") + field.name() + ": ";
            parts.add(CodeBlock.builder()
                    .addStatement("$N.append($S).append($L)", text, label, file.show(field.type(), access(field)))
                    .build());
        }
        type.addMethod(override("toString", ClassName.get(String.class))
                .addStatement(
                        "$1T $2N = new $1T($3S)",
                        text.type(),
                        text,
                        declaration.symbol().simpleName() + "{")
                .addCode(Chunks.statements(type, "appendFields", parts, text))
                .addStatement("return $N.append('}').toString()", text)
                .build());
    }
}
