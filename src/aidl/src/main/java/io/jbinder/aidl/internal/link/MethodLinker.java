package io.jbinder.aidl.internal.link;

import static io.jbinder.aidl.internal.syntax.Problems.quote;

import io.jbinder.aidl.internal.archive.FrameworkJar;
import io.jbinder.aidl.internal.syntax.Limits;
import io.jbinder.aidl.internal.syntax.Problems;
import io.jbinder.aidl.internal.syntax.Syntax.Annotation;
import io.jbinder.aidl.internal.syntax.Syntax.Expression;
import io.jbinder.aidl.internal.syntax.Syntax.MethodDecl;
import io.jbinder.aidl.internal.syntax.Syntax.Name;
import io.jbinder.aidl.internal.syntax.Syntax.ParameterDecl;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Method;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import io.jbinder.aidl.model.Symbol;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Links the methods of an interface. */
final class MethodLinker {
    /** The codes above it are kept for calls such as getInterfaceVersion. */
    private static final int LAST_ID = 16_777_114;

    private final TypeLinker types;
    private final Annotations annotations;
    private final Evaluator evaluator;
    private final @Nullable FrameworkJar framework;
    private final Problems problems;

    MethodLinker(
            TypeLinker types,
            Annotations annotations,
            Evaluator evaluator,
            @Nullable FrameworkJar framework,
            Problems problems) {
        this.types = types;
        this.annotations = annotations;
        this.evaluator = evaluator;
        this.framework = framework;
        this.problems = problems;
    }

    List<Method> link(Scope scope) {
        List<MethodDecl> written = scope.syntax.methods();
        problems.unique(written.stream().map(MethodDecl::name), "method");
        List<List<String>> shared = permissions(scope.syntax.annotations(), scope);
        Map<Long, Name> ids = new HashMap<>();
        List<Method> methods = new ArrayList<>();
        for (int index = 0; index < written.size(); index++) {
            MethodDecl method = written.get(index);
            annotations.check(method.annotations(), Annotations.Target.METHOD, scope);
            if ((method.id() == null) != (written.get(0).id() == null)) {
                problems.add(
                        method.name().at(),
                        quote(method.name().text()) + (method.id() == null ? " has no id" : " has an id")
                                + ", unlike the first method",
                        "give ids to all methods or to none");
            }
            int id = method.id() == null ? index : id(method.name(), method.id(), scope, ids);
            boolean oneway = method.oneway() || scope.syntax.oneway();
            AidlType result = result(method, oneway, scope);
            List<Parameter> parameters = parameters(method, oneway, scope);
            List<List<String>> permissions = new ArrayList<>(shared);
            permissions.addAll(permissions(method.annotations(), scope));
            if (result != null) {
                methods.add(new Method(
                        method.name().text(), method.doc(), id + 1, oneway, result, parameters, permissions));
            }
        }
        return methods;
    }

    private int id(Name method, Expression written, Scope scope, Map<Long, Name> ids) {
        AidlType type = new AidlType.Basic(Builtin.LONG, false);
        if (!(Coercion.fit(evaluator.evaluate(written, scope), type, written.at(), problems) instanceof Long id)) {
            return 0;
        }
        Name other = ids.putIfAbsent(id, method);
        if (id < 0 || id > LAST_ID) {
            problems.add(written.at(), "the id " + id + " is out of range", "use one from 0 to " + LAST_ID);
        } else if (other != null) {
            problems.add(written.at(), "the id " + id + " is already that of " + quote(other.text()), "use a free one");
        }
        return id.intValue();
    }

    private @Nullable AidlType result(MethodDecl method, boolean oneway, Scope scope) {
        AidlType result = types.link(method.result(), scope);
        refuseHolder(result, method.result().name());
        if (oneway && result != null && !TypeLinker.is(result, Builtin.VOID)) {
            problems.add(
                    method.result().name().at(),
                    "the oneway method " + quote(method.name().text()) + " cannot return a value",
                    "make it void, or pass a callback interface");
        }
        return result;
    }

    private void refuseHolder(@Nullable AidlType type, Name at) {
        if (TypeLinker.is(type, Builtin.PARCELABLE_HOLDER)) {
            problems.add(at.at(), "a ParcelableHolder can only be a field of a parcelable", "wrap it in one");
        }
    }

    private List<Parameter> parameters(MethodDecl method, boolean oneway, Scope scope) {
        problems.tooMany(method.name().at(), method.parameters().size(), Limits.PARAMETERS, "parameters");
        problems.unique(method.parameters().stream().map(ParameterDecl::name), "parameter");
        List<Parameter> parameters = new ArrayList<>();
        for (ParameterDecl parameter : method.parameters()) {
            AidlType type = types.value(parameter.type(), scope);
            if (type == null) {
                continue;
            }
            refuseHolder(type, parameter.type().name());
            Name name = parameter.name();
            Set<Direction> allowed = directions(type);
            Direction direction = parameter.direction() == null ? Direction.IN : parameter.direction();
            String choices = "write one of " + allowed.toString().toLowerCase(Locale.ROOT) + " in front of the type";
            if (parameter.direction() == null && allowed.size() > 1) {
                problems.add(parameter.type().name().at(), quote(name.text()) + " needs a direction", choices);
            } else if (!allowed.contains(direction)) {
                problems.add(
                        parameter.type().name().at(),
                        "a parameter of type " + quote(type) + " cannot be "
                                + direction.name().toLowerCase(Locale.ROOT),
                        choices + ", or return the value");
            } else if (oneway && direction != Direction.IN) {
                problems.add(
                        name.at(),
                        "a oneway method has no reply to carry " + quote(name.text()) + " back",
                        "make the parameter 'in', or the method two-way");
            }
            parameters.add(new Parameter(name.text(), direction, type));
        }
        return parameters;
    }

    /** Only what Java can change in place can come back. */
    private static Set<Direction> directions(AidlType type) {
        if (type instanceof AidlType.Named named) {
            Symbol symbol = named.symbol();
            boolean fixed = symbol.kind() == Symbol.Kind.INTERFACE
                    || symbol.kind() == Symbol.Kind.ENUM
                    || symbol.is(Symbol.Trait.IMMUTABLE)
                    || symbol.qualifiedName().equals("android.os.SharedMemory");
            return fixed ? EnumSet.of(Direction.IN) : EnumSet.allOf(Direction.class);
        } else if (TypeLinker.is(type, Builtin.PARCEL_FILE_DESCRIPTOR)) {
            return EnumSet.of(Direction.IN, Direction.INOUT);
        }
        return type instanceof AidlType.Basic ? EnumSet.of(Direction.IN) : EnumSet.allOf(Direction.class);
    }

    private List<List<String>> permissions(List<Annotation> written, Scope scope) {
        Annotation annotation = Annotations.find(written, "EnforcePermission");
        if (annotation == null) {
            return List.of();
        }
        String how = "write (\"NAME\"), (anyOf={\"A\", \"B\"}) or (allOf={\"A\", \"B\"})";
        if (annotation.arguments().size() != 1) {
            problems.add(annotation.name().at(), "'@EnforcePermission' takes exactly one argument", how);
            return List.of();
        }
        String form = annotation.arguments().get(0).name().text();
        Object value = annotations.value(annotation, form, scope);
        if (value == null) {
            return List.of();
        }
        List<?> names = value instanceof List<?> list ? list : List.of(value);
        if (names.isEmpty() || names.contains("")) {
            problems.add(annotation.name().at(), "'@EnforcePermission' names no permission", how);
        } else if (problems.tooMany(annotation.name().at(), names.size(), Limits.PERMISSIONS, "permissions")) {
            return List.of();
        }
        List<String> full =
                names.stream().map(name -> permission(name.toString())).toList();
        return form.equals("anyOf")
                ? List.of(full)
                : full.stream().map(List::of).toList();
    }

    /** Android takes the name of a Java constant. Without the jar, its value is what nearly all of them have. */
    private String permission(String name) {
        String constant = name.contains(".") ? name : "android.Manifest.permission." + name;
        String value = framework == null ? null : framework.constant(constant);
        if (value != null) {
            return value;
        }
        return name.contains(".")
                ? name.replaceFirst("^android\\.Manifest\\.permission\\.", "android.permission.")
                : "android.permission." + name;
    }
}
