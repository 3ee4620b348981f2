package io.jbinder.cli.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.AbstractUnixAddress;
import io.jbinder.VsockAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;

/** A socket's address as the command line spells it. A host's name is not yet looked up. */
record Address(SocketAddress socket, boolean tls) {
    static final String FORMS = "unix:PATH, unix:@NAME, tcp:HOST:PORT, tls:HOST:PORT or vsock:CID:PORT";

    private static final int LONGEST_PATH = 107;
    private static final long HIGHEST_PORT = 0xffff;
    /** One more would be vsock's word for "any". */
    private static final long HIGHEST_VSOCK_NUMBER = 0xfffffffeL;

    boolean isUnix() {
        return socket instanceof UnixDomainSocketAddress || socket instanceof AbstractUnixAddress;
    }

    /** Throws {@link IllegalArgumentException} with a clause that says what is wrong. */
    static Address parse(String text) {
        int colon = text.indexOf(':');
        String kind = text.substring(0, Math.max(colon, 0));
        String place = text.substring(colon + 1);
        return switch (kind) {
            case "unix" -> new Address(unix(place), false);
            case "tcp", "tls" -> new Address(host(kind, place), kind.equals("tls"));
            case "vsock" -> new Address(vsock(place), false);
            default -> throw new IllegalArgumentException("an address is " + FORMS);
        };
    }

    private static SocketAddress unix(String place) {
        boolean isAbstract = place.startsWith("@");
        String name = isAbstract ? place.substring(1) : place;
        String what = isAbstract ? "name after unix:@" : "path after unix:";
        if (name.isEmpty()) throw new IllegalArgumentException("the " + what + " is empty");
        if (name.getBytes(UTF_8).length > LONGEST_PATH) {
            throw new IllegalArgumentException("the " + what + " has at most " + LONGEST_PATH + " bytes");
        }
        return isAbstract ? new AbstractUnixAddress(name) : UnixDomainSocketAddress.of(name);
    }

    private static SocketAddress host(String kind, String place) {
        int colon = place.lastIndexOf(':');
        String host = place.substring(0, Math.max(colon, 0));
        if (!host.matches("[^\\s:/\\[\\]]+|\\[[^\\s\\]]+]")) {
            throw new IllegalArgumentException(
                    "write " + kind + ":HOST:PORT, such as " + kind + ":localhost:5000 or " + kind + ":[::1]:5000");
        }
        return InetSocketAddress.createUnresolved(host, number("port", place.substring(colon + 1), 1, HIGHEST_PORT));
    }

    private static SocketAddress vsock(String place) {
        String[] parts = place.split(":", -1);
        if (parts.length != 2) throw new IllegalArgumentException("write vsock:CID:PORT, such as vsock:3:5000");
        return new VsockAddress(
                number("CID", parts[0], 0, HIGHEST_VSOCK_NUMBER), number("port", parts[1], 0, HIGHEST_VSOCK_NUMBER));
    }

    private static int number(String what, String text, long lowest, long highest) {
        long value = text.matches("[0-9]{1,10}") ? Long.parseLong(text) : -1;
        if (value < lowest || value > highest) {
            throw new IllegalArgumentException("the " + what + " is a number from " + lowest + " to " + highest);
        }
        return (int) value;
    }
}
