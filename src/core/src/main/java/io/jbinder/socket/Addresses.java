package io.jbinder.socket;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.AbstractUnixAddress;
import io.jbinder.VsockAddress;
import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Sockets;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.InvalidPathException;
import java.util.Arrays;
import java.util.regex.Pattern;

/** Socket addresses as Java, the kernel and people write them. */
public final class Addresses {
    private static final int MAX_PATH_BYTES = 107;
    private static final int INET_BYTES = 16;
    private static final int INET6_BYTES = 28;
    private static final int VSOCK_BYTES = 16;
    private static final UnixDomainSocketAddress UNNAMED = UnixDomainSocketAddress.of("");
    private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

    private Addresses() {}

    static boolean isUnix(SocketAddress address) {
        return address instanceof UnixDomainSocketAddress || address instanceof AbstractUnixAddress;
    }

    static int family(SocketAddress address) throws UnknownHostException {
        if (isUnix(address)) return Libc.AF_UNIX;
        if (address instanceof VsockAddress) return Sockets.AF_VSOCK;
        if (address instanceof InetSocketAddress inet) {
            if (inet.isUnresolved()) throw new UnknownHostException("the host " + inet.getHostString() + " is unknown");
            return inet.getAddress() instanceof Inet6Address ? Sockets.AF_INET6 : Sockets.AF_INET;
        }
        throw new IllegalArgumentException(
                address + " is no UnixDomainSocketAddress, AbstractUnixAddress, InetSocketAddress or VsockAddress");
    }

    static MemorySegment encode(SocketAddress address, Arena arena) throws UnknownHostException {
        ByteBuffer name = ByteBuffer.allocate(Sockets.SOCKADDR_BYTES).order(ByteOrder.nativeOrder());
        name.putShort((short) family(address));
        if (address instanceof UnixDomainSocketAddress unix) {
            name.put(unixName("path", unix.getPath().toString())).put((byte) 0);
        } else if (address instanceof AbstractUnixAddress unix) {
            // The length ends the name, so a zero after it would make it another one.
            name.put((byte) 0).put(unixName("abstract name", unix.name()));
        } else if (address instanceof VsockAddress vsock) {
            name.putInt(4, vsock.port()).putInt(8, vsock.cid()).position(VSOCK_BYTES);
        } else if (address instanceof InetSocketAddress inet) {
            name.put((byte) (inet.getPort() >> 8)).put((byte) inet.getPort());
            if (inet.getAddress() instanceof Inet6Address host) {
                name.putInt(0).put(host.getAddress()).putInt(host.getScopeId()).position(INET6_BYTES);
            } else {
                name.put(inet.getAddress().getAddress()).position(INET_BYTES);
            }
        }
        return arena.allocateFrom(JAVA_BYTE, Arrays.copyOf(name.array(), name.position()));
    }

    static void requireValid(UnixDomainSocketAddress address) {
        unixName("path", address.getPath().toString());
    }

    private static byte[] unixName(String kind, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        if (bytes.length == 0 || bytes.length > MAX_PATH_BYTES) {
            throw new IllegalArgumentException("The " + kind + " of a Unix socket has 1 to " + MAX_PATH_BYTES
                    + " bytes, but '" + printable(text) + "' has " + bytes.length);
        }
        return bytes;
    }

    /** The address of this end of a socket, or of the peer's. */
    static SocketAddress of(int fd, boolean ofPeer) throws IOException {
        byte[] bytes;
        int length;
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment room = arena.allocate(Sockets.SOCKADDR_BYTES, Long.BYTES);
            length = Sockets.name(fd, ofPeer, room);
            if (length < 0) throw PlainSocket.hungUp();
            bytes = room.toArray(JAVA_BYTE);
        }
        ByteBuffer name = ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder());
        int port = (bytes[2] & 0xff) << 8 | (bytes[3] & 0xff);
        return switch (name.getShort(0)) {
            case Libc.AF_UNIX -> unix(bytes, length);
            case Sockets.AF_VSOCK -> new VsockAddress(name.getInt(8), name.getInt(4));
            case Sockets.AF_INET -> new InetSocketAddress(host(bytes, 4, 8), port);
            case Sockets.AF_INET6 -> new InetSocketAddress(host(bytes, 8, 24), port);
            default -> throw new IOException("the descriptor is no Unix, TCP or vsock socket");
        };
    }

    private static InetAddress host(byte[] name, int start, int end) throws UnknownHostException {
        return InetAddress.getByAddress(Arrays.copyOfRange(name, start, end));
    }

    /** A path that Java cannot hold counts as none. */
    private static SocketAddress unix(byte[] name, int size) {
        if (size > 2 && name[2] == 0) return new AbstractUnixAddress(new String(name, 3, size - 3, UTF_8));
        int length = 0;
        while (name[2 + length] != 0) length++;
        try {
            return UnixDomainSocketAddress.of(new String(name, 2, length, UTF_8));
        } catch (InvalidPathException unwritable) {
            return UNNAMED;
        }
    }

    static boolean isUnnamed(SocketAddress address) {
        return UNNAMED.equals(address);
    }

    static void requireStream(int fd) throws IOException {
        int[] type = {0};
        Errno.check(Sockets.getOption(fd, Sockets.SO_TYPE, type), "the descriptor is no socket");
        if (type[0] != Libc.SOCK_STREAM) throw new IOException("the descriptor is no stream socket");
    }

    /** Refuses TCP that is neither encrypted nor on loopback, unless that was asked for. */
    public static void requireSafe(SocketAddress address, Settings settings) {
        if (address instanceof InetSocketAddress inet
                && !inet.isUnresolved()
                && !inet.getAddress().isLoopbackAddress()
                && settings.tls == null
                && !settings.allowRemotePlainTcp) {
            throw new IllegalArgumentException(describe(address, settings) + " is not on loopback, and plain TCP lets"
                    + " anyone on the network read and make calls. Use TLS, or set allowRemotePlainTcp.");
        }
    }

    static String printable(String text) {
        return CONTROL.matcher(text).replaceAll("?");
    }

    /** The form that the command line takes. */
    public static String describe(SocketAddress address, Settings settings) {
        if (address instanceof UnixDomainSocketAddress unix) {
            String path = printable(unix.getPath().toString());
            return (path.startsWith("@") ? "unix:./" : "unix:") + path;
        }
        if (address instanceof InetSocketAddress inet) {
            String host = inet.getHostString();
            return (settings.tls == null ? "tcp:" : "tls:") + (host.contains(":") ? "[" + host + "]" : host) + ":"
                    + inet.getPort();
        }
        return address.toString();
    }
}
