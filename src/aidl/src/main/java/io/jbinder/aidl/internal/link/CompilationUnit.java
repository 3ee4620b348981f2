package io.jbinder.aidl.internal.link;

import static io.jbinder.aidl.internal.syntax.Problems.quote;

import io.jbinder.aidl.internal.syntax.Parser;
import io.jbinder.aidl.internal.syntax.Problems;
import io.jbinder.aidl.internal.syntax.Syntax.Document;
import io.jbinder.aidl.internal.syntax.Syntax.Name;
import io.jbinder.aidl.internal.syntax.Syntax.TypeDecl;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One file and the names it declares. */
final class CompilationUnit {
    final Path path;
    final Document document;
    /** Kept apart, because they matter only if the file turns out to be needed. */
    final Problems problems = new Problems();

    final List<Scope> topLevel = new ArrayList<>();
    /** By qualified name, nested types included. */
    final Map<String, Scope> types = new LinkedHashMap<>();
    /** {@code parcelable Outer.Inner;} makes {@code Outer} a name that can be imported, though it is no type. */
    final Set<String> outerNames = new HashSet<>();

    final Map<String, Name> imports = new HashMap<>();
    long stringChars;

    /** Reads the file, unless its content is given. */
    CompilationUnit(Path path, byte @Nullable [] content) {
        this.path = path;
        Document parsed = null;
        try {
            parsed = content == null ? Parser.parse(path, problems) : Parser.parse(path, content, problems);
        } catch (OutOfMemoryError e) {
            problems.outOfMemory(path);
        }
        document = parsed == null ? new Document("", List.of(), List.of()) : parsed;
        if (document.types().isEmpty() && problems.isEmpty()) {
            problems.add(path, "the file declares nothing", "write an interface, parcelable, union or enum in it");
        }
        for (Name name : document.imports()) {
            Name other = imports.putIfAbsent(name.last(), name);
            if (other != null && !other.text().equals(name.text())) {
                problems.add(
                        name.at(),
                        quote(name.last()) + " is already imported as " + quote(other.text()),
                        "drop one import and write that type's qualified name");
            }
        }
        for (TypeDecl type : document.types()) {
            Scope scope = new Scope(this, null, type);
            if (register(scope)) {
                topLevel.add(scope);
            }
            if (scope.names.size() > 1) {
                outerNames.add(qualify(scope.packageName, scope.names.get(0)));
            }
        }
    }

    private boolean register(Scope scope) {
        Scope other = types.putIfAbsent(scope.qualifiedName, scope);
        if (other != null) {
            if (scope.syntax.hasBody() || other.syntax.hasBody()) {
                duplicate(scope, other, problems);
            }
            return false;
        }
        for (TypeDecl type : scope.nestedSyntax()) {
            Scope inner = new Scope(this, scope, type);
            if (register(inner)) {
                scope.nested.put(type.name().text(), inner);
            }
        }
        return true;
    }

    static void duplicate(Scope scope, Scope first, Problems problems) {
        problems.add(
                scope.syntax.name().at(),
                quote(scope.qualifiedName) + " is already declared at "
                        + first.syntax.name().at(),
                "rename one of them, or compile only one of the files");
    }

    String stem() {
        return String.valueOf(path.getFileName()).replaceFirst("\\.aidl$", "");
    }

    static String qualify(String packageName, String name) {
        return packageName.isEmpty() ? name : packageName + "." + name;
    }
}
