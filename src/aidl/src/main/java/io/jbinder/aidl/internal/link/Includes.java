package io.jbinder.aidl.internal.link;

import io.jbinder.aidl.internal.archive.AidlArchive;
import io.jbinder.aidl.internal.syntax.Problems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds files by name in the folders and archives that types are looked for in. */
final class Includes {
    private final Problems problems;
    private final List<Path> folders = new ArrayList<>();
    private final Set<Path> roots = new LinkedHashSet<>();
    private final Map<Path, byte[]> contents = new HashMap<>();
    private final Map<String, List<Path>> archived = new TreeMap<>();
    private @Nullable Map<String, List<Path>> loose;
    private boolean damaged;

    Includes(Problems problems) {
        this.problems = problems;
    }

    void addFolder(Path folder) {
        folders.add(folder);
        roots.add(folder);
    }

    /** Returns the paths of the archive's AIDL files. */
    Collection<Path> addArchive(Path archive) {
        SortedMap<Path, byte[]> files = AidlArchive.read(archive, problems);
        if (files == null) {
            damaged = true;
            return List.of();
        }
        contents.putAll(files);
        files.keySet().forEach(file -> index(file, archived));
        return files.keySet();
    }

    /** An input's neighbours can be imported without naming their root as an include folder. */
    void addRootOf(CompilationUnit unit) {
        Path folder = unit.path.toAbsolutePath().normalize().getParent();
        String packageName = unit.document.packageName();
        if (folder != null && !packageName.isEmpty() && folder.endsWith(packageName.replace('.', '/'))) {
            for (long i = packageName.chars().filter(c -> c == '.').count(); i >= 0 && folder != null; i--) {
                folder = folder.getParent();
            }
        }
        if (folder != null && !contents.containsKey(unit.path)) {
            roots.add(folder);
        }
    }

    /** Whether an archive could not be read, so that any type may be missing for that reason. */
    boolean isDamaged() {
        return damaged;
    }

    /** The bytes of a file in an archive; null for one on disk. */
    byte @Nullable [] contentOf(Path file) {
        return contents.get(file);
    }

    /** The files at the path of a qualified name. */
    List<Path> properFiles(List<String> parts) {
        String relative = String.join("/", parts) + ".aidl";
        return Stream.concat(
                        roots.stream().map(root -> root.resolve(relative)).filter(Files::isRegularFile),
                        named(parts.get(parts.size() - 1), archived).filter(file -> file.endsWith(relative)))
                .toList();
    }

    List<Path> filesNamed(String stem) {
        return Stream.concat(named(stem, loose()), named(stem, archived)).toList();
    }

    Stream<Path> allFiles() {
        return Stream.concat(loose().values().stream(), archived.values().stream())
                .flatMap(List::stream);
    }

    private static Stream<Path> named(String stem, Map<String, List<Path>> byFileName) {
        return byFileName.getOrDefault(stem + ".aidl", List.of()).stream();
    }

    private Map<String, List<Path>> loose() {
        if (loose == null) {
            loose = new TreeMap<>();
            for (Path folder : folders) {
                for (Path file : Folders.list(folder, new Problems())) {
                    index(file, loose);
                }
            }
        }
        return loose;
    }

    private static void index(Path file, Map<String, List<Path>> byFileName) {
        byFileName
                .computeIfAbsent(String.valueOf(file.getFileName()), name -> new ArrayList<>())
                .add(file);
    }
}
