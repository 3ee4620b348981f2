package io.jbinder.testkit.maven;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** A folder that passes for a Java home, and whose {@code bin/java} starts the real one through with-binder. */
final class TestJvm {
    private TestJvm() {}

    /** Returns the {@code bin/java} of {@code folder}. */
    static Path write(Path jar, Path java, Path folder) throws IOException {
        Path scripts = Files.createDirectories(folder.resolve("with-binder"));
        try (FileSystem zip = FileSystems.newFileSystem(jar);
                DirectoryStream<Path> files = Files.newDirectoryStream(zip.getPath("with-binder"))) {
            for (Path file : files) {
                makeExecutable(
                        Files.copy(file, scripts.resolve(file.getFileName().toString()), REPLACE_EXISTING));
            }
        }
        // Surefire reads it to learn whether this Java has modules.
        Path release = java.toRealPath().resolve("../../release").normalize();
        if (Files.exists(release)) Files.write(folder.resolve("release"), Files.readAllBytes(release));

        Path launcher = Files.createDirectories(folder.resolve("bin")).resolve("java");
        String command = "exec " + quote(scripts.resolve("test-jvm")) + " " + quote(java) + " \"$@\"";
        return makeExecutable(Files.writeString(launcher, "#!/bin/sh\n" + command + "\n"));
    }

    private static Path makeExecutable(Path file) throws IOException {
        return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
    }

    private static String quote(Path path) {
        return "'" + path.toAbsolutePath().toString().replace("'", "'\\''") + "'";
    }
}
