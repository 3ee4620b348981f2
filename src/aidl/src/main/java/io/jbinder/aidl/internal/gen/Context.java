package io.jbinder.aidl.internal.gen;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Declaration.Constant;
import io.jbinder.aidl.model.Symbol;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.lang.model.element.Modifier;

/** What the generators of the types in one Java file share. */
final class Context {
    final Options options;
    final Target target;
    final Namespace names;
    final Types types;
    private final Set<Helper> helpers = EnumSet.noneOf(Helper.class);

    Context(Declaration topLevel, Options options) {
        this.options = options;
        target = options.target();
        names = new Namespace(topLevel, options);
        types = new Types(options);
    }

    /** The name to call a helper by. The class that is being written gets the helper. */
    String helper(Helper helper) {
        helpers.add(helper);
        return names.method(helper.wish);
    }

    /** The helpers that were asked for since the last call. */
    Iterable<MethodSpec> takeHelpers() {
        Map<Helper, MethodSpec> defined = new EnumMap<>(Helper.class);
        // Defining one may call for another.
        while (defined.size() < helpers.size()) {
            List.copyOf(helpers).forEach(helper -> defined.computeIfAbsent(helper, next -> next.define(this)));
        }
        helpers.clear();
        return defined.values();
    }

    CodeBlock owner(ClassName type) {
        return names.owner(type);
    }

    CodeBlock owner(Class<?> type) {
        return owner(ClassName.get(type));
    }

    CodeBlock owner(Symbol type) {
        return owner(types.className(type));
    }

    FieldSpec constant(Constant constant, String name) {
        return Text.documented(FieldSpec.builder(types.plain(constant.type()), name), constant.doc())
                .addModifiers(Modifier.PUBLIC, Modifier.STATIC, Modifier.FINAL)
                .initializer(
                        constant.value() instanceof Byte number
                                ? Text.literal(number.intValue())
                                : Text.literal(constant.value()))
                .build();
    }

    /** An expression for a field's default. */
    CodeBlock value(AidlType type, Object value) {
        return type instanceof AidlType.ArrayOf
                ? CodeBlock.of("new $T $L", types.erased(type), element(type, value))
                : element(type, value);
    }

    private CodeBlock element(AidlType type, Object value) {
        if (type instanceof AidlType.ArrayOf array && value instanceof List<?> elements) {
            return elements.stream()
                    .map(element -> element(array.element(), element))
                    .collect(CodeBlock.joining(",$W", "{", "}"));
        } else if (type instanceof AidlType.Named named && value instanceof Constant member) {
            if (!Text.deprecation(member.doc()).isEmpty()) {
                types.warnings.add("deprecation");
            }
            return CodeBlock.of("$L.$L", owner(named.symbol()), Identifiers.enumerator(member.name()));
        }
        return Text.literal(value);
    }

    /** An expression that {@code StringBuilder.append} turns into the text of a value. */
    CodeBlock show(AidlType type, CodeBlock value) {
        boolean array = type instanceof AidlType.ArrayOf;
        if (Types.base(type) instanceof AidlType.Named named
                && named.symbol().kind() == Symbol.Kind.ENUM
                && named.symbol().is(Symbol.Trait.TO_STRING)) {
            return CodeBlock.of("$L.$$.$L($L)", owner(named.symbol()), array ? "arrayToString" : "toString", value);
        } else if (type instanceof AidlType.ArrayOf outer) {
            String method = outer.element() instanceof AidlType.ArrayOf ? "deepToString" : "toString";
            return CodeBlock.of("$L.$L($L)", owner(Arrays.class), method, value);
        }
        return value;
    }
}
