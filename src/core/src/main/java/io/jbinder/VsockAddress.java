package io.jbinder;

import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** An address between a virtual machine and its host. Both numbers are unsigned. */
public final class VsockAddress extends SocketAddress {
    private static final long serialVersionUID = 1;

    /** For a server: any context id, or a free port. */
    public static final int ANY = -1;
    /** The context id of this machine's own loopback. */
    public static final int LOCAL = 1;
    /** The context id of the host. */
    public static final int HOST = 2;

    private final int cid;
    private final int port;

    public VsockAddress(int cid, int port) {
        this.cid = cid;
        this.port = port;
    }

    /** The context id, which names the machine. */
    public int cid() {
        return cid;
    }

    public int port() {
        return port;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof VsockAddress that && cid == that.cid && port == that.port;
    }

    @Override
    public int hashCode() {
        return 31 * cid + port;
    }

    @Override
    public String toString() {
        return "vsock:" + Integer.toUnsignedString(cid) + ":" + Integer.toUnsignedString(port);
    }
}
