package io.jbinder.aidl.internal.gen;

import static java.util.stream.Collectors.joining;
import static javax.lang.model.element.Modifier.ABSTRACT;
import static javax.lang.model.element.Modifier.DEFAULT;
import static javax.lang.model.element.Modifier.FINAL;
import static javax.lang.model.element.Modifier.PRIVATE;
import static javax.lang.model.element.Modifier.PUBLIC;
import static javax.lang.model.element.Modifier.STATIC;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import io.jbinder.aidl.internal.link.InterfaceVersion;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Method;
import io.jbinder.aidl.model.Symbol.Trait;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Writes the Java interface, with its {@code Default} and {@code Delegator}. */
final class InterfaceGenerator {
    private static final int VERSION_CODE = 0x00ffffff;
    private static final int HASH_CODE = 0x00fffffe;

    private final Declaration declaration;
    private final Context file;
    private final ClassName name;
    private final TypeSpec.Builder type;
    private final Set<String> methodNames = new HashSet<>(Set.of("asInterface"));
    private final Set<String> transactions = new HashSet<>();

    /** Each AIDL method in its plain form, followed by its form by reference if it has one. */
    private final List<Call> calls = new ArrayList<>();
    /** The questions for version and hash. */
    private final List<Call> queries = new ArrayList<>();

    InterfaceGenerator(Declaration declaration, Context file) {
        this.declaration = declaration;
        this.file = file;
        name = file.types.className(declaration.symbol());
        type = TypeSpec.interfaceBuilder(name).addSuperinterface(file.target.iInterface);
    }

    TypeSpec.Builder generate() {
        addConstant(String.class, "DESCRIPTOR", declaration.descriptor(), "The name of the interface on the wire.");
        InterfaceVersion built = file.options.versionOf(declaration.symbol());
        if (built.number() > 0) {
            addConstant(int.class, "VERSION", built.number(), "The version that this code was built from.");
            queries.add(query("getInterfaceVersion", VERSION_CODE, Builtin.INT));
        }
        if (built.hash() != null) {
            addConstant(String.class, "HASH", built.hash(), "The hash of the version that this code was built from.");
            queries.add(query("getInterfaceHash", HASH_CODE, Builtin.STRING));
        }
        Map<String, String> members = file.names.members(declaration);
        for (Declaration.Constant constant : declaration.constants()) {
            type.addField(file.constant(constant, members.getOrDefault(constant.name(), constant.name())));
        }
        addMethods();
        for (Call query : queries) {
            boolean version = query.method.code() == VERSION_CODE;
            type.addMethod(query.signature()
                    .addJavadoc("Asks the service for its $L if it has none.\n", version ? "version; 0" : "hash; empty")
                    .addModifiers(DEFAULT)
                    .addStatement("return $L", version ? "VERSION" : "HASH")
                    .build());
        }
        type.addType(defaultClass());
        type.addType(new StubGenerator(declaration, file, calls, queries).generate());
        if (declaration.symbol().is(Trait.DELEGATOR)) {
            type.addType(delegator());
        }
        return type;
    }

    private void addConstant(Class<?> constantType, String constant, Object value, String doc) {
        type.addField(Text.documented(FieldSpec.builder(constantType, constant, PUBLIC, STATIC, FINAL), doc)
                .initializer(Text.literal(value))
                .build());
    }

    private Call query(String method, int code, Builtin result) {
        methodNames.add(method);
        AidlType resultType = new AidlType.Basic(result, false);
        return new Call(
                new Method(method, "", code, false, resultType, List.of(), List.of()),
                method,
                transaction(method),
                false,
                file);
    }

    private String transaction(String method) {
        return Identifiers.fresh(
                "TRANSACTION_" + method, next -> !file.names.variable(next).equals(next) || !transactions.add(next));
    }

    private void addMethods() {
        if (declaration.symbol().is(Trait.DEFAULT_IMPL)) {
            methodNames.addAll(List.of("getDefaultImpl", "setDefaultImpl"));
        }
        Set<String> clashing = new HashSet<>(methodNames);
        declaration.methods().stream().filter(this::isInherited).forEach(method -> clashing.add(method.name()));
        Map<String, String> names = Identifiers.assign(
                declaration.methods().stream().map(Method::name).toList(), clashing::contains);
        methodNames.addAll(names.values());
        for (Method method : declaration.methods()) {
            String plainName = names.getOrDefault(method.name(), method.name());
            Call plain = new Call(method, plainName, transaction(method.name()), false, file);
            calls.add(plain);
            type.addMethod(Text.documented(plain.signature(), method.doc())
                    .addAnnotations(file.types.enumMark(method.result()))
                    .addModifiers(ABSTRACT)
                    .build());
            if (!file.target.android && method.parameters().stream().anyMatch(Call::isReplaceable)) {
                String heldName = Identifiers.fresh(method.name() + "ByRef", next -> !methodNames.add(next));
                Call held = new Call(method, heldName, plain.transaction, true, file);
                calls.add(held);
                type.addMethod(held.signature()
                        .addJavadoc(
                                "The same call as {@link #$L}, but the service may replace what is in the holders.\n",
                                plainName)
                        .addAnnotations(Text.deprecation(method.doc()))
                        .addModifiers(DEFAULT)
                        .addCode(held.forward(held.invoke("this", plainName, held::valueOf)))
                        .build());
            }
        }
    }

    private boolean isInherited(Method method) {
        String parameters = method.parameters().stream()
                .map(parameter -> Types.is(parameter.type(), Builtin.FILE_DESCRIPTOR)
                        ? Builtin.PARCEL_FILE_DESCRIPTOR.toString()
                        : Types.backing(parameter.type()).toString())
                .collect(joining(","));
        return file.target.stubHas(method.name() + "(" + parameters + ")");
    }

    private TypeSpec defaultClass() {
        TypeSpec.Builder defaults = TypeSpec.classBuilder(file.names.nestedClass(name, "Default"))
                .addJavadoc("Does nothing, and returns zero, false or null.\n")
                .addModifiers(PUBLIC, STATIC)
                .addSuperinterface(name)
                .addMethod(MethodSpec.constructorBuilder().addModifiers(PUBLIC).build());
        for (Call call : calls) {
            AidlType result = call.method.result();
            String nothing = Types.is(result, Builtin.BOOLEAN) ? "false" : Types.isPrimitive(result) ? "0" : "null";
            if (!call.byReference) {
                defaults.addMethod(call.override()
                        .addCode(call.isVoid() ? "" : "return " + nothing + ";\n")
                        .build());
            }
        }
        return defaults.addMethod(ValueClass.override("asBinder", file.target.iBinder)
                        .addStatement("return null")
                        .build())
                .build();
    }

    private TypeSpec delegator() {
        String delegate = file.names.variable("delegate", Set.of());
        TypeSpec.Builder delegator = TypeSpec.classBuilder(file.names.nestedClass(name, "Delegator"))
                .addJavadoc("A service that passes every call on to another.\n")
                .addModifiers(PUBLIC, STATIC)
                .superclass(name.nestedClass("Stub"))
                .addField(name, delegate, PRIVATE, FINAL)
                .addMethod(MethodSpec.constructorBuilder()
                        .addModifiers(PUBLIC)
                        .addParameter(name, delegate)
                        .addStatement("this.$1L = $1L", delegate)
                        .build());
        List<Call> all = new ArrayList<>(calls);
        all.addAll(queries);
        for (Call call : all) {
            // The form by reference is left to its default, so that overriding the plain one catches remote calls too.
            if (!call.byReference) {
                delegator.addMethod(call.override()
                        .addCode(call.forward(call.invoke(CodeBlock.of("this.$L", delegate))))
                        .build());
            }
        }
        return delegator.build();
    }
}
