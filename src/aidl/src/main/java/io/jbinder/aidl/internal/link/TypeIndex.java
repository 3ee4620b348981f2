package io.jbinder.aidl.internal.link;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.aidl.internal.archive.AidlArchive;
import io.jbinder.aidl.internal.archive.FrameworkJar;
import io.jbinder.aidl.internal.syntax.Problems;
import io.jbinder.aidl.model.Symbol.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Knows which file declares a type. Inputs are read at once, include folders only as far as they are needed. */
final class TypeIndex {
    private final Problems problems;
    private final Map<Path, CompilationUnit> units = new HashMap<>();
    private final Set<CompilationUnit> inputs = new LinkedHashSet<>();
    private final Map<String, List<CompilationUnit>> inputsByStem;
    private final Set<CompilationUnit> used = new HashSet<>();
    private final Includes includes;
    private final @Nullable FrameworkJar framework;
    private final Map<String, Scope> types = new LinkedHashMap<>();
    private final Map<String, String> bySimpleName = new HashMap<>();
    private final Set<String> outerNames = new HashSet<>();
    private final Set<String> damaged = new HashSet<>();
    private final Set<String> searched = new HashSet<>();
    /** The parcelables of files such as the SDK's framework.aidl, by simple name. */
    private final Map<String, List<String>> predeclared = new HashMap<>();

    TypeIndex(Settings settings, Problems problems) {
        this.problems = problems;
        includes = new Includes(problems);
        framework = settings.framework() == null ? null : new FrameworkJar(settings.framework(), problems);
        SortedSet<Path> files = new TreeSet<>();
        for (Path input : settings.inputs()) {
            if (AidlArchive.isArchive(input)) {
                files.addAll(includes.addArchive(input));
            } else {
                files.addAll(Files.isDirectory(input) ? Folders.list(input, problems) : List.of(input));
            }
        }
        int read = 0;
        for (Path file : files) {
            inputs.add(unit(file));
            settings.progress().update("Reading", ++read, files.size());
        }
        inputs.forEach(unit -> declare(unit, true));
        inputsByStem = inputs.stream().collect(Collectors.groupingBy(CompilationUnit::stem));
        for (Path include : settings.includes()) {
            if (Files.isDirectory(include)) {
                includes.addFolder(include);
            } else if (AidlArchive.isArchive(include)) {
                includes.addArchive(include);
            } else {
                declare(unit(include), false);
                if (settings.android()) {
                    unit(include).topLevel.forEach(this::predeclare);
                }
            }
        }
        inputs.forEach(includes::addRootOf);
    }

    private void predeclare(Scope scope) {
        if (scope.kind() == Kind.UNSTRUCTURED) {
            predeclared
                    .computeIfAbsent(scope.syntax.name().last(), name -> new ArrayList<>())
                    .add(scope.qualifiedName);
        }
    }

    @Nullable
    FrameworkJar framework() {
        return framework;
    }

    Collection<CompilationUnit> inputs() {
        return inputs;
    }

    private CompilationUnit unit(Path file) {
        Path identity;
        try {
            identity = file.toRealPath();
        } catch (IOException reportedWhenRead) {
            identity = file;
        }
        return units.computeIfAbsent(identity, unused -> new CompilationUnit(file, includes.contentOf(file)));
    }

    private void declare(CompilationUnit unit, boolean input) {
        use(unit);
        for (Scope scope : unit.types.values()) {
            Scope other = types.get(scope.qualifiedName);
            if (other == null || (input && !other.syntax.hasBody())) {
                types.put(scope.qualifiedName, scope);
                bySimpleName.putIfAbsent(scope.syntax.name().last(), scope.qualifiedName);
            } else if (input && scope.syntax.hasBody() && scope.parent == null) {
                CompilationUnit.duplicate(scope, other, problems);
            }
        }
    }

    private void use(CompilationUnit unit) {
        if (used.add(unit)) {
            problems.addAll(unit.problems);
            outerNames.addAll(unit.outerNames);
            if (!unit.problems.isEmpty()) {
                damaged.add(unit.stem());
            }
        }
    }

    @Nullable
    Scope find(String qualifiedName) {
        if (!types.containsKey(qualifiedName) && searched.add(qualifiedName)) {
            Scope scope = search(qualifiedName);
            if (scope != null) {
                use(scope.unit);
                types.put(qualifiedName, scope);
            }
        }
        return types.get(qualifiedName);
    }

    /** Any part of the name may be the file's, with the rest nested inside. Its proper place is tried first. */
    private @Nullable Scope search(String qualifiedName) {
        List<String> parts = List.of(qualifiedName.split("\\.", -1));
        for (boolean proper : new boolean[] {true, false}) {
            for (int count = parts.size(); count > 0; count--) {
                List<String> outer = parts.subList(0, count);
                for (Path file : proper ? includes.properFiles(outer) : includes.filesNamed(parts.get(count - 1))) {
                    CompilationUnit unit = unit(file);
                    Scope scope = unit.types.get(qualifiedName);
                    if (scope != null) {
                        return scope;
                    } else if (proper || unit.outerNames.contains(qualifiedName)) {
                        use(unit);
                    }
                }
            }
        }
        String text = framework == null ? null : framework.declaration(qualifiedName);
        return framework == null || text == null
                ? null
                : new CompilationUnit(framework.path(), text.getBytes(UTF_8)).types.get(qualifiedName);
    }

    /** The type in a file at the name's path, if that file declares another package than its path stands for. */
    @Nullable
    Scope misplaced(String qualifiedName) {
        List<String> parts = List.of(qualifiedName.split("\\.", -1));
        for (int count = parts.size(); count > 1; count--) {
            String relative = String.join("/", parts.subList(0, count)) + ".aidl";
            String packageName = String.join(".", parts.subList(0, count - 1));
            List<String> names = parts.subList(count - 1, parts.size());
            Scope found = Stream.concat(
                            includes.properFiles(parts.subList(0, count)).stream()
                                    .map(this::unit),
                            inputsByStem.getOrDefault(names.get(0), List.of()).stream())
                    .filter(unit -> unit.path.endsWith(relative))
                    .flatMap(unit -> unit.types.values().stream())
                    .filter(scope -> scope.names.equals(names) && !scope.packageName.equals(packageName))
                    .findFirst()
                    .orElse(null);
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    /** The parcelables of Android that the name may mean although it is not imported. */
    List<String> unimported(String name) {
        List<String> listed = predeclared.getOrDefault(name, List.of());
        return listed.isEmpty() && framework != null ? framework.parcelablesNamed(name) : listed;
    }

    /** Reads everything, for a search that no file name helps with. */
    List<Scope> allTypes() {
        List<Scope> all = new ArrayList<>(types.values());
        includes.allFiles().forEach(file -> all.addAll(unit(file).types.values()));
        return all;
    }

    /** Makes the faults of the type's file count. */
    void use(Scope scope) {
        use(scope.unit);
    }

    boolean isOuterName(String qualifiedName) {
        return outerNames.contains(qualifiedName) || (framework != null && framework.hasClass(qualifiedName));
    }

    /** Whether the name may have been lost to a fault that is reported anyway. */
    boolean isDamaged(String name) {
        return includes.isDamaged()
                || (framework != null && framework.isDamaged())
                || List.of(name.split("\\.", -1)).stream().anyMatch(damaged::contains);
    }

    /** The qualified name of some known type with this simple name. */
    @Nullable
    String guess(String simpleName) {
        String known = bySimpleName.get(simpleName);
        if (known != null) {
            return known;
        }
        return includes.filesNamed(simpleName).stream()
                .flatMap(file -> unit(file).topLevel.stream())
                .filter(scope -> scope.syntax.name().text().equals(simpleName))
                .map(scope -> scope.qualifiedName)
                .findFirst()
                .orElse(null);
    }
}
