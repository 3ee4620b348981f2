package io.jbinder.system.manager;

import static java.lang.foreign.ValueLayout.JAVA_SHORT;

import io.jbinder.Binder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.ServiceSpecificException;
import io.jbinder.system.support.Linux;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.net.UnixDomainSocketAddress;

/** An {@code android.os.IAccessor} for a Unix socket. */
final class SocketAccessor extends Binder {
    private static final short AF_UNIX = 1;
    private static final int SOCK_STREAM = 1;
    private static final int ADDRESS_SIZE = 110;

    /** One of the interface's error codes to fail with, or -1. */
    volatile int error = -1;

    private final UnixDomainSocketAddress address;

    SocketAccessor(UnixDomainSocketAddress address) {
        super("android.os.IAccessor");
        this.address = address;
    }

    @Override
    protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) {
        if (code != FIRST_CALL_TRANSACTION) return false;
        data.enforceInterface(getInterfaceDescriptor());
        if (error >= 0) throw new ServiceSpecificException(error, "asked for");
        try (Arena arena = Arena.ofConfined();
                var socket = ParcelFileDescriptor.adoptFd((int) Linux.call("socket", AF_UNIX, SOCK_STREAM, 0))) {
            MemorySegment name = arena.allocate(ADDRESS_SIZE, Short.BYTES);
            name.set(JAVA_SHORT, 0, AF_UNIX);
            name.setString(Short.BYTES, address.getPath().toString());
            Linux.call("connect", socket.getFd(), name.address(), ADDRESS_SIZE);
            reply.writeNoException();
            reply.writeTypedObject(socket, 0);
        }
        return true;
    }
}
