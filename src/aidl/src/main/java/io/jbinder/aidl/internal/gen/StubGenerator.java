package io.jbinder.aidl.internal.gen;

import static javax.lang.model.element.Modifier.ABSTRACT;
import static javax.lang.model.element.Modifier.FINAL;
import static javax.lang.model.element.Modifier.PRIVATE;
import static javax.lang.model.element.Modifier.PUBLIC;
import static javax.lang.model.element.Modifier.STATIC;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import io.jbinder.aidl.model.Symbol.Trait;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;

/** Writes {@code Stub}, the service's side of an interface. */
final class StubGenerator {
    private final Declaration declaration;
    private final Context file;
    private final List<Call> calls;
    private final List<Call> queries;
    private final ClassName service;
    private final TypeSpec.Builder type;
    private final Permissions permissions;
    private final ParameterSpec code;
    private final ParameterSpec data;
    private final ParameterSpec reply;

    StubGenerator(Declaration declaration, Context file, List<Call> calls, List<Call> queries) {
        this.declaration = declaration;
        this.file = file;
        this.calls = calls;
        this.queries = queries;
        service = file.types.className(declaration.symbol());
        type = TypeSpec.classBuilder("Stub")
                .addJavadoc("The base class of a service.\n")
                .addModifiers(PUBLIC, ABSTRACT, STATIC)
                .superclass(file.target.binder)
                .addSuperinterface(service);
        permissions = new Permissions(file);
        code = variable(TypeName.INT, "code");
        data = variable(file.target.parcel, "data");
        reply = variable(file.target.parcel, "reply");
    }

    private ParameterSpec variable(TypeName variableType, String wish) {
        return ParameterSpec.builder(variableType, file.names.variable(wish, Set.of()))
                .build();
    }

    TypeSpec generate() {
        // The form by reference comes later and wins; unless overridden, it calls the plain one.
        Map<Integer, Call> byCode = new TreeMap<>();
        calls.forEach(call -> byCode.put(call.method.code(), call));
        queries.forEach(call -> byCode.put(call.method.code(), call));
        byCode.forEach((number, call) -> type.addField(FieldSpec.builder(TypeName.INT, call.transaction, STATIC, FINAL)
                .initializer(Text.literal(number))
                .build()));
        permissions.addTo(type, constructor(), calls);
        ClassName proxy = file.names.nestedClass(service.nestedClass("Stub"), "Proxy");
        addAsInterface(proxy);
        if (declaration.symbol().is(Trait.DEFAULT_IMPL)) {
            addDefaultImpl();
        }
        addOnTransact(List.copyOf(byCode.values()));
        return type.addType(new ProxyGenerator(declaration, file).generate(proxy, calls, queries))
                .addMethods(file.takeHelpers())
                .build();
    }

    private MethodSpec constructor() {
        MethodSpec.Builder constructor = MethodSpec.constructorBuilder()
                .addAnnotation(AnnotationSpec.builder(SuppressWarnings.class)
                        .addMember("value", "$S", "this-escape")
                        .build())
                .addModifiers(PUBLIC)
                .addStatement("super.attachInterface(this, DESCRIPTOR)");
        if (declaration.symbol().is(Trait.VINTF)) {
            constructor.addStatement("markVintfStability()");
        }
        return constructor.build();
    }

    private void addAsInterface(ClassName proxy) {
        ParameterSpec binder = variable(file.types.nullable(file.target.iBinder), "binder");
        type.addMethod(MethodSpec.methodBuilder("asInterface")
                        .addJavadoc("Gives the service itself if it is in this process, else a proxy; null for null.\n")
                        .addModifiers(PUBLIC, STATIC)
                        .returns(file.types.nullable(service))
                        .addParameter(binder)
                        .beginControlFlow("if ($N == null)", binder)
                        .addStatement("return null")
                        .endControlFlow()
                        .addStatement(
                                "return $1N.queryLocalInterface(DESCRIPTOR) instanceof $2T $3N ? $3N : new $4T($1N)",
                                binder,
                                service,
                                variable(service, "local"),
                                proxy)
                        .build())
                .addMethod(ValueClass.override("asBinder", file.target.iBinder)
                        .addStatement("return this")
                        .build());
    }

    private void addDefaultImpl() {
        TypeName holder = ParameterizedTypeName.get(ClassName.get(AtomicReference.class), file.types.nullable(service));
        FieldSpec field = FieldSpec.builder(holder, file.names.variable("defaultImpl"), PRIVATE, STATIC, FINAL)
                .initializer("new $T<>()", AtomicReference.class)
                .build();
        ParameterSpec impl = variable(file.types.nullable(service), "impl");
        type.addField(field)
                .addMethod(MethodSpec.methodBuilder("setDefaultImpl")
                        .addJavadoc("Sets, once, what proxies call for a method that their service does not have.\n")
                        .addModifiers(PUBLIC, STATIC)
                        .returns(TypeName.BOOLEAN)
                        .addParameter(impl)
                        .beginControlFlow("if (!$N.compareAndSet(null, $N))", field, impl)
                        .addStatement("throw new $T($S)", IllegalStateException.class, "setDefaultImpl() called twice")
                        .endControlFlow()
                        .addStatement("return $N != null", impl)
                        .build())
                .addMethod(MethodSpec.methodBuilder("getDefaultImpl")
                        .addModifiers(PUBLIC, STATIC)
                        .returns(impl.type())
                        .addStatement("return $N.get()", field)
                        .build());
    }

    private void addOnTransact(List<Call> served) {
        ParameterSpec flags = variable(TypeName.INT, "flags");
        CodeBlock unknown = CodeBlock.of("super.onTransact($N, $N, $N, $N)", code, data, reply, flags);
        CodeBlock binder = file.owner(file.target.iBinder);
        MethodSpec.Builder onTransact = ValueClass.override("onTransact", TypeName.BOOLEAN)
                .addParameters(List.of(code, data, reply, flags))
                .addException(file.target.remoteException)
                .beginControlFlow(
                        "if ($1N >= $2L.FIRST_CALL_TRANSACTION && $1N <= $2L.LAST_CALL_TRANSACTION)", code, binder)
                .addStatement("$N.enforceInterface(DESCRIPTOR)", data)
                .endControlFlow();
        MethodSpec.Builder getName =
                ValueClass.override("getTransactionName", nameType()).addParameter(code);
        if (served.size() <= Chunks.SIZE) {
            addIfOurs(type, getName.addCode(names(served)));
            type.addMethod(onTransact.addCode(dispatch(served, "", unknown)).build());
            served.forEach(call -> type.addMethod(handler(call, false)));
            return;
        }
        // Classes of their own, since one constant pool cannot name thousands of handlers.
        List<List<Call>> parts = Chunks.split(served);
        for (int i = 0; i < parts.size(); i++) {
            List<Call> part = parts.get(i);
            TypeSpec handlers = handlers(part, i + 1);
            onTransact
                    .beginControlFlow("if ($N <= $L)", code, part.get(part.size() - 1).transaction)
                    .addStatement("return $N.dispatch(this, $N, $N, $N) || $L", handlers, code, data, reply, unknown)
                    .endControlFlow();
            getName.beginControlFlow("if ($N <= $L)", code, part.get(part.size() - 1).transaction)
                    .addStatement("return $N.nameOf($N)", handlers, code)
                    .endControlFlow();
            type.addType(handlers);
        }
        addIfOurs(type, getName.addStatement("return null"));
        type.addMethod(onTransact.addStatement("return $L", unknown).build());
    }

    private TypeSpec handlers(List<Call> part, int number) {
        ParameterSpec target = variable(service, "service");
        MethodSpec.Builder nameOf = MethodSpec.methodBuilder("nameOf")
                .addModifiers(STATIC)
                .returns(nameType())
                .addParameter(code)
                .addCode(names(part));
        ClassName name = file.names.nestedClass(service, file.names.variable("Handlers" + number));
        return addIfOurs(TypeSpec.classBuilder(name), nameOf)
                .addModifiers(PRIVATE, STATIC, FINAL)
                .addMethod(MethodSpec.methodBuilder("dispatch")
                        .addModifiers(STATIC)
                        .returns(TypeName.BOOLEAN)
                        .addParameters(List.of(target, code, data, reply))
                        .addException(file.target.remoteException)
                        .addCode(dispatch(part, target.name() + ", ", CodeBlock.of("false")))
                        .build())
                .addMethods(part.stream().map(call -> handler(call, true)).toList())
                .build();
    }

    /** Android's SDK hides getTransactionName. */
    private TypeSpec.Builder addIfOurs(TypeSpec.Builder owner, MethodSpec.Builder method) {
        return file.target.android ? owner : owner.addMethod(method.build());
    }

    private TypeName nameType() {
        return file.types.nullable(ClassName.get(String.class));
    }

    private CodeBlock names(List<Call> served) {
        CodeBlock.Builder body = CodeBlock.builder();
        if (served.isEmpty()) {
            return body.addStatement("return null").build();
        }
        body.add("return switch ($N) {\n", code).indent();
        served.forEach(call -> body.addStatement("case $L -> $S", call.transaction, call.method.name()));
        return body.addStatement("default -> null").unindent().add("};\n").build();
    }

    private CodeBlock dispatch(List<Call> served, String firstArgument, CodeBlock unknown) {
        CodeBlock.Builder body = CodeBlock.builder();
        if (served.isEmpty()) {
            return body.addStatement("return $L", unknown).build();
        }
        body.beginControlFlow("switch ($N)", code);
        for (Call call : served) {
            body.addStatement(
                    "case $L -> $L($L$N, $N)", call.transaction, handlerName(call), firstArgument, data, reply);
        }
        return body.beginControlFlow("default ->")
                .addStatement("return $L", unknown)
                .endControlFlow()
                .endControlFlow()
                .addStatement("return true")
                .build();
    }

    private static String handlerName(Call call) {
        return "serve" + call.transaction.substring("TRANSACTION".length());
    }

    private MethodSpec handler(Call call, boolean isStatic) {
        String request = call.local("data");
        String answer = call.local("reply");
        String target = isStatic ? call.local("service") : "this";
        MethodSpec.Builder handler = MethodSpec.methodBuilder(handlerName(call)).addModifiers(PRIVATE);
        if (isStatic) {
            handler.addModifiers(STATIC).addParameter(service, target);
        }
        handler.addParameter(file.target.parcel, request)
                .addParameter(file.target.parcel, answer)
                .addException(file.target.remoteException);
        handler.addCode(permissions.beforeServing(call));
        CodeBlock owner = CodeBlock.of("$L.getClass()", target);
        readArguments(call, request, new Codec(file, request, owner), handler);

        String result = call.local("result");
        CodeBlock invoke = call.invoke(target);
        if (call.isVoid()) {
            handler.addStatement(invoke);
        } else {
            handler.addStatement("$T $L = $L", file.types.plain(call.method.result()), result, invoke);
        }
        if (!call.method.oneway()) {
            Codec codec = new Codec(file, answer, owner);
            CodeBlock flags = CodeBlock.of("$L.PARCELABLE_WRITE_RETURN_VALUE", file.owner(file.target.parcelable));
            handler.addStatement("$L.writeNoException()", answer);
            if (!call.isVoid()) {
                handler.addStatement(codec.write(call.method.result(), CodeBlock.of("$L", result), flags));
            }
            for (Parameter parameter : call.method.parameters()) {
                if (parameter.direction() != Direction.IN) {
                    handler.addStatement(codec.write(parameter.type(), call.valueOf(parameter), flags));
                }
            }
        }
        return handler.build();
    }

    private void readArguments(Call call, String request, Codec codec, MethodSpec.Builder handler) {
        boolean guarded = call.carriesDescriptors(Direction.OUT);
        CodeBlock.Builder reads = CodeBlock.builder();
        List<CodeBlock> checks = new ArrayList<>();
        for (Parameter parameter : call.method.parameters()) {
            AidlType parameterType = parameter.type();
            boolean sent = parameter.direction() != Direction.OUT;
            TypeName javaType = file.types.plain(parameterType);
            CodeBlock value = sent ? codec.read(parameterType) : codec.blank(parameterType);
            if (call.isHeld(parameter)) {
                javaType = ParameterizedTypeName.get(ClassName.get(AtomicReference.class), javaType);
                value = CodeBlock.of("new $T<>($L)", AtomicReference.class, value);
            } else if (call.isView(parameter)) {
                javaType = file.target.byteView;
                value = CodeBlock.of("$L.readByteView()", request);
            }
            if (guarded) {
                handler.addStatement("$T $L", javaType, call.nameOf(parameter));
                reads.addStatement("$L = $L", call.nameOf(parameter), value);
            } else {
                reads.addStatement("$T $L = $L", javaType, call.nameOf(parameter), value);
            }
            if (file.options.nullChecks()
                    && !parameterType.nullable()
                    && !Types.isPrimitive(parameterType)
                    && (sent || Call.isReplaceable(parameter))) {
                Helper check =
                        sent && hasRequiredElements(parameterType) ? Helper.REQUIRE_ELEMENTS : Helper.REQUIRE_ARGUMENT;
                checks.add(CodeBlock.of("$L($L, $S)", file.helper(check), call.valueOf(parameter), parameter.name()));
            }
        }
        // The stubs of apps let more data pass, and their callers and hand-written parcelables count on it.
        if (!call.method.parameters().isEmpty() && !file.target.android) {
            reads.addStatement("$L.enforceNoDataAvail()", request);
        }
        checks.forEach(reads::addStatement);
        handler.addCode(guarded ? call.closingOnFailure(request, reads.build()) : reads.build());
    }

    private static boolean hasRequiredElements(AidlType type) {
        return (type instanceof AidlType.ArrayOf || type instanceof AidlType.ListOf)
                && Types.parts(type).stream().anyMatch(element -> !element.nullable() && !Types.isPrimitive(element));
    }
}
