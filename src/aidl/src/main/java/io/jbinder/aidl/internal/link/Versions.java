package io.jbinder.aidl.internal.link;

import static io.jbinder.aidl.internal.syntax.Problems.quote;

import io.jbinder.aidl.internal.syntax.Problems;
import io.jbinder.aidl.internal.syntax.Source;
import io.jbinder.aidl.internal.syntax.Syntax.Annotation;
import io.jbinder.aidl.model.Symbol.Kind;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Works out each input interface's version: from the settings, the folder that it is frozen in, or its annotation. */
final class Versions {
    private static final int HASH_FILE_LIMIT = 1 << 20;

    private final InterfaceVersion given;
    private final Annotations annotations;
    private final Problems problems;
    private final Map<Path, Optional<String>> hashes = new HashMap<>();
    private final Map<String, InterfaceVersion> byName = new HashMap<>();

    Versions(InterfaceVersion given, Annotations annotations, Problems problems) {
        this.given = given;
        this.annotations = annotations;
        this.problems = problems;
    }

    InterfaceVersion of(String qualifiedName) {
        return byName.getOrDefault(qualifiedName, given);
    }

    void add(Scope scope) {
        scope.nested.values().forEach(this::add);
        if (scope.kind() != Kind.INTERFACE || !scope.syntax.hasBody()) {
            return;
        }
        Path frozen = frozenFolder(scope.unit.path);
        int frozenAs = frozen == null ? 0 : Integer.parseInt(String.valueOf(frozen.getFileName()));
        int number = given.number() > 0 ? given.number() : frozenAs;
        String hash = given.hash();
        if (hash == null && frozen != null && number == frozenAs) {
            hash = hashes.computeIfAbsent(frozen.resolve(".hash"), file -> Optional.ofNullable(readHash(file)))
                    .orElse(null);
        }
        byName.put(scope.qualifiedName, new InterfaceVersion(annotated(scope, number), hash));
    }

    /** As in Android, the annotation must agree with the version that is being built. */
    private int annotated(Scope scope, int built) {
        Annotation annotation = Annotations.find(scope.syntax.annotations(), "VersionSupport");
        if (annotation == null) {
            return built;
        }
        if (annotation.arguments().isEmpty()) {
            problems.add(
                    annotation.name().at(),
                    "'@VersionSupport' needs an argument",
                    "write it as @VersionSupport(version=1)");
        }
        if (!(annotations.value(annotation, "version", scope) instanceof Integer number)) {
            return built;
        }
        if (number < 1) {
            problems.add(annotation.name().at(), "a version is at least 1, not " + number, "count from 1");
        } else if (built > 0 && built != number) {
            problems.add(
                    annotation.name().at(),
                    "'@VersionSupport' says version " + number + ", but "
                            + (given.number() > 0 ? "the interface version is set to " : "its folder is that of ")
                            + built,
                    "make the two agree");
        }
        return number;
    }

    /** The {@code aidl_api/NAME/NUMBER} that holds the file, whether it is reached through a link or not. */
    private static @Nullable Path frozenFolder(Path file) {
        Path folder = frozenAbove(file.toAbsolutePath().normalize());
        try {
            return folder != null ? folder : frozenAbove(file.toRealPath());
        } catch (IOException inAnArchive) {
            return null;
        }
    }

    private static @Nullable Path frozenAbove(Path file) {
        for (Path folder = file.getParent(); folder != null && folder.getNameCount() > 2; folder = folder.getParent()) {
            if (folder.getName(folder.getNameCount() - 3).toString().equals("aidl_api")) {
                return String.valueOf(folder.getFileName()).matches("[1-9][0-9]{0,8}") ? folder : null;
            }
        }
        return null;
    }

    /** The file has a line for each hash that the version has had, and the last one counts. */
    private @Nullable String readHash(Path file) {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(HASH_FILE_LIMIT + 1);
        } catch (NoSuchFileException absent) {
            return null;
        } catch (IOException e) {
            problems.unreadable(file, e);
            return null;
        }
        List<String> lines = Source.decode(bytes)
                .lines()
                .map(line -> line.replaceAll("^\\h++|(?<!\\h)\\h++$", ""))
                .filter(line -> !line.isEmpty())
                .toList();
        String last = lines.isEmpty() ? "" : lines.get(lines.size() - 1);
        if (bytes.length <= HASH_FILE_LIMIT && last.matches("[0-9a-fA-F]{1,1000}")) {
            return last;
        }
        problems.add(
                file,
                bytes.length > HASH_FILE_LIMIT
                        ? "it is larger than 1 MiB"
                        : "its last line is no hash in hexadecimal: " + quote(last),
                "restore the file, or set the interface hash");
        return null;
    }
}
