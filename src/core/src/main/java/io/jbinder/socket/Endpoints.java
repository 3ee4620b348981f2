package io.jbinder.socket;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.VsockAddress;
import io.jbinder.memory.Descriptor;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Sockets;
import io.jbinder.transport.TimeLimit;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.BindException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.nio.file.AccessDeniedException;
import java.util.concurrent.TimeUnit;

/** Makes sockets for addresses, and says why that failed. */
final class Endpoints {
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private Endpoints() {}

    static Descriptor bind(SocketAddress address) throws IOException {
        Descriptor socket = open(address);
        try (Arena arena = Arena.ofConfined()) {
            if (address instanceof InetSocketAddress) {
                Sockets.setOption(socket.fd, Sockets.SOL_SOCKET, Sockets.SO_REUSEADDR, 1);
            }
            check(Sockets.bind(socket.fd, Addresses.encode(address, arena)));
            return socket;
        } catch (IOException | RuntimeException | Error failure) {
            socket.drop();
            throw failure;
        }
    }

    static PlainSocket connect(SocketAddress address, TimeLimit limit) throws IOException {
        PlainSocket socket = PlainSocket.adopt(open(address));
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment name = Addresses.encode(address, arena);
            check(Sockets.setBlocking(socket.fd, false));
            int result;
            // A Unix socket whose server is behind with accepting can only be asked again.
            while ((result = Sockets.connect(socket.fd, name)) == -Errno.EAGAIN) {
                Waits.park(Math.min(RETRY_NANOS, Waits.remaining(limit)));
            }
            if (result == -Errno.EINPROGRESS) {
                while (Libc.poll(Libc.POLLOUT, 0, socket.fd) <= 0) socket.await(Libc.POLLOUT, Waits.remaining(limit));
                int[] error = {0};
                check(Sockets.getOption(socket.fd, Sockets.SO_ERROR, error));
                result = -error[0];
            }
            // A vsock port on which nobody listens answers with a reset.
            check(result == -Errno.ECONNRESET && address instanceof VsockAddress ? -Errno.ECONNREFUSED : result);
            check(Sockets.setBlocking(socket.fd, true));
            return socket;
        } catch (IOException | RuntimeException | Error failure) {
            socket.close();
            throw failure;
        }
    }

    /** Whether the kernel refuses a socket of that type that connects there. */
    static boolean isRefused(SocketAddress address, int type) throws IOException {
        Descriptor socket = new Descriptor(check(Sockets.socket(Addresses.family(address), type)));
        try (Arena arena = Arena.ofConfined()) {
            return Sockets.connect(socket.fd, Addresses.encode(address, arena)) == -Errno.ECONNREFUSED;
        } finally {
            socket.drop();
        }
    }

    private static Descriptor open(SocketAddress address) throws IOException {
        return new Descriptor(check(Sockets.socket(Addresses.family(address))));
    }

    static int check(int result) throws IOException {
        if (result >= 0) return result;
        String text = Errno.describe(-result);
        throw switch (-result) {
            case Errno.ENOENT -> new FileNotFoundException(text);
            case Errno.EACCES, Errno.EPERM -> new AccessDeniedException(null, null, text);
            case Errno.ECONNREFUSED -> new ConnectException(text);
            case Errno.EADDRINUSE -> new BindException(text);
            default -> new IOException(text);
        };
    }

    static BinderException failure(String what, IOException cause) {
        Reason reason = switch (cause) {
            case AccessDeniedException _ -> Reason.NO_PERMISSION;
            case SocketTimeoutException _ -> Reason.TIMED_OUT;
            case FileNotFoundException _, ConnectException _ -> Reason.NO_SERVER;
            case NotTrustedException _ -> Reason.NOT_TRUSTED;
            default -> Reason.OTHER;
        };
        return new BinderException(reason, what + ": " + cause.getMessage(), cause);
    }
}
