package io.jbinder.socket;

import io.jbinder.sys.Libc;
import io.jbinder.sys.Sockets;
import io.jbinder.transport.Caller;
import java.io.IOException;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.security.cert.X509Certificate;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Who is at the other end of a connection, by the word of the kernel and of TLS. */
public record Peer(
        SocketAddress address, int pid, int uid, @Nullable X509Certificate certificate) {
    static Peer of(int fd) throws IOException {
        SocketAddress address = Addresses.of(fd, true);
        int[] credentials = new int[3];
        boolean known = address instanceof UnixDomainSocketAddress
                && Sockets.getOption(fd, Sockets.SO_PEERCRED, credentials) == 0;
        // Both ends of a socket pair name the process that made it, whoever holds them now.
        if (known && credentials[0] == Libc.getpid() && Addresses.isUnnamed(address)) {
            known = !Addresses.isUnnamed(Addresses.of(fd, false));
        }
        return known
                ? new Peer(address, credentials[0], credentials[1], null)
                : new Peer(address, Caller.NO_PID, Caller.NO_UID, null);
    }

    Peer with(X509Certificate shown) {
        return new Peer(address, pid, uid, shown);
    }

    boolean isSameUser(Peer other) {
        return uid == other.uid && Objects.equals(certificate, other.certificate);
    }

    String describe(Settings settings) {
        String where = Addresses.describe(address, settings);
        return pid == Caller.NO_PID ? where : where + " (pid " + pid + ", uid " + Integer.toUnsignedString(uid) + ")";
    }
}
