package io.jbinder.aidl.internal.gen;

import static javax.lang.model.element.Modifier.PUBLIC;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Method;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/**
 * One Java form of an AIDL method.
 *
 * <p>C++ and Rust can give an out array another length, or make a nullable out value null, and their callers count on
 * it. Java cannot do that to an argument, so such a method has a second form, "by reference", with holders.
 * Code for Android's API has none, since Android's own has none.
 */
final class Call {
    final Method method;
    final String name;
    final String transaction;
    final boolean byReference;
    private final Context file;
    private final Map<String, String> parameterNames;
    private final Set<String> inScope;

    Call(Method method, String name, String transaction, boolean byReference, Context file) {
        this.method = method;
        this.name = name;
        this.transaction = transaction;
        this.byReference = byReference;
        this.file = file;
        parameterNames = file.names.parameters(method);
        inScope = new HashSet<>(parameterNames.values());
    }

    static boolean isReplaceable(Parameter parameter) {
        AidlType type = parameter.type();
        return parameter.direction() != Direction.IN
                && (type.nullable()
                        || Types.is(type, Builtin.PARCEL_FILE_DESCRIPTOR)
                        || (type instanceof AidlType.ArrayOf array && !array.isFixed()));
    }

    boolean isHeld(Parameter parameter) {
        return byReference && isReplaceable(parameter);
    }

    /** Whether the argument is a {@code ByteView} in place of a {@code byte[]}. */
    boolean isView(Parameter parameter) {
        return file.options.views()
                && parameter.direction() == Direction.IN
                && parameter.type() instanceof AidlType.ArrayOf array
                && !array.isFixed()
                && Types.is(array.element(), Builtin.BYTE);
    }

    boolean isVoid() {
        return Types.is(method.result(), Builtin.VOID);
    }

    String nameOf(Parameter parameter) {
        return parameterNames.getOrDefault(parameter.name(), parameter.name());
    }

    /** A name for a local variable next to the parameters. */
    String local(String wish) {
        return file.names.variable(wish, inScope);
    }

    /** The argument's value, which may be in a holder. */
    CodeBlock valueOf(Parameter parameter) {
        return CodeBlock.of(isHeld(parameter) ? "$L.get()" : "$L", nameOf(parameter));
    }

    /** Wraps statements that read from a parcel, so that a failure among them leaves no descriptor open. */
    CodeBlock closingOnFailure(String parcel, CodeBlock reads) {
        String failure = local("failure");
        return CodeBlock.builder()
                .beginControlFlow("try")
                .add(reads)
                .nextControlFlow("catch ($T | $T $L)", RuntimeException.class, Error.class, failure)
                .addStatement(
                        file.target.android
                                ? CodeBlock.of("$L($L)", file.helper(Helper.CLOSE_READ_DESCRIPTORS), parcel)
                                : CodeBlock.of("$L.closeReadDescriptors()", parcel))
                .addStatement("throw $L", failure)
                .endControlFlow()
                .build();
    }

    /** Whether an argument may bring descriptors, unless its direction is {@code absent}. */
    boolean carriesDescriptors(Direction absent) {
        return method.parameters().stream()
                .anyMatch(parameter ->
                        parameter.direction() != absent && ValueClass.mayHoldDescriptors(parameter.type()));
    }

    MethodSpec.Builder signature() {
        MethodSpec.Builder spec = MethodSpec.methodBuilder(name)
                .addModifiers(PUBLIC)
                .returns(file.types.declared(method.result()))
                .addException(file.target.remoteException);
        for (Parameter parameter : method.parameters()) {
            if (isHeld(parameter)) {
                ClassName holder = ClassName.get(AtomicReference.class);
                spec.addParameter(
                        ParameterizedTypeName.get(holder, file.types.declared(parameter.type())), nameOf(parameter));
            } else if (isView(parameter)) {
                ClassName view = file.target.byteView;
                spec.addParameter(parameter.type().nullable() ? file.types.nullable(view) : view, nameOf(parameter));
            } else {
                spec.addParameter(file.types.parameter(parameter.type(), nameOf(parameter)));
            }
        }
        return spec;
    }

    MethodSpec.Builder override() {
        return signature().addAnnotation(Override.class).addAnnotations(Text.deprecation(method.doc()));
    }

    /** A call of this form with the variables of the parameters. */
    CodeBlock invoke(Object target) {
        return invoke(target, name, parameter -> CodeBlock.of("$L", nameOf(parameter)));
    }

    CodeBlock invoke(Object target, String methodName, Function<Parameter, CodeBlock> argument) {
        return CodeBlock.of(
                "$L.$L($L)",
                target,
                methodName,
                method.parameters().stream().map(argument).collect(CodeBlock.joining(",$W")));
    }

    /** A statement that makes the call and returns its result, if it has one. */
    CodeBlock forward(CodeBlock call) {
        return CodeBlock.builder()
                .addStatement(isVoid() ? "$L" : "return $L", call)
                .build();
    }
}
