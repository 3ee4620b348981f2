package io.jbinder.socket;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import io.jbinder.sys.Libc;
import io.jbinder.sys.Sockets;
import io.jbinder.sys.Support;
import java.io.IOException;
import java.net.BindException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.Set;

/** The file that a server's Unix socket has made. */
final class SocketFile {
    private final Path path;
    private final Object identity;

    /** Call it between bind and listen, when nobody can connect yet. */
    SocketFile(Path path, Set<PosixFilePermission> mode) throws IOException {
        this.path = path;
        identity = identityOf(path);
        Files.setPosixFilePermissions(path, mode);
    }

    /** Deletes a socket that a dead server has left, and refuses anything else that is in the way. */
    static void makeWay(UnixDomainSocketAddress address) throws IOException {
        Path path = address.getPath();
        if (path.toString().isEmpty() || !Files.exists(path, NOFOLLOW_LINKS)) return;
        if (((Integer) Files.getAttribute(path, "unix:mode", NOFOLLOW_LINKS) & Libc.S_IFMT) != Sockets.S_IFSOCK) {
            throw new BindException("a file that is no socket has that name");
        }
        if (!Endpoints.isRefused(address)) throw new BindException("another server may be listening there");
        Files.deleteIfExists(path);
    }

    /** Call it while the socket is open, so that no other file can have its number. */
    void delete() {
        try {
            if (identity.equals(identityOf(path))) Files.delete(path);
        } catch (NoSuchFileException gone) {
            // Somebody else has tidied up.
        } catch (IOException failure) {
            Support.warn("Cannot delete " + path, failure);
        }
    }

    private static Object identityOf(Path path) throws IOException {
        return Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS)
                .fileKey();
    }
}
