package io.jbinder.aidl.internal.link;

import io.jbinder.aidl.internal.syntax.Position;
import io.jbinder.aidl.internal.syntax.Syntax.Annotation;
import io.jbinder.aidl.internal.syntax.Syntax.Argument;
import io.jbinder.aidl.internal.syntax.Syntax.Expression;
import io.jbinder.aidl.internal.syntax.Syntax.Name;
import io.jbinder.aidl.internal.syntax.Syntax.Op;
import io.jbinder.aidl.internal.syntax.Syntax.Step;
import io.jbinder.aidl.internal.syntax.Syntax.TypeDecl;
import io.jbinder.aidl.internal.syntax.Syntax.Variable;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.aidl.model.Symbol.Kind;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A declared type while it is being linked: where it stands, and the names inside it. */
final class Scope {
    private static final String TAG = "Tag";

    final CompilationUnit unit;
    final @Nullable Scope parent;
    final TypeDecl syntax;
    final String packageName;
    final List<String> names = new ArrayList<>();
    final String qualifiedName;
    final Map<String, Scope> nested = new LinkedHashMap<>();
    final Map<String, NamedConstant> constants = new LinkedHashMap<>();

    @Nullable
    Symbol symbol;

    Scope(CompilationUnit unit, @Nullable Scope parent, TypeDecl syntax) {
        this.unit = unit;
        this.parent = parent;
        this.syntax = syntax;
        String prefix = unit.document.packageName();
        if (parent != null) {
            prefix = parent.packageName;
            names.addAll(parent.names);
        }
        // A declaration without a body may be dotted. Only the case tells its package from its outer classes.
        List<String> parts = List.of(syntax.name().text().split("\\.", -1));
        int first = 0;
        while (parent == null
                && first < parts.size() - 1
                && Character.isLowerCase(parts.get(first).charAt(0))) {
            first++;
        }
        packageName = first == 0 ? prefix : String.join(".", parts.subList(0, first));
        names.addAll(parts.subList(first, parts.size()));
        qualifiedName = CompilationUnit.qualify(packageName, String.join(".", names));

        NamedConstant previous = null;
        for (Variable variable : syntax.constants()) {
            previous = new NamedConstant(this, variable, previous);
            constants.putIfAbsent(variable.name().text(), previous);
        }
    }

    Kind kind() {
        return syntax.kind();
    }

    /** The nested types, and for a union the enum of its members, which other declarations may use. */
    List<TypeDecl> nestedSyntax() {
        if (kind() != Kind.UNION
                || names.contains(TAG)
                || syntax.nested().stream().anyMatch(type -> type.name().text().equals(TAG))) {
            return syntax.nested();
        }
        Position at = syntax.name().at();
        String backing = Annotations.find(syntax.annotations(), "FixedSize") == null ? "int" : "byte";
        Argument type =
                new Argument(new Name("type", at), new Expression(at, List.of(new Step(Op.STRING, backing, at))));
        List<TypeDecl> all = new ArrayList<>(syntax.nested());
        all.add(new TypeDecl(
                Kind.ENUM,
                new Name(TAG, at),
                "The members of the union.",
                List.of(new Annotation(new Name("Backing", at), List.of(type))),
                false,
                true,
                List.of(),
                syntax.fields().stream()
                        .map(field -> new Variable(field.name(), field.doc(), List.of(), null, null))
                        .toList(),
                List.of(),
                List.of(),
                List.of()));
        return all;
    }
}
