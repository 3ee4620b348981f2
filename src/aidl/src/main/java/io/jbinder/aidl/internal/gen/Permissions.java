package io.jbinder.aidl.internal.gen;

import static javax.lang.model.element.Modifier.PRIVATE;
import static javax.lang.model.element.Modifier.PROTECTED;
import static javax.lang.model.element.Modifier.STATIC;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import io.jbinder.aidl.model.AidlType;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/**
 * Writes what {@code @EnforcePermission} adds to a stub. jbinder's stub checks by itself. Android's has a method {@code
 * NAME_enforcePermission()} for the service to call.
 */
final class Permissions {
    private static final ClassName SOURCE = ClassName.get("android.content", "AttributionSource");

    private final Context file;

    Permissions(Context file) {
        this.file = file;
    }

    CodeBlock beforeServing(Call call) {
        CodeBlock.Builder checks = CodeBlock.builder();
        if (!file.target.android) {
            call.method.permissions().forEach(choices -> checks.add(askController(choices)));
        }
        return checks.build();
    }

    private CodeBlock askController(List<String> choices) {
        CodeBlock controller = file.owner(file.target.named("PermissionController"));
        CodeBlock.Builder check = CodeBlock.builder();
        if (choices.size() == 1) {
            return check.addStatement("$L.enforceCallingPermission($L)", controller, Text.literal(choices.get(0)))
                    .build();
        }
        CodeBlock lacksAll = choices.stream()
                .map(name -> CodeBlock.of("!$L.checkCallingPermission($L)", controller, Text.literal(name)))
                .collect(CodeBlock.joining("$W&& "));
        return check.beginControlFlow("if ($L)", lacksAll)
                .addStatement(
                        "throw new $T($L)",
                        SecurityException.class,
                        Text.literal("Access denied, requires any of " + choices))
                .endControlFlow()
                .build();
    }

    /** Adds the constructor, and for Android the members that go with permissions. */
    void addTo(TypeSpec.Builder stub, MethodSpec constructor, List<Call> calls) {
        stub.addMethod(constructor);
        List<Call> guarded = calls.stream()
                .filter(call -> !call.method.permissions().isEmpty())
                .toList();
        if (!file.target.android || guarded.isEmpty()) {
            return;
        }
        String enforcer = file.names.variable("enforcer");
        if (file.target.hasEnforcer) {
            ClassName type = file.target.named("PermissionEnforcer");
            stub.addField(file.types.nullable(type), enforcer, PRIVATE)
                    .addMethod(constructor.toBuilder()
                            .addJavadoc("Has permissions checked by the enforcer, and not by the permission service.\n")
                            .addParameter(type, enforcer)
                            .beginControlFlow("if ($L == null)", enforcer)
                            .addStatement("throw new $T($S)", IllegalArgumentException.class, "The enforcer is null")
                            .endControlFlow()
                            .addStatement("this.$1L = $1L", enforcer)
                            .build());
        }
        MethodSpec askService = askService();
        guarded.forEach(call -> stub.addMethod(check(call, enforcer, askService)));
        stub.addMethod(askService);
    }

    private MethodSpec check(Call call, String enforcer, MethodSpec askService) {
        MethodSpec.Builder check = MethodSpec.methodBuilder(
                        file.names.method(call.method.name() + "_enforcePermission"))
                .addJavadoc("Throws unless the caller may use {@link #$L}. The service must call it.\n", call.name)
                .addModifiers(PROTECTED)
                .addException(SecurityException.class);
        CodeBlock caller = CodeBlock.of("$1L.getCallingPid(), $1L.getCallingUid()", file.owner(file.target.binder));
        if (call.method.parameters().stream().anyMatch(parameter -> isSource(parameter.type()))) {
            String source = file.names.variable("source", Set.of());
            check.addParameter(SOURCE, source);
            caller = CodeBlock.of("$L", source);
        }
        List<List<String>> demands = call.method.permissions();
        if (file.target.hasEnforcer) {
            check.beginControlFlow("if (this.$L != null)", enforcer);
            for (List<String> choices : demands) {
                CodeBlock start = choices.size() == 1
                        ? CodeBlock.of("enforcePermission($L", literals(choices))
                        : CodeBlock.of("enforcePermissionAnyOf(new $T[] {$L}", String.class, literals(choices));
                check.addStatement("this.$L.$L, $L)", enforcer, start, caller);
            }
            check.addStatement("return").endControlFlow();
        }
        demands.forEach(choices -> check.addStatement("$N($L)", askService, literals(choices)));
        return check.build();
    }

    private static boolean isSource(AidlType type) {
        return type instanceof AidlType.Named named
                && named.symbol().qualifiedName().equals(SOURCE.canonicalName());
    }

    private static CodeBlock literals(List<String> names) {
        return names.stream().map(Text::literal).collect(CodeBlock.joining(",$W"));
    }

    /** Android's stub would take an enforcer from the app's main thread, which a plain JVM does not have. */
    private MethodSpec askService() {
        ClassName controller = file.target.named("IPermissionController");
        return MethodSpec.methodBuilder(file.names.method("requireAnyPermission"))
                .addModifiers(PRIVATE, STATIC)
                .addParameter(String[].class, "names")
                .varargs()
                .addCode(
                        """
                        $1T denial = "Access denied, requires any of " + $2L.toString(names);
                        $3T controller = $4L.Stub.asInterface($5L.checkService("permission"));
                        if (controller == null) {
                        $>throw new $6T(denial + ": there is no 'permission' service to ask");
                        $<}
                        try {
                        $>for ($1T name : names) {
                        $>if (controller.checkPermission(name, $7L.getCallingPid(), $7L.getCallingUid())) {
                        $>return;
                        $<}
                        $<}
                        $<} catch ($8T e) {
                        $>throw new $6T(denial + ": the 'permission' service did not answer", e);
                        $<}
                        throw new $6T(denial);
                        """,
                        String.class,
                        file.owner(Arrays.class),
                        controller,
                        file.owner(controller),
                        file.owner(file.target.named("ServiceManager")),
                        SecurityException.class,
                        file.owner(file.target.binder),
                        file.target.remoteException)
                .build();
    }
}
