package io.jbinder.aidl.internal.link;

import static io.jbinder.aidl.internal.syntax.Problems.quote;

import io.jbinder.aidl.internal.syntax.Comments;
import io.jbinder.aidl.internal.syntax.Problems;
import io.jbinder.aidl.internal.syntax.Syntax.Annotation;
import io.jbinder.aidl.internal.syntax.Syntax.Argument;
import io.jbinder.aidl.internal.syntax.Syntax.Name;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.aidl.model.Symbol.Kind;
import io.jbinder.aidl.model.Symbol.Trait;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Checks annotations and reads those that have an effect. */
final class Annotations {
    /** The first five are named after {@link Kind}. */
    enum Target {
        INTERFACE,
        PARCELABLE,
        UNION,
        ENUM,
        UNSTRUCTURED,
        METHOD,
        VARIABLE
    }

    /** Null parameters: it means nothing to Java, so whatever a later Android allows is fine. */
    private record Schema(Set<Target> targets, @Nullable Map<String, AidlType> parameters) {}

    private static final AidlType BOOLEAN = new AidlType.Basic(Builtin.BOOLEAN, false);
    private static final AidlType STRING = new AidlType.Basic(Builtin.STRING, false);
    private static final AidlType STRINGS = new AidlType.ArrayOf(STRING, AidlType.ArrayOf.DYNAMIC, false);
    private static final Map<String, Schema> SCHEMAS = new TreeMap<>();
    private static final Map<String, Trait> MARKERS = Map.of(
            "VintfStability", Trait.VINTF,
            "SensitiveData", Trait.SENSITIVE,
            "JavaOnlyImmutable", Trait.IMMUTABLE,
            "JavaDefault", Trait.DEFAULT_IMPL,
            "JavaDelegator", Trait.DELEGATOR);

    static {
        Set<Target> interfaces = EnumSet.of(Target.INTERFACE);
        Set<Target> guarded = EnumSet.of(Target.INTERFACE, Target.METHOD);
        define("nullable", EnumSet.of(Target.METHOD, Target.VARIABLE), Map.of("heap", BOOLEAN));
        define("Backing", EnumSet.of(Target.ENUM), Map.of("type", STRING));
        define("VintfStability", EnumSet.range(Target.INTERFACE, Target.UNSTRUCTURED), Map.of());
        define("Descriptor", interfaces, Map.of("value", STRING));
        define("SensitiveData", EnumSet.range(Target.INTERFACE, Target.UNION), Map.of());
        define("VersionSupport", interfaces, Map.of("version", new AidlType.Basic(Builtin.INT, false)));
        define("JavaDefault", interfaces, Map.of());
        define("JavaDelegator", interfaces, Map.of());
        define(
                "JavaDerive",
                EnumSet.range(Target.PARCELABLE, Target.ENUM),
                Map.of("toString", BOOLEAN, "equals", BOOLEAN));
        define("JavaOnlyImmutable", EnumSet.of(Target.PARCELABLE, Target.UNION, Target.UNSTRUCTURED), Map.of());
        define("EnforcePermission", guarded, Map.of("value", STRING, "anyOf", STRINGS, "allOf", STRINGS));
        define("PermissionManuallyEnforced", guarded, Map.of());
        define("RequiresNoPermission", guarded, Map.of());
        for (String name : List.of(
                "FixedSize",
                "Hide",
                "JavaOnlyStableParcelable",
                "JavaPassthrough",
                "JavaSuppressLint",
                "NdkOnlyStableParcelable",
                "PropagateAllowBlocking",
                "RustDerive",
                "RustOnlyStableParcelable",
                "SuppressWarnings",
                "SystemApi",
                "UnsupportedAppUsage",
                "utf8",
                "utf8InCpp")) {
            define(name, EnumSet.allOf(Target.class), null);
        }
    }

    private final Evaluator evaluator;
    private final Problems problems;

    Annotations(Evaluator evaluator, Problems problems) {
        this.evaluator = evaluator;
        this.problems = problems;
    }

    private static void define(String name, Set<Target> targets, @Nullable Map<String, AidlType> parameters) {
        SCHEMAS.put(name, new Schema(targets, parameters));
    }

    static @Nullable Annotation find(List<Annotation> annotations, String name) {
        return annotations.stream()
                .filter(annotation -> annotation.name().text().equals(name))
                .findFirst()
                .orElse(null);
    }

    /** An unknown annotation is a fault: a misspelt {@code @EnforcePermission} must not pass in silence. */
    void check(List<Annotation> annotations, Target target, Scope scope) {
        Set<String> seen = new HashSet<>();
        for (Annotation annotation : annotations) {
            Name name = annotation.name();
            String shown = quote("@" + name.text());
            Schema schema = SCHEMAS.get(name.text());
            if (schema == null) {
                problems.add(
                        name.at(),
                        "unknown annotation " + shown,
                        Spelling.suggest(name.text(), SCHEMAS.keySet(), "AIDL has a fixed set of them: remove it"));
            } else if (!schema.targets().contains(target)) {
                problems.add(
                        name.at(),
                        shown + " is not allowed here",
                        "it belongs on one of " + schema.targets().toString().toLowerCase(Locale.ROOT));
            } else if (schema.parameters() != null && !seen.add(name.text())) {
                problems.add(name.at(), shown + " is repeated", "write it once");
            } else if (schema.parameters() != null) {
                checkArguments(annotation, schema.parameters(), scope);
            }
        }
    }

    private void checkArguments(Annotation annotation, Map<String, AidlType> parameters, Scope scope) {
        Set<String> seen = new HashSet<>();
        for (Argument argument : annotation.arguments()) {
            Name name = argument.name();
            if (!parameters.containsKey(name.text())) {
                problems.add(
                        name.at(),
                        "'@" + annotation.name().text() + "' has no parameter " + quote(name.text()),
                        parameters.isEmpty() ? "it takes none" : "it takes " + new TreeSet<>(parameters.keySet()));
            } else if (!seen.add(name.text())) {
                problems.add(name.at(), quote(name.text()) + " is given twice", "give it once");
            } else {
                value(annotation, name.text(), scope);
            }
        }
    }

    /** The value of an argument, or null if it is absent or faulty. */
    @Nullable
    Object value(@Nullable Annotation annotation, String parameter, Scope scope) {
        Schema schema =
                annotation == null ? null : SCHEMAS.get(annotation.name().text());
        AidlType type = schema == null || schema.parameters() == null
                ? null
                : schema.parameters().get(parameter);
        if (annotation == null || type == null) {
            return null;
        }
        for (Argument argument : annotation.arguments()) {
            if (argument.name().text().equals(parameter)) {
                return Coercion.fit(
                        evaluator.evaluate(argument.value(), scope),
                        type,
                        argument.value().at(),
                        problems);
            }
        }
        return null;
    }

    /** The text of an argument that must be there if the annotation is. */
    String required(Scope scope, String name, String parameter, String otherwise) {
        Annotation annotation = find(scope.syntax.annotations(), name);
        if (annotation != null && annotation.arguments().isEmpty()) {
            problems.add(
                    annotation.name().at(),
                    "'@" + name + "' needs an argument",
                    "write it as @" + name + "(" + parameter + "=\"" + otherwise + "\")");
        }
        return value(annotation, parameter, scope) instanceof String text ? text : otherwise;
    }

    Symbol symbolOf(Scope scope) {
        if (scope.symbol == null) {
            Builtin backing = scope.kind() == Kind.ENUM ? backing(scope) : null;
            scope.symbol = new Symbol(scope.packageName, scope.names, scope.kind(), backing, traits(scope));
        }
        return scope.symbol;
    }

    private Set<Trait> traits(Scope scope) {
        List<Annotation> annotations = scope.syntax.annotations();
        Set<Trait> traits = EnumSet.noneOf(Trait.class);
        MARKERS.forEach((name, trait) -> addIf(find(annotations, name) != null, trait, traits));
        Annotation derive = find(annotations, "JavaDerive");
        addIf(value(derive, "equals", scope) instanceof Boolean on && on, Trait.EQUALS, traits);
        addIf(value(derive, "toString", scope) instanceof Boolean on && on, Trait.TO_STRING, traits);
        addIf(!scope.syntax.typeParameters().isEmpty(), Trait.GENERIC, traits);
        addIf(Comments.deprecates(scope.syntax.doc()), Trait.DEPRECATED, traits);
        if (scope.parent != null) {
            Symbol outer = symbolOf(scope.parent);
            addIf(outer.is(Trait.VINTF), Trait.VINTF, traits);
            addIf(outer.is(Trait.DEPRECATED), Trait.DEPRECATED, traits);
        }
        return traits;
    }

    private static void addIf(boolean condition, Trait trait, Set<Trait> traits) {
        if (condition) {
            traits.add(trait);
        }
    }

    private Builtin backing(Scope scope) {
        String type = required(scope, "Backing", "type", "byte");
        for (Builtin builtin : List.of(Builtin.BYTE, Builtin.INT, Builtin.LONG)) {
            if (builtin.toString().equals(type)) {
                return builtin;
            }
        }
        problems.add(
                scope.syntax.name().at(),
                "an enum cannot be backed by " + quote(type),
                "use \"byte\", \"int\" or \"long\"");
        return Builtin.LONG;
    }
}
