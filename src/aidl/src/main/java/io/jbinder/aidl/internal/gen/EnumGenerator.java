package io.jbinder.aidl.internal.gen;

import static javax.lang.model.element.Modifier.PRIVATE;
import static javax.lang.model.element.Modifier.PUBLIC;
import static javax.lang.model.element.Modifier.STATIC;

import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Declaration.Constant;
import io.jbinder.aidl.model.Symbol;
import java.util.List;
import java.util.StringJoiner;

/** An enum is a set of numbers, as on Android, so that a value that only a newer peer knows passes through. */
final class EnumGenerator {
    private EnumGenerator() {}

    static TypeSpec.Builder generate(Declaration declaration, Context file) {
        TypeSpec.Builder type = TypeSpec.annotationBuilder(Identifiers.className(declaration.symbol(), file.target));
        for (Constant member : declaration.constants()) {
            type.addField(file.constant(member, Identifiers.enumerator(member.name())));
        }
        if (declaration.symbol().is(Symbol.Trait.TO_STRING)) {
            type.addType(names(declaration, file));
        }
        return type;
    }

    /** It uses no static member of any class, because a member of the enum may be called String. */
    private static TypeSpec names(Declaration declaration, Context file) {
        TypeName number = file.types.plain(declaration.constants().get(0).type());
        TypeSpec.Builder names = TypeSpec.interfaceBuilder("$")
                .addJavadoc("Turns values into the names of their members.\n")
                .addModifiers(PUBLIC, STATIC);
        List<List<Constant>> parts = Chunks.split(declaration.constants());
        for (int i = 0; i < parts.size(); i++) {
            MethodSpec.Builder method = MethodSpec.methodBuilder("toString" + (i == 0 ? "" : i))
                    .addModifiers(i == 0 ? PUBLIC : PRIVATE, STATIC)
                    .addParameter(number, "value")
                    .returns(String.class);
            for (Constant member : parts.get(i)) {
                method.addStatement("if (value == $L) return $S", Text.literal(member.value()), member.name());
            }
            boolean last = i == parts.size() - 1;
            names.addMethod(method.addStatement(last ? "return \"\" + value" : "return toString" + (i + 1) + "(value)")
                    .build());
        }
        return names.addMethod(MethodSpec.methodBuilder("arrayToString")
                        .addModifiers(PUBLIC, STATIC)
                        .addParameter(file.types.nullable(TypeName.get(Object.class)), "array")
                        .returns(String.class)
                        .addCode("""
                                if (array == null) return "null";
                                $1T text = new $1T(", ", "[", "]");
                                if (array instanceof $2T[] values) {
                                $>for ($2T value : values) text.add(toString(value));
                                $<} else {
                                $>for ($3T row : ($3T[]) array) text.add(arrayToString(row));
                                $<}
                                return text.toString();
                                """, StringJoiner.class, number, Object.class)
                        .build())
                .build();
    }
}
