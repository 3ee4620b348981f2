package io.jbinder.build;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;

import java.io.IOException;
import java.net.URI;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.jspecify.annotations.Nullable;

/** A folder that passes for a Java home, and whose {@code bin/java} starts the real one through with-binder. */
public final class TestJvm {
    /** The property that keeps the tests on this host. */
    public static final String SKIP = "jbinder.testkit.skip";

    /** The property with which the test kit chooses between the driver and sockets. */
    public static final String TRANSPORT = "jbinder.testkit.transport";

    private TestJvm() {}

    /** Whether tests with that value of {@link #TRANSPORT} need a driver. The test kit refuses an unknown one. */
    public static boolean needsDriver(@Nullable Object transport) {
        return transport == null || transport.toString().equals("driver");
    }

    /**
     * Returns the {@code bin/java} of {@code folder}.
     *
     * @param script the script of with-binder's folder that starts {@code java}
     */
    public static Path write(String script, Path java, Path folder) throws IOException {
        Path scripts = Files.createDirectories(folder.resolve("with-binder"));
        try (FileSystem zip = FileSystems.newFileSystem(ownJar());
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
        String command = "exec " + quote(scripts.resolve(script)) + " " + quote(java) + " \"$@\"";
        return makeExecutable(Files.writeString(launcher, "#!/bin/sh\n" + command + "\n"));
    }

    private static Path ownJar() {
        return Path.of(URI.create(TestJvm.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toString()));
    }

    private static Path makeExecutable(Path file) throws IOException {
        return Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
    }

    private static String quote(Path path) {
        return "'" + path.toAbsolutePath().toString().replace("'", "'\\''") + "'";
    }
}
