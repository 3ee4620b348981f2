package io.jbinder.socket;

import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Native;
import io.jbinder.sys.Sockets;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.net.BindException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Keeps other threads and processes from binding one path meanwhile. Without it, two could find the same file stale,
 * and the slower would delete the socket that the faster has put there.
 *
 * <p>It is a {@code flock} on a file beside the socket. One on the folder could be held by anyone who may read that.
 */
final class BindLock implements AutoCloseable {
    private static final int OWNER_ONLY = 0b110_000_000;
    private static final int STATX_NLINK_OFFSET = 16;

    private final Path path;
    private final Descriptor file;

    /** Throws if another bind is under way. */
    BindLock(Path socket) throws IOException {
        path = socket.resolveSibling("." + socket.getFileName() + ".jbinder-lock");
        int fd = Libc.open(path.toString(), Libc.O_RDWR | Libc.O_CREAT | Sockets.O_NOFOLLOW, OWNER_ONLY);
        if (fd == -Errno.ENOENT) throw new BindException("its folder does not exist");
        file = new Descriptor(Endpoints.check(fd));
        try (Arena arena = Arena.ofConfined()) {
            int locked = Sockets.tryLock(fd);
            if (locked != -Errno.EAGAIN) Endpoints.check(locked);
            long status = arena.allocate(Libc.STATX_BYTES, Long.BYTES).address();
            Endpoints.check(Libc.statx(fd, status));
            // A holder deletes the file before it lets go, so one without a name guards nothing any more.
            if (locked < 0 || Native.getInt(status, STATX_NLINK_OFFSET) == 0) {
                throw new BindException("another server is binding it at this moment");
            }
        } catch (IOException | RuntimeException | Error failure) {
            file.drop();
            throw failure;
        }
    }

    @Override
    public void close() {
        try {
            Files.deleteIfExists(path);
        } catch (IOException kept) {
            // The next bind uses it as it is.
        } finally {
            file.drop();
        }
    }
}
