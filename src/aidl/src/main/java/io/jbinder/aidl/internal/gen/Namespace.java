package io.jbinder.aidl.internal.gen;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Method;
import io.jbinder.aidl.model.Symbol;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the names in one Java file apart.
 *
 * <p>JavaPoet qualifies a type that another type hides. It does not know that in an expression a variable hides a type
 * or a package of the same name, so every static member is reached through {@link #owner}.
 */
final class Namespace {
    /** The types of the JDK and the library whose static members generated code uses, and its own nested classes. */
    private static final Set<String> OWN_TYPES = Set.of(("Array Arrays Builder Bundle"
                    + " Collections Default Delegator IBinder Objects Parcel ParcelFileDescriptor Parcelable"
                    + " PermissionController PersistableBundle Proxy SharedMemory Stub System")
            .split(" "));

    private static final Set<String> OWN_ANDROID_TYPES =
            Set.of("Binder", "ServiceManager", "TextUtils", "IPermissionController");

    /** JavaPoet overlooks that a type parameter hides them. */
    private static final Set<String> CLASS_ANNOTATIONS =
            Set.of("Deprecated", "NullMarked", "NullUnmarked", "SuppressWarnings");

    /** Could be one of our variables, or a constant inherited from the library. */
    private static final Pattern LIKE_A_VARIABLE = Pattern.compile("[a-z].*|[A-Z]+_.*|_+");

    private final Target target;
    private final Set<String> ownTypes = new HashSet<>(OWN_TYPES);
    private final Set<Symbol> surveyed = new HashSet<>();
    private final Set<String> variables = new HashSet<>();
    private final Set<String> methods = new HashSet<>();
    private final Set<String> localTypes = new HashSet<>();
    private final Set<String> typeParameters = new HashSet<>();
    private final Map<String, ClassName> typesByName = new HashMap<>();
    private final Set<String> packageRoots = new HashSet<>(Set.of("java", "io"));
    private final Set<String> unpackagedTypes = new HashSet<>();
    private final Map<String, Boolean> hidden = new HashMap<>();
    private final Options options;
    private final boolean qualifies;
    private boolean typesClash;

    Namespace(Declaration topLevel, Options options) {
        target = options.target();
        if (target.android) {
            ownTypes.addAll(OWN_ANDROID_TYPES);
            packageRoots.add("android");
        }
        this.options = options;
        survey(topLevel);
        qualifies = typesClash
                || Stream.concat(ownTypes.stream(), typesByName.keySet().stream())
                        .anyMatch(this::isHidden);
    }

    private void survey(Declaration type) {
        ClassName name = survey(type.symbol());
        localTypes.add(name.simpleName());
        localTypes.addAll(type.typeParameters());
        typeParameters.addAll(type.typeParameters());
        if (type.symbol().kind() != Symbol.Kind.ENUM) {
            type.constants().forEach(constant -> variables.add(constant.name()));
        }
        for (Declaration.Field field : type.fields()) {
            variables.add(field.name());
            methods.add(field.name());
            survey(field.type());
        }
        for (Method method : type.methods()) {
            methods.add(method.name());
            survey(method.result());
            for (Method.Parameter parameter : method.parameters()) {
                variables.add(parameter.name());
                survey(parameter.type());
            }
        }
        type.nested().forEach(this::survey);
    }

    private void survey(@Nullable AidlType type) {
        if (type instanceof AidlType.Named named && surveyed.add(named.symbol())) {
            survey(named.symbol());
        }
        if (type != null) {
            Types.parts(type).forEach(this::survey);
        }
    }

    private ClassName survey(Symbol symbol) {
        ClassName name = Identifiers.className(symbol, target);
        (name.packageName().isEmpty() ? unpackagedTypes : packageRoots).add(Identifiers.root(name.canonicalName()));
        for (ClassName part = name; part != null; part = part.enclosingClassName()) {
            ClassName other = typesByName.put(part.simpleName(), part);
            typesClash |= (other != null && !other.equals(part))
                    || target.inheritsType(part.simpleName())
                    || (ownTypes.contains(part.simpleName())
                            && !part.packageName().equals(target.packageName));
        }
        return name;
    }

    private boolean isHidden(String typeName) {
        return hidden.computeIfAbsent(
                typeName,
                name -> variables.contains(name)
                        || LIKE_A_VARIABLE.matcher(name).matches());
    }

    /** The type, for the left of a dot in an expression. */
    CodeBlock owner(ClassName type) {
        return type.simpleNames().stream().anyMatch(this::isHidden)
                ? CodeBlock.of("$L", type.canonicalName())
                : CodeBlock.of("$T", type);
    }

    /** The Java names of a type's constants and fields. */
    Map<String, String> members(Declaration type) {
        List<String> names = new ArrayList<>();
        type.constants().forEach(constant -> names.add(constant.name()));
        type.fields().forEach(field -> names.add(field.name()));
        Set<String> nested = new HashSet<>();
        type.nested()
                .forEach(inner ->
                        nested.add(Identifiers.className(inner.symbol(), target).simpleName()));
        boolean isInterface = type.symbol().kind() == Symbol.Kind.INTERFACE;
        return Identifiers.assign(
                names,
                name -> nested.contains(name)
                        || startsQualifiedNames(name)
                        || (isInterface ? isInterfaceField(name, type.symbol()) : name.equals("CREATOR")));
    }

    private boolean isInterfaceField(String name, Symbol type) {
        return switch (name) {
            case "DESCRIPTOR", "Stub" -> true;
            case "VERSION" -> options.versionOf(type).number() > 0;
            case "HASH" -> options.versionOf(type).hash() != null;
            default -> false;
        };
    }

    Map<String, String> parameters(Method method) {
        return Identifiers.assign(
                method.parameters().stream().map(Method.Parameter::name).toList(),
                name -> startsQualifiedNames(name) || Identifiers.FIELDS.contains(name));
    }

    private boolean startsQualifiedNames(String name) {
        return unpackagedTypes.contains(name) || (qualifies && packageRoots.contains(name));
    }

    /** A name for a variable of ours that hides nothing of the user's in the whole file. */
    String variable(String wish) {
        return Identifiers.fresh(wish, name -> variables.contains(name) || hidesAnOwner(name));
    }

    /** A name for a variable of ours in code that has only these of the user's. */
    String variable(String wish, Set<String> inScope) {
        return Identifiers.fresh(wish, name -> inScope.contains(name) || hidesAnOwner(name));
    }

    private boolean hidesAnOwner(String name) {
        return packageRoots.contains(name) || unpackagedTypes.contains(name);
    }

    /** Nothing refers to a type parameter, so it gives way to every type. */
    String typeVariable(String name) {
        String fit = Identifiers.type(name, "");
        return Identifiers.fresh(
                fit,
                next -> hidesAnOwner(next)
                        || typesByName.containsKey(next)
                        || CLASS_ANNOTATIONS.contains(next)
                        || ownTypes.contains(next)
                        || (!next.equals(name) && localTypes.contains(next)));
    }

    String method(String wish) {
        return Identifiers.fresh(wish, methods::contains);
    }

    /** A name for a nested class of ours that no other file refers to. */
    ClassName nestedClass(ClassName outer, String wish) {
        // A type parameter of that name gives way too, and must not end up with the same one.
        String renamed = typeParameters.contains(wish) ? typeVariable(wish) : "";
        return outer.nestedClass(Identifiers.fresh(
                wish, name -> localTypes.contains(name) || unpackagedTypes.contains(name) || name.equals(renamed)));
    }
}
