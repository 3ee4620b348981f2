package io.jbinder.servicemanager;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.sys.Libc;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/** The sd_notify protocol: one datagram on a Unix socket, a kind of socket that the JDK does not offer. */
final class Systemd {
    private static final int SOCK_DGRAM = 2;
    private static final int PATH_OFFSET = 2;
    private static final int MAX_PATH = 108;

    private Systemd() {}

    /**
     * Returns whether the message was sent.
     *
     * @param socket the value of NOTIFY_SOCKET: a path, or an abstract name after {@code @}
     */
    static boolean send(String socket, String message) {
        byte[] path = socket.getBytes(UTF_8);
        if (path.length < 2 || path.length > MAX_PATH || (path[0] != '/' && path[0] != '@')) {
            return false;
        }
        if (path[0] == '@') {
            path[0] = 0;
        }
        int fd = Libc.call("socket", Libc.AF_UNIX, SOCK_DGRAM | Libc.O_CLOEXEC, 0);
        if (fd < 0) {
            return false;
        }
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment address = arena.allocate(PATH_OFFSET + path.length, JAVA_SHORT.byteAlignment());
            address.set(JAVA_SHORT, 0, (short) Libc.AF_UNIX);
            MemorySegment.copy(path, 0, address, JAVA_BYTE, PATH_OFFSET, path.length);
            MemorySegment text = arena.allocateFrom(JAVA_BYTE, message.getBytes(UTF_8));
            return Libc.call(
                            "sendto",
                            fd,
                            text.address(),
                            text.byteSize(),
                            Libc.MSG_DONTWAIT,
                            address.address(),
                            address.byteSize())
                    >= 0;
        } finally {
            Libc.close(fd);
        }
    }
}
