package io.jbinder.aidl.internal.link;

import static io.jbinder.aidl.internal.syntax.Problems.quote;

import io.jbinder.aidl.Problem;
import io.jbinder.aidl.internal.archive.FrameworkJar;
import io.jbinder.aidl.internal.syntax.Limits;
import io.jbinder.aidl.internal.syntax.Position;
import io.jbinder.aidl.internal.syntax.Problems;
import io.jbinder.aidl.internal.syntax.Syntax.Expression;
import io.jbinder.aidl.internal.syntax.Syntax.Name;
import io.jbinder.aidl.internal.syntax.Syntax.TypeDecl;
import io.jbinder.aidl.internal.syntax.Syntax.TypeUse;
import io.jbinder.aidl.internal.syntax.Syntax.Variable;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.AidlType.Builtin;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Declaration.Constant;
import io.jbinder.aidl.model.Declaration.Field;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.aidl.model.Symbol.Kind;
import io.jbinder.aidl.model.Symbol.Trait;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns files into declarations. It carries on after a fault, so its results are whole only if there is none. */
public final class Linker {
    private static final Pattern QUALIFIED_NAME = Pattern.compile("\\w++(\\.\\w++)*+");

    private final Problems problems = new Problems();
    private final Map<Scope, Declaration> linked = new HashMap<>();
    private final TypeIndex typeIndex;
    private final Names names;
    private final Evaluator evaluator;
    private final Annotations annotations;
    private final TypeLinker types;
    private final MethodLinker methods;
    private final Versions versions;

    public Linker(Settings settings) {
        typeIndex = new TypeIndex(settings, problems);
        names = new Names(typeIndex, problems);
        evaluator = new Evaluator(names, problems);
        annotations = new Annotations(evaluator, problems);
        types = new TypeLinker(names, annotations, evaluator, problems);
        methods = new MethodLinker(types, annotations, evaluator, typeIndex.framework(), problems);
        versions = new Versions(settings.version(), annotations, problems);
    }

    /** Whether it is one of Android's parcelables for which the library has a class. */
    public static boolean isProvided(Symbol symbol) {
        return Names.PROVIDED.contains(symbol.qualifiedName());
    }

    public @Nullable FrameworkJar framework() {
        return typeIndex.framework();
    }

    public List<Problem> problems() {
        return problems.sorted();
    }

    public List<Declaration> linkInputs() {
        List<Declaration> declarations = new ArrayList<>();
        for (CompilationUnit unit : typeIndex.inputs()) {
            try {
                link(unit, declarations);
            } catch (OutOfMemoryError e) {
                linked.clear();
                declarations.clear();
                problems.outOfMemory(unit.path);
                return List.of();
            }
        }
        declarations.sort(
                Comparator.comparing(declaration -> declaration.symbol().qualifiedName()));
        return List.copyOf(declarations);
    }

    private void link(CompilationUnit unit, List<Declaration> declarations) {
        names.checkImports(unit);
        for (Scope scope : unit.topLevel) {
            Declaration declaration = link(scope);
            if (isDefinition(scope) && scope.equals(typeIndex.find(scope.qualifiedName))) {
                declarations.add(declaration);
                versions.add(scope);
            }
        }
    }

    /** For an interface of the inputs. */
    public InterfaceVersion versionOf(Symbol type) {
        return versions.of(type.qualifiedName());
    }

    /** For any interface. */
    public InterfaceVersion findVersion(Symbol type) {
        Scope scope = lookUp(type.qualifiedName());
        if (scope != null) {
            versions.add(scope);
        }
        return versionOf(type);
    }

    /** Reports that there was no room for the Java of a type of the inputs. */
    public void outOfMemory(Symbol type) {
        problems.outOfMemory(Objects.requireNonNull(typeIndex.find(type.qualifiedName())).unit.path);
    }

    /** {@code interface IFoo;} only says that the name is an interface's. */
    private static boolean isDefinition(Scope scope) {
        return scope.syntax.hasBody() || scope.kind() == Kind.UNSTRUCTURED;
    }

    public boolean declares(String qualifiedName) {
        return typeIndex.find(qualifiedName) != null;
    }

    public @Nullable Declaration find(String qualifiedName) {
        Scope scope = lookUp(qualifiedName);
        return scope == null || !isDefinition(scope) ? null : link(scope);
    }

    /** The name may come from a peer, and is about to become a path. */
    private @Nullable Scope lookUp(String name) {
        return name.length() <= Limits.QUALIFIED_NAME_LENGTH
                        && QUALIFIED_NAME.matcher(name).matches()
                ? typeIndex.find(name)
                : null;
    }

    public @Nullable Declaration findInterface(String descriptor) {
        Scope found = lookUp(descriptor);
        if (found == null || !answersTo(found, descriptor)) {
            found = typeIndex.allTypes().stream()
                    .filter(scope -> answersTo(scope, descriptor))
                    .findFirst()
                    .orElse(null);
        }
        if (found == null) {
            return null;
        }
        typeIndex.use(found);
        return link(found);
    }

    private boolean answersTo(Scope scope, String descriptor) {
        return scope.kind() == Kind.INTERFACE
                && isDefinition(scope)
                && descriptor(scope).equals(descriptor);
    }

    private String descriptor(Scope scope) {
        return annotations.required(scope, "Descriptor", "value", scope.qualifiedName);
    }

    private Declaration link(Scope scope) {
        Declaration declaration = linked.get(scope);
        if (declaration == null) {
            TypeDecl syntax = scope.syntax;
            checkShape(scope);
            annotations.check(
                    syntax.annotations(),
                    Annotations.Target.valueOf(scope.kind().name()),
                    scope);
            Symbol symbol = annotations.symbolOf(scope);
            declaration = new Declaration(
                    symbol,
                    syntax.doc(),
                    descriptor(scope),
                    syntax.typeParameters().stream().map(Name::text).toList(),
                    constants(scope, symbol),
                    fields(scope, symbol),
                    methods.link(scope),
                    scope.nested.values().stream().map(this::link).toList());
            Capacity.check(declaration, syntax.name().at(), problems);
            linked.put(scope, declaration);
            if (scope.kind() == Kind.INTERFACE) {
                // They are most of a file's syntax, and nothing looks at them again.
                syntax.methods().clear();
            }
        }
        return declaration;
    }

    private void checkShape(Scope scope) {
        TypeDecl syntax = scope.syntax;
        Name name = syntax.name();
        String shown = quote(name.text());
        if (scope.parent != null && !syntax.hasBody()) {
            problems.add(name.at(), shown + " has no body, so it cannot be nested", "declare it at the top level");
        } else if (syntax.hasBody() && name.text().contains(".")) {
            problems.add(name.at(), shown + " has a body, so its name cannot be dotted", "use a 'package' statement");
        } else if (syntax.hasBody() && Names.builtin(name.text()) != null) {
            problems.add(name.at(), shown + " is the name of a built-in type", "choose another name");
        } else if (scope.parent != null && scope.parent.names.contains(name.text())) {
            problems.add(name.at(), shown + " has the name of a type around it", "choose another name");
        } else if (scope.kind() == Kind.UNION && syntax.fields().isEmpty() && scope.unit.problems.isEmpty()) {
            problems.add(name.at(), "the union " + shown + " has no members", "give it at least one");
        }
        if (syntax.hasBody() && Names.PROVIDED.contains(scope.qualifiedName)) {
            problems.add(name.at(), "the library already has " + quote(scope.qualifiedName), "leave this file out");
        }
        int length = String.join(".", scope.names).length();
        problems.tooMany(name.at(), length, Limits.NESTED_NAME_LENGTH, "characters in a nested name");
        problems.unique(syntax.typeParameters().stream(), "type parameter");
        problems.unique(
                Stream.concat(syntax.constants().stream(), syntax.fields().stream())
                        .map(Variable::name)
                        .sorted(Comparator.comparingInt(member -> member.at().offset())),
                "member");
    }

    private List<Constant> constants(Scope scope, Symbol symbol) {
        List<Constant> constants = new ArrayList<>();
        for (NamedConstant constant : scope.constants.values()) {
            Variable syntax = constant.syntax;
            AidlType type = constantType(syntax, scope, symbol);
            Position at =
                    syntax.value() == null ? syntax.name().at() : syntax.value().at();
            Object value = Coercion.fit(evaluator.valueOf(constant), type, at, problems);
            if (type != null && value != null) {
                constants.add(new Constant(syntax.name().text(), syntax.doc(), type, value));
            }
        }
        return constants;
    }

    private @Nullable AidlType constantType(Variable constant, Scope scope, Symbol symbol) {
        TypeUse written = constant.type();
        if (written == null) {
            annotations.check(constant.annotations(), Annotations.Target.VARIABLE, scope);
            return symbol.backing() == null ? null : new AidlType.Basic(symbol.backing(), false);
        }
        AidlType type = types.value(written, scope);
        if (type == null
                || (type instanceof AidlType.Basic basic
                        && (basic.builtin().isPrimitive() || basic.builtin() == Builtin.STRING))) {
            return type;
        }
        problems.add(
                written.name().at(), "a constant cannot be of type " + quote(type), "use a primitive type or String");
        return null;
    }

    private List<Field> fields(Scope scope, Symbol symbol) {
        List<Field> fields = new ArrayList<>();
        for (Variable field : scope.syntax.fields()) {
            AidlType type = field.type() == null ? null : types.value(field.type(), scope);
            Expression written = field.value();
            Object value = written == null
                    ? null
                    : Coercion.fit(evaluator.evaluate(written, scope), type, written.at(), problems);
            if (type == null) {
                continue;
            }
            Name name = field.name();
            if (scope.kind() == Kind.UNION && TypeLinker.is(type, Builtin.PARCELABLE_HOLDER)) {
                problems.add(name.at(), "a union cannot have a ParcelableHolder", "wrap it in a parcelable");
            } else if (symbol.is(Trait.IMMUTABLE) && !isImmutable(type)) {
                problems.add(
                        name.at(),
                        quote(name.text()) + " is mutable, but " + quote(symbol.simpleName())
                                + " is @JavaOnlyImmutable",
                        "use a type that is @JavaOnlyImmutable too");
            }
            fields.add(new Field(name.text(), field.doc(), type, value));
        }
        return fields;
    }

    private static boolean isImmutable(@Nullable AidlType type) {
        if (type instanceof AidlType.Named named) {
            Kind kind = named.symbol().kind();
            return kind == Kind.ENUM || kind == Kind.INTERFACE || named.symbol().is(Trait.IMMUTABLE);
        } else if (type instanceof AidlType.ArrayOf array) {
            return isImmutable(array.element());
        } else if (type instanceof AidlType.ListOf list) {
            return isImmutable(list.element());
        } else if (type instanceof AidlType.MapOf map) {
            return isImmutable(map.value());
        }
        return !TypeLinker.is(type, Builtin.PARCELABLE_HOLDER);
    }
}
