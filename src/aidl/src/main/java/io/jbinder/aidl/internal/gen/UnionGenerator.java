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
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Declaration.Field;
import io.jbinder.aidl.model.Symbol.Trait;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import javax.lang.model.element.Modifier;

/** Writes the class of a union: a tag and one value, with a factory, a getter and a setter for each member. */
final class UnionGenerator extends ValueClass {
    private static final ClassName STRING = ClassName.get(String.class);

    private final Map<String, String> getters = new HashMap<>();
    private final Set<String> methods = new HashSet<>(Set.of("getClass", "getStability", "getTag", "wait"));
    private final ParameterSpec tag;
    private final ParameterSpec value;
    private final String expect;
    private final String nameOf;

    UnionGenerator(Declaration declaration, Context file) {
        super(declaration, file);
        tag = variable(TypeName.INT, "tag");
        value = variable(file.types.nullable(ClassName.OBJECT), "value");
        expect = file.names.method("expect");
        nameOf = file.names.method("nameOf");
    }

    TypeSpec.Builder generate() {
        List<Field> fields = declaration.fields();
        addState(fields.get(0));
        for (int i = 0; i < fields.size(); i++) {
            addMember(fields.get(i), i);
        }
        addReader();
        CodeBlock write = bySwitch(
                "writeValue",
                TypeName.VOID,
                false,
                field -> codec.write(field.type(), get(field), CodeBlock.of("$N", flags)),
                parcel,
                flags);
        addWriteToParcel(CodeBlock.builder()
                .addStatement("$N.writeInt($N)", parcel, tag)
                .add(write)
                .build());
        addStability();
        boolean descriptors = fields.stream().anyMatch(field -> mayHoldDescriptors(field.type()));
        addDescribeContents(descriptors ? List.of(CodeBlock.of("$N", value)) : List.of());
        addEquals(List.of(CodeBlock.of("$N", tag), CodeBlock.of("$N", value)));
        if (declaration.symbol().is(Trait.TO_STRING)) {
            addToString();
        }
        addCheck();
        return type.addModifiers(FINAL);
    }

    private CodeBlock get(Field field) {
        return CodeBlock.of("$L()", getters.get(field.name()));
    }

    private void addState(Field first) {
        Modifier[] modifiers = immutable ? new Modifier[] {PRIVATE, FINAL} : new Modifier[] {PRIVATE};
        type.addField(tag.type(), tag.name(), modifiers)
                .addField(value.type(), value.name(), modifiers)
                .addMethod(MethodSpec.constructorBuilder()
                        .addJavadoc("Holds the default of the first member.\n")
                        .addModifiers(PUBLIC)
                        .addStatement("this($L, $L)", member(first.name()), initial(first))
                        .build())
                .addMethod(MethodSpec.constructorBuilder()
                        .addModifiers(PRIVATE)
                        .addParameter(tag)
                        .addParameter(value)
                        .addCode(assign(tag.name(), value.name()))
                        .build())
                .addMethod(MethodSpec.methodBuilder("getTag")
                        .addJavadoc("Tells which member is held.\n")
                        .addModifiers(PUBLIC)
                        .returns(TypeName.INT)
                        .addStatement("return $N", tag)
                        .build());
    }

    private CodeBlock initial(Field field) {
        if (field.defaultValue() != null) {
            return file.value(field.type(), field.defaultValue());
        }
        if (!(Types.backing(field.type()) instanceof AidlType.Basic basic
                && basic.builtin().isPrimitive())) {
            return CodeBlock.of("null");
        }
        return switch (basic.builtin()) {
            case BOOLEAN -> Text.literal(false);
            case INT -> Text.literal(0);
            default -> CodeBlock.of("($L) 0", basic.toString());
        };
    }

    private CodeBlock assign(String newTag, Object newValue) {
        return CodeBlock.builder()
                .addStatement("this.$N = $L", value, newValue)
                .addStatement("this.$N = $L", tag, newTag)
                .build();
    }

    private String claim(String wish) {
        return Identifiers.fresh(wish, next -> !methods.add(next));
    }

    private void addMember(Field field, int index) {
        String constant = member(field.name());
        String property = Identifiers.capitalize(field.name());
        ParameterSpec parameter = file.types.parameter(field.type(), value.name());
        if (!Types.parts(field.type()).isEmpty() && !(field.type() instanceof AidlType.ArrayOf)) {
            file.types.warnings.add("unchecked");
        }
        getters.put(field.name(), claim("get" + property));
        type.addField(FieldSpec.builder(TypeName.INT, constant, PUBLIC, STATIC, FINAL)
                        .initializer(Text.literal(index))
                        .build())
                .addMethod(Text.documented(MethodSpec.methodBuilder(claim(constant)), field.doc())
                        .addModifiers(PUBLIC, STATIC)
                        .addTypeVariables(typeVariables)
                        .returns(self)
                        .addParameter(parameter)
                        .addStatement(
                                "return new $T($L, $L)", self, constant, kept(field.type(), CodeBlock.of("$N", value)))
                        .build())
                .addMethod(Text.documented(MethodSpec.methodBuilder(getters.get(field.name())), field.doc())
                        .addAnnotations(file.types.enumMark(field.type()))
                        .addModifiers(PUBLIC)
                        .returns(file.types.declared(field.type()))
                        .addStatement("$L($L)", expect, constant)
                        .addStatement("return ($T) $N", file.types.plain(field.type()), value)
                        .build());
        if (!immutable) {
            type.addMethod(MethodSpec.methodBuilder(claim("set" + property))
                    .addAnnotations(Text.deprecation(field.doc()))
                    .addModifiers(PUBLIC)
                    .addParameter(parameter)
                    .addCode(assign(constant, value.name()))
                    .build());
        }
    }

    private void addReader() {
        MethodSpec readValue = MethodSpec.methodBuilder(file.names.method("readValue"))
                .addModifiers(PRIVATE, STATIC)
                .returns(value.type())
                .addParameter(parcel)
                .addParameter(tag)
                .addCode(bySwitch(
                        "readValue",
                        value.type(),
                        true,
                        field -> kept(field.type(), codec.read(field.type())),
                        parcel,
                        tag))
                .build();
        CodeBlock readTag = CodeBlock.builder()
                .addStatement("int $N = $N.readInt()", tag, parcel)
                .build();
        addCreator(readTag.toBuilder()
                .addStatement("return new $T($N, $L)", name, tag, Chunks.call(readValue))
                .build());
        if (!immutable) {
            type.addMethod(MethodSpec.methodBuilder("readFromParcel")
                    .addModifiers(PUBLIC)
                    .addParameter(parcel)
                    .addCode(readTag)
                    .addCode(assign(tag.name(), Chunks.call(readValue)))
                    .build());
        }
        type.addMethod(readValue);
    }

    private void addToString() {
        MethodSpec show = MethodSpec.methodBuilder(file.names.method("show"))
                .addModifiers(PRIVATE)
                .returns(value.type())
                .addCode(bySwitch("show", value.type(), false, field -> file.show(field.type(), get(field))))
                .build();
        String prefix = declaration.symbol().simpleName() + ".";
        type.addMethod(override("toString", STRING)
                        .addStatement("return $S + $L($N) + \"(\" + $N() + \")\"", prefix, nameOf, tag, show)
                        .build())
                .addMethod(show);
    }

    private void addCheck() {
        ParameterSpec wanted = variable(TypeName.INT, "wanted");
        type.addMethod(MethodSpec.methodBuilder(expect)
                        .addModifiers(PRIVATE)
                        .addParameter(wanted)
                        .beginControlFlow("if ($N != $N)", tag, wanted)
                        .addStatement(
                                "throw new $1T(\"The union holds \" + $2L($3N) + \", not \" + $2L($4N))",
                                IllegalStateException.class,
                                nameOf,
                                tag,
                                wanted)
                        .endControlFlow()
                        .build())
                .addMethod(MethodSpec.methodBuilder(nameOf)
                        .addModifiers(PRIVATE, STATIC)
                        .returns(STRING)
                        .addParameter(tag)
                        .addCode(bySwitch("nameOf", STRING, true, field -> Text.literal(field.name()), tag))
                        .build());
    }

    /** A switch on the tag that returns its result, if it has one. Many members make it a switch of switches. */
    private CodeBlock bySwitch(
            String wish,
            TypeName result,
            boolean isStatic,
            Function<Field, CodeBlock> arm,
            ParameterSpec... variables) {
        List<CodeBlock> arms = declaration.fields().stream()
                .map(field -> CodeBlock.of("case $L -> $L;\n", member(field.name()), arm.apply(field)))
                .toList();
        CodeBlock selector = CodeBlock.of("$N", tag);
        if (arms.size() <= Chunks.SIZE) {
            return switchOn(selector, arms, result);
        }
        List<CodeBlock> calls = new ArrayList<>();
        for (List<CodeBlock> part : Chunks.split(arms)) {
            MethodSpec method = MethodSpec.methodBuilder(file.names.method(wish + (calls.size() + 1)))
                    .addModifiers(isStatic ? List.of(PRIVATE, STATIC) : List.of(PRIVATE))
                    .returns(result)
                    .addParameters(List.of(variables))
                    .addCode(switchOn(selector, part, result))
                    .build();
            type.addMethod(method);
            calls.add(CodeBlock.of("case $L -> $L;\n", calls.size(), Chunks.call(method)));
        }
        return switchOn(CodeBlock.of("$N / $L", tag, Chunks.SIZE), calls, result);
    }

    private CodeBlock switchOn(CodeBlock selector, List<CodeBlock> arms, TypeName result) {
        boolean statement = result.equals(TypeName.VOID);
        String unknown = declaration.symbol().qualifiedName() + " has no member with the tag ";
        return CodeBlock.builder()
                .add("$Lswitch ($L) {\n$>", statement ? "" : "return ", selector)
                .add(CodeBlock.join(arms, ""))
                .add("default -> throw new $T($S + $N);\n", file.target.badParcelable, unknown, tag)
                .add("$<}$L\n", statement ? "" : ";")
                .build();
    }
}
