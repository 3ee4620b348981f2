package io.jbinder.aidl.internal.gen;

import static javax.lang.model.element.Modifier.FINAL;
import static javax.lang.model.element.Modifier.PRIVATE;
import static javax.lang.model.element.Modifier.PUBLIC;
import static javax.lang.model.element.Modifier.STATIC;
import static javax.lang.model.element.Modifier.VOLATILE;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.aidl.model.Symbol.Trait;
import java.util.ArrayList;
import java.util.List;

/** Writes {@code Stub.Proxy}, the caller's side of an interface. */
final class ProxyGenerator {
    private static final CodeBlock OWNER = CodeBlock.of("this.getClass()");

    private final Symbol symbol;
    private final Context file;
    private final String remote;

    ProxyGenerator(Declaration declaration, Context file) {
        this.symbol = declaration.symbol();
        this.file = file;
        // Some apps reach the field by reflection.
        remote = file.names.variable(file.target.android ? "mRemote" : "remote");
    }

    TypeSpec generate(ClassName name, List<Call> calls, List<Call> queries) {
        TypeSpec.Builder type = TypeSpec.classBuilder(name)
                .addModifiers(PRIVATE, STATIC, FINAL)
                .addSuperinterface(file.types.className(symbol))
                .addField(file.target.iBinder, remote, PRIVATE, FINAL)
                .addMethod(MethodSpec.constructorBuilder()
                        .addParameter(file.target.iBinder, remote)
                        .addStatement("this.$1L = $1L", remote)
                        .build())
                .addMethod(ValueClass.override("asBinder", file.target.iBinder)
                        .addStatement("return $L", remote)
                        .build());
        if (file.target.android) {
            type.addMethod(MethodSpec.methodBuilder("getInterfaceDescriptor")
                    .addModifiers(PUBLIC)
                    .returns(String.class)
                    .addStatement("return DESCRIPTOR")
                    .build());
        }
        calls.forEach(call -> type.addMethod(method(call)));
        queries.forEach(query -> addQuery(query, type));
        return type.build();
    }

    /** Opens the try block and writes the request. */
    private void send(Call call, String data, String reply, MethodSpec.Builder method) {
        CodeBlock parcel = file.owner(file.target.parcel);
        CodeBlock request = CodeBlock.of("$T $L = $L.obtain($L)", file.target.parcel, data, parcel, remote);
        if (file.target.android) {
            parcels(call, data, reply)
                    .forEach(name -> method.addStatement("$T $L = $L.obtain()", file.target.parcel, name, parcel));
            method.beginControlFlow("try");
        } else if (call.method.oneway()) {
            method.beginControlFlow("try ($L)", request);
        } else {
            method.beginControlFlow("try ($L; $T $L = $L.obtain())", request, file.target.parcel, reply, parcel);
        }
        if (symbol.is(Trait.SENSITIVE)) {
            method.addStatement("$L.markSensitive()", data);
        }
        if (file.target.android) {
            method.addStatement("$L.writeInterfaceToken(DESCRIPTOR)", data);
        } else {
            method.addStatement("$L.writeInterfaceToken(DESCRIPTOR, $S)", data, call.method.name());
        }
        Codec codec = new Codec(file, data, OWNER);
        for (Parameter parameter : call.method.parameters()) {
            CodeBlock value = call.valueOf(parameter);
            if (call.isView(parameter)) {
                method.addStatement("$L.writeByteView($L)", data, value);
            } else if (parameter.direction() != Direction.OUT) {
                method.addStatement(codec.write(parameter.type(), value, CodeBlock.of("0")));
            } else if (parameter.type() instanceof AidlType.ArrayOf array && !array.isFixed()) {
                method.addStatement("$1L.writeInt($2L == null ? -1 : $2L.length)", data, value);
            }
        }
    }

    /** Ends the try block. Android's parcels are not AutoCloseable. */
    private MethodSpec.Builder release(Call call, String data, String reply, MethodSpec.Builder method) {
        if (file.target.android) {
            method.nextControlFlow("finally");
            parcels(call, data, reply).forEach(name -> method.addStatement("$L.recycle()", name));
        }
        return method.endControlFlow();
    }

    private static List<String> parcels(Call call, String data, String reply) {
        return call.method.oneway() ? List.of(data) : List.of(data, reply);
    }

    private CodeBlock transact(Call call, String data, String reply) {
        List<CodeBlock> flags = new ArrayList<>();
        if (call.method.oneway()) {
            flags.add(CodeBlock.of("$L.FLAG_ONEWAY", file.owner(file.target.iBinder)));
        }
        if (symbol.is(Trait.SENSITIVE)) {
            flags.add(CodeBlock.of("$L.FLAG_CLEAR_BUF", file.owner(file.target.iBinder)));
        }
        return CodeBlock.of(
                "$L.transact($L, $L, $L, $L)",
                remote,
                call.transaction,
                data,
                call.method.oneway() ? "null" : reply,
                flags.isEmpty() ? "0" : CodeBlock.join(flags, " | "));
    }

    private MethodSpec method(Call call) {
        String data = call.local("data");
        String reply = call.local("reply");
        MethodSpec.Builder method = call.override();
        send(call, data, reply, method);
        // Android's Java minds an unknown method only in a versioned interface. Otherwise it reads the empty reply.
        boolean refuses = !file.target.android || file.options.versionOf(symbol).number() > 0;
        if (call.method.oneway() || !(refuses || symbol.is(Trait.DEFAULT_IMPL))) {
            method.addStatement(transact(call, data, reply));
        } else {
            method.beginControlFlow("if (!$L)", transact(call, data, reply));
            addFallback(call, method);
            if (refuses) {
                method.addStatement("throw $L($S)", file.helper(Helper.UNIMPLEMENTED), call.method.name());
            }
            method.endControlFlow();
        }
        if (!call.method.oneway()) {
            method.addStatement("$L.readException()", reply);
            CodeBlock reads = receive(call, new Codec(file, reply, OWNER));
            boolean guarded =
                    ValueClass.mayHoldDescriptors(call.method.result()) || call.carriesDescriptors(Direction.IN);
            method.addCode(guarded ? call.closingOnFailure(reply, reads) : reads);
        }
        return release(call, data, reply, method).build();
    }

    private void addFallback(Call call, MethodSpec.Builder method) {
        if (symbol.is(Trait.DEFAULT_IMPL)) {
            CodeBlock fallback = CodeBlock.of("$L.Stub.getDefaultImpl()", file.owner(symbol));
            method.beginControlFlow("if ($L != null)", fallback)
                    .addCode(call.forward(call.invoke(fallback)))
                    .addCode(call.isVoid() ? "return;\n" : "")
                    .endControlFlow();
        }
    }

    private CodeBlock receive(Call call, Codec codec) {
        CodeBlock.Builder reads = CodeBlock.builder();
        AidlType resultType = call.method.result();
        List<Parameter> returned = call.method.parameters().stream()
                .filter(parameter -> parameter.direction() != Direction.IN)
                .toList();
        String result = call.local("result");
        if (!call.isVoid() && returned.isEmpty()) {
            return reads.addStatement("return $L", codec.read(resultType)).build();
        } else if (!call.isVoid()) {
            reads.addStatement("$T $L = $L", file.types.plain(resultType), result, codec.read(resultType));
        }
        for (Parameter parameter : returned) {
            if (call.isHeld(parameter)) {
                reads.addStatement("$L.set($L)", call.nameOf(parameter), codec.read(parameter.type()));
            } else {
                reads.add(codec.readInto(parameter.type(), call.valueOf(parameter)));
            }
        }
        if (!call.isVoid()) {
            reads.addStatement("return $L", result);
        }
        return reads.build();
    }

    /** A service's version and hash cannot change, so they are asked for once. */
    private void addQuery(Call query, TypeSpec.Builder type) {
        AidlType result = query.method.result();
        boolean version = Types.isPrimitive(result);
        String cache = file.names.variable(version ? "version" : "hash");
        TypeName cacheType = file.types.nullable(file.types.plain(result).box());
        String data = query.local("data");
        String reply = query.local("reply");
        MethodSpec.Builder method = query.override().beginControlFlow("if ($L == null)", cache);
        send(query, data, reply, method);
        method.beginControlFlow("if ($L)", transact(query, data, reply))
                .addStatement("$L.readException()", reply)
                .addStatement("$L = $L", cache, new Codec(file, reply, OWNER).read(result))
                .nextControlFlow("else")
                .addStatement("$L = $L", cache, version ? "0" : "\"\"")
                .endControlFlow();
        release(query, data, reply, method).endControlFlow().addStatement("return $L", cache);
        type.addField(cacheType, cache, PRIVATE, VOLATILE).addMethod(method.build());
    }
}
