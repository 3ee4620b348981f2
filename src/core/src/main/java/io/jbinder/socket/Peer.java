package io.jbinder.socket;

import io.jbinder.AbstractUnixAddress;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Sockets;
import io.jbinder.transport.Caller;
import java.io.IOException;
import java.net.SocketAddress;
import java.security.cert.X509Certificate;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Who is at the other end of a connection, by the word of the kernel and of TLS. */
public record Peer(
        SocketAddress address, int pid, int uid, @Nullable X509Certificate certificate) {
    private static final int ROOT = 0;
    private static final String SUBJECT_ALT_NAME = "2.5.29.17";

    static Peer of(int fd) throws IOException {
        SocketAddress address = Addresses.of(fd, true);
        int[] credentials = new int[3];
        boolean known = Addresses.isUnix(address) && Sockets.getOption(fd, Sockets.SO_PEERCRED, credentials) == 0;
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

    /**
     * Refuses a uid that the settings do not allow. By default that matters only for an abstract name, which has no file
     * mode to keep others from connecting, and no folder to keep them from taking it first.
     */
    void requireAllowed(int fd, Settings settings, boolean isServer) throws IOException {
        if (settings.allowedUids != null) {
            if (uid == Caller.NO_UID)
                throw new NotTrustedException("allowUids is set, and this socket tells no uid", null);
            if (settings.allowedUids.test(uid)) return;
        } else if (!((isServer ? address : Addresses.of(fd, false)) instanceof AbstractUnixAddress)
                || uid == Libc.geteuid()
                // A socket from systemd names root, whoever serves on it.
                || (isServer && uid == ROOT)) {
            return;
        }
        throw new NotTrustedException(
                "the " + (isServer ? "server" : "client") + " has uid " + Integer.toUnsignedString(uid)
                        + ", which is not allowed; see allowUids"
                        + (isServer ? ", or --server-uid on the command line" : ""),
                null);
    }

    /** Both must have passed the checks of a new connection. */
    boolean isSameUser(Peer other) {
        if (uid != other.uid) return false;
        if (certificate == null || other.certificate == null) return Objects.equals(certificate, other.certificate);
        return isSameHolder(certificate, other.certificate);
    }

    /** An issuer may give the same names a new key. Where there is no issuer, anyone can claim them, so the key counts. */
    private static boolean isSameHolder(X509Certificate first, X509Certificate later) {
        return first.getSubjectX500Principal().equals(later.getSubjectX500Principal())
                && Arrays.equals(first.getExtensionValue(SUBJECT_ALT_NAME), later.getExtensionValue(SUBJECT_ALT_NAME))
                && (first.getPublicKey().equals(later.getPublicKey())
                        || (!isSelfIssued(first)
                                && first.getIssuerX500Principal().equals(later.getIssuerX500Principal())));
    }

    static boolean isSelfIssued(X509Certificate certificate) {
        return certificate.getIssuerX500Principal().equals(certificate.getSubjectX500Principal());
    }

    String describe(Settings settings) {
        String where = Addresses.describe(address, settings);
        return pid == Caller.NO_PID ? where : where + " (pid " + pid + ", uid " + Integer.toUnsignedString(uid) + ")";
    }
}
