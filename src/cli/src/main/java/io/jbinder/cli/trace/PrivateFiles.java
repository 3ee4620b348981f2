package io.jbinder.cli.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** Calls hold passwords and tokens, so only its owner may read a file with their data. */
final class PrivateFiles {
    private static final Set<PosixFilePermission> OWNER_ONLY = PosixFilePermissions.fromString("rw-------");

    private PrivateFiles() {}

    static Writer create(Path file) throws IOException {
        restrict(file);
        return Channels.newWriter(
                Files.newByteChannel(
                        file,
                        Set.of(CREATE, TRUNCATE_EXISTING, WRITE),
                        PosixFilePermissions.asFileAttribute(OWNER_ONLY)),
                UTF_8);
    }

    /** Leaves a terminal, a pipe or a device as it is. */
    static void restrict(Path file) throws IOException {
        if (Files.isRegularFile(file)) Files.setPosixFilePermissions(file, OWNER_ONLY);
    }
}
