package io.jbinder.aidl.internal.link;

import static io.jbinder.aidl.internal.syntax.Problems.quote;

import io.jbinder.aidl.internal.archive.FrameworkJar;
import io.jbinder.aidl.internal.syntax.Problems;
import io.jbinder.aidl.internal.syntax.Syntax.Name;
import io.jbinder.aidl.model.AidlType.Builtin;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says which type a name means: a nested one, else an import, else one of the package, else it is qualified. */
final class Names {
    /** The parcelables of {@code android.os} that need no file, because the library has them. */
    static final Set<String> PROVIDED =
            Set.of("android.os.Bundle", "android.os.PersistableBundle", "android.os.SharedMemory");

    /** The framework's files import these without using them, and Android's compiler lets it pass. */
    private static final Set<String> IDLE_IMPORTS =
            Set.of("android.content.Context", "android.os.IInterface", "android.os.Parcel", "android.os.Parcelable");

    private static final String FRAMEWORK_HINT = "take Android's types from its jar: --api android --framework JAR";
    private static final Set<String> WELL_KNOWN = Set.of(
            "Account", "Bitmap", "ComponentName", "Intent", "Location", "Message", "Messenger", "PendingIntent", "Uri");

    private static final Map<String, String> BUILTINS = new LinkedHashMap<>();
    private static final Map<String, String> FOREIGN = Map.of("ArrayList", "List", "HashMap", "Map", "Set", "List");
    private static final Map<String, String> FOREIGN_PRIMITIVES = Map.of(
            "short", "int",
            "Short", "int",
            "Integer", "int",
            "Long", "long",
            "Byte", "byte",
            "Character", "char",
            "Float", "float",
            "Double", "double",
            "Boolean", "boolean",
            "bool", "boolean");

    static {
        Stream.concat(Stream.of(Builtin.values()).map(Builtin::toString), Stream.of("List", "Map"))
                .forEach(name -> BUILTINS.put(name, name));
        Stream.of(
                        "java.lang.String",
                        "java.lang.CharSequence",
                        "java.io.FileDescriptor",
                        "java.util.List",
                        "java.util.Map",
                        "android.os.IBinder",
                        "android.os.ParcelFileDescriptor",
                        "android.os.ParcelableHolder")
                .forEach(name -> BUILTINS.put(name, name.substring(name.lastIndexOf('.') + 1)));
    }

    private final TypeIndex typeIndex;
    private final Problems problems;

    Names(TypeIndex typeIndex, Problems problems) {
        this.typeIndex = typeIndex;
        this.problems = problems;
    }

    /** The short spelling, if the name is that of a built-in type. */
    static @Nullable String builtin(String name) {
        return BUILTINS.get(name);
    }

    void checkImports(CompilationUnit unit) {
        for (Name name : unit.document.imports()) {
            String text = name.text();
            if (builtin(text) == null
                    && !PROVIDED.contains(text)
                    && !IDLE_IMPORTS.contains(text)
                    && typeIndex.find(text) == null
                    && !typeIndex.isOuterName(text)) {
                missingImport(name);
            }
        }
    }

    private void missingImport(Name name) {
        if (typeIndex.isDamaged(name.text())) {
            return;
        }
        Scope misplaced = typeIndex.misplaced(name.text());
        if (misplaced == null) {
            problems.add(name.at(), "cannot find the imported type " + quote(name.text()), whereToGet(name.text()));
        } else {
            problems.add(
                    name.at(),
                    "the file for " + quote(name.text()) + " declares "
                            + (misplaced.packageName.isEmpty()
                                    ? "no package"
                                    : "the package " + quote(misplaced.packageName)),
                    "correct the package in " + misplaced.unit.path + ", or import " + quote(misplaced.qualifiedName));
        }
    }

    private String whereToGet(String name) {
        return "add the folder that holds " + name.replace('.', '/') + ".aidl as an include folder"
                + (name.startsWith("android.") && typeIndex.framework() == null ? ", or " + FRAMEWORK_HINT : "");
    }

    /** The qualified name that is meant, which need not exist. */
    String qualify(String name, Scope scope) {
        int dot = name.indexOf('.');
        String first = dot < 0 ? name : name.substring(0, dot);
        String rest = name.substring(first.length());
        for (Scope outer = scope; outer != null; outer = outer.parent) {
            Scope nested = outer.nested.get(first);
            if (nested != null) {
                return nested.qualifiedName + rest;
            }
        }
        Name imported = scope.unit.imports.get(first);
        if (imported != null) {
            return imported.text() + rest;
        }
        String neighbour = CompilationUnit.qualify(scope.packageName, name);
        if (dot >= 0 && Character.isLowerCase(name.charAt(0)) && exists(name, scope)) {
            return name;
        } else if (exists(neighbour, scope)) {
            return neighbour;
        }
        if (exists(name, scope)) {
            return name;
        } else if (PROVIDED.contains("android.os." + name)) {
            return "android.os." + name;
        }
        List<String> candidates = typeIndex.unimported(name);
        return candidates.size() == 1 ? candidates.get(0) : name;
    }

    /** The primitive type that a name such as {@code Integer} stands for in Java, unless AIDL declares it. */
    @Nullable
    String meantPrimitive(Name name, Scope scope) {
        String primitive = FOREIGN_PRIMITIVES.get(name.text().startsWith("java.lang.") ? name.last() : name.text());
        return primitive == null || exists(qualify(name.text(), scope), scope) ? null : primitive;
    }

    private boolean exists(String qualifiedName, Scope from) {
        return PROVIDED.contains(qualifiedName) || find(qualifiedName, from) != null;
    }

    private @Nullable Scope find(String qualifiedName, Scope from) {
        Scope own = from.unit.types.get(qualifiedName);
        return own != null && own.syntax.hasBody() ? own : orElse(typeIndex.find(qualifiedName), own);
    }

    private static @Nullable Scope orElse(@Nullable Scope first, @Nullable Scope second) {
        return first != null ? first : second;
    }

    /** The declared type that is meant, or null after reporting that there is none. */
    @Nullable
    Scope declared(Name name, Scope scope) {
        String qualified = qualify(name.text(), scope);
        Scope found = find(qualified, scope);
        if (found != null || typeIndex.isDamaged(qualified)) {
            return found;
        }
        Name imported = scope.unit.imports.get(name.text().replaceFirst("\\..*", ""));
        if (imported != null && typeIndex.find(imported.text()) == null && !typeIndex.isOuterName(imported.text())) {
            missingImport(imported);
        } else if (typeIndex.unimported(qualified).size() > 1) {
            problems.add(
                    name.at(),
                    "Android has several parcelables named " + quote(qualified),
                    "import one of " + typeIndex.unimported(qualified));
        } else if (isPlainClass(qualified)) {
            problems.add(
                    name.at(),
                    "the class " + quote(qualified) + " is neither a Parcelable nor a binder interface",
                    "AIDL cannot carry it: send its data in a parcelable or a Bundle");
        } else {
            problems.add(name.at(), "unknown type " + quote(qualified), hint(name, scope));
        }
        return null;
    }

    private boolean isPlainClass(String qualifiedName) {
        FrameworkJar framework = typeIndex.framework();
        return framework != null && framework.hasClass(qualifiedName);
    }

    private String hint(Name name, Scope scope) {
        String text = name.text();
        String replacement = FOREIGN.getOrDefault(text, meantPrimitive(name, scope));
        if (scope.syntax.typeParameters().stream()
                .limit(Byte.MAX_VALUE)
                .anyMatch(parameter -> parameter.text().equals(text))) {
            return "a type parameter has no wire form, so it cannot be the type of a field";
        } else if (replacement != null) {
            return "AIDL has no such type; use '" + replacement + "'";
        }
        String known = typeIndex.guess(name.last());
        if (known != null) {
            return "did you mean '" + known + "'? Import it or write that name";
        } else if (text.contains(".")) {
            return "check the spelling, or " + whereToGet(text);
        } else if (WELL_KNOWN.contains(text) && typeIndex.framework() == null) {
            return "import it, or " + FRAMEWORK_HINT;
        }
        List<String> candidates = new ArrayList<>(BUILTINS.keySet());
        scope.nested.keySet().stream().limit(50).forEach(candidates::add);
        scope.unit.document.imports().stream().limit(100).map(Name::last).forEach(candidates::add);
        return Spelling.suggest(
                text,
                candidates,
                "import it, or declare it in "
                        + CompilationUnit.qualify(scope.packageName, text).replace('.', '/') + ".aidl");
    }
}
