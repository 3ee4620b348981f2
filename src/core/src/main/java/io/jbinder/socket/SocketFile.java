package io.jbinder.socket;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import io.jbinder.memory.Descriptor;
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

    private SocketFile(Path path) throws IOException {
        this.path = path;
        identity = identityOf(path);
    }

    /** A socket that listens, and its file. */
    record Bound(Descriptor socket, SocketFile file) {}

    /** Of two that bind one path, in any processes, one fails. */
    static Bound bind(UnixDomainSocketAddress address, Set<PosixFilePermission> mode) throws IOException {
        Addresses.requireValid(address);
        try (var _ = new BindLock(address.getPath())) {
            deleteIfStale(address);
            Descriptor socket = Endpoints.bind(address);
            try {
                SocketFile file = new SocketFile(address.getPath());
                // Nobody can connect before listen.
                Files.setPosixFilePermissions(file.path, mode);
                Endpoints.check(Sockets.listen(socket.fd));
                return new Bound(socket, file);
            } catch (IOException | RuntimeException | Error failure) {
                socket.drop();
                throw failure;
            }
        }
    }

    /** Deletes a socket that a dead server has left, and refuses anything else that is in the way. */
    private static void deleteIfStale(UnixDomainSocketAddress address) throws IOException {
        Path path = address.getPath();
        int mode;
        try {
            mode = (Integer) Files.getAttribute(path, "unix:mode", NOFOLLOW_LINKS);
        } catch (NoSuchFileException free) {
            return;
        }
        if ((mode & Libc.S_IFMT) != Sockets.S_IFSOCK) throw new BindException("a file that is no socket has that name");
        // A stream is also refused by a socket that is bound and not yet listening. A datagram gets EPROTOTYPE there.
        if (!Endpoints.isRefused(address, Sockets.SOCK_DGRAM) || !Endpoints.isRefused(address, Libc.SOCK_STREAM)) {
            throw new BindException("another server may be listening there");
        }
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
