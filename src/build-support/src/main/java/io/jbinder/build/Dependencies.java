package io.jbinder.build;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Sorts out the dependencies that the compiler has a use for, so that only those are read and watched. */
final class Dependencies {
    /** Those that hold AIDL files. */
    final List<Path> includes = new ArrayList<>();

    /** The first that holds Android's framework. */
    @Nullable
    Path framework;

    /** The file is an archive, or the folder of classes of another module of the build. */
    void add(Path file) throws IOException {
        if (Files.isDirectory(file)) {
            if (!FileTrees.filesIn(file, ".aidl").isEmpty()) {
                includes.add(file);
            }
            return;
        }
        try (ZipFile zip = new ZipFile(file.toFile(), ISO_8859_1)) {
            if (framework == null && zip.getEntry("android/os/Parcel.class") != null) {
                framework = file;
            }
            if (zip.stream().anyMatch(entry -> entry.getName().endsWith(".aidl"))) {
                includes.add(file);
            }
        } catch (IOException e) {
            // The compiler says what is wrong with it.
            includes.add(file);
        }
    }
}
