package io.jbinder.socket;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.jbinder.memory.Region;
import io.jbinder.sys.Native;
import io.jbinder.transport.Payload;
import java.net.ProtocolException;
import java.util.Arrays;

/**
 * The parcel in the first message of a connection's input. Nothing in it is trusted. That of a one-way call waits on the
 * heap, where it takes no more than its size.
 */
final class IncomingParcel {
    /** Never revoked: a parcel has its memory to itself, copied or lent, and so outlives the session. */
    private static final Region OWN_MEMORY = new Region("RpcSession");

    private final byte[] bytes;
    private final ObjectTable table;
    private final boolean sensitive;

    private IncomingParcel(byte[] bytes, ObjectTable table, boolean sensitive) {
        this.bytes = bytes;
        this.table = table;
        this.sensitive = sensitive;
    }

    /**
     * Fills an empty payload, and drops the message.
     *
     * @param sizeField where the parcel's size lies in the fixed part
     * @return 0, or the status with which the call fails
     */
    static int unpack(Connection connection, int fixedBytes, int sizeField, int flags, Payload into)
            throws ProtocolException {
        Session session = connection.session;
        InputBuffer in = connection.input;
        int size = sizeOf(connection, fixedBytes, sizeField);
        int tableBytes = in.bodySize() - fixedBytes - size;
        long parcel = in.body() + fixedBytes;
        boolean sensitive = (flags & Wire.CLEAR_BUF) != 0;
        if (tableBytes == 0 && size % Integer.BYTES == 0 && !sensitive && in.isMostly(size)) {
            in.skipMessage(false);
            into.receive(session.settings.format, layout(session, into), in.buffer.lend(), OWN_MEMORY, parcel, size);
            return 0;
        }
        if (sensitive) into.markSensitive();
        Native.copy(parcel, into.putPadded(size), size);
        int status = seal(session, ObjectTable.read(connection, parcel, size, tableBytes), size, into);
        in.skipMessage(sensitive);
        return status;
    }

    /** Takes the parcel of a call and drops the message. Its binders count only when it is unpacked. */
    static IncomingParcel copy(Connection connection, int flags) throws ProtocolException {
        InputBuffer in = connection.input;
        byte[] bytes = new byte[sizeOf(connection, Wire.CALL_BYTES, Wire.CALL_PARCEL_SIZE)];
        long parcel = in.body() + Wire.CALL_BYTES;
        Native.copyToArray(parcel, JAVA_BYTE, bytes, 0, bytes.length);
        int tableBytes = in.bodySize() - Wire.CALL_BYTES - bytes.length;
        IncomingParcel copy = new IncomingParcel(
                bytes, ObjectTable.read(connection, parcel, bytes.length, tableBytes), (flags & Wire.CLEAR_BUF) != 0);
        try {
            in.skipMessage(copy.sensitive);
            return copy;
        } catch (ProtocolException unlisted) {
            copy.close();
            throw unlisted;
        }
    }

    private static int sizeOf(Connection connection, int fixedBytes, int sizeField) throws ProtocolException {
        int rest = connection.input.bodySize() - fixedBytes;
        int size = connection.session.version == 0 ? rest : Native.getInt(connection.input.body(), sizeField);
        if (size < 0 || size > rest || (rest - size) % Integer.BYTES != 0) {
            throw new ProtocolException("the peer sent a parcel whose size does not fit its message");
        }
        return size;
    }

    private static SocketLayout layout(Session session, Payload payload) {
        return session.version >= 2 ? SocketLayout.INSTANCE : new UnlistedBinders(session, payload);
    }

    private static int seal(Session session, ObjectTable table, int size, Payload into) throws ProtocolException {
        try {
            if (size % Integer.BYTES != 0) into.resize(size);
            int status = table.listIn(into, session);
            into.receiveCopy(session.settings.format, layout(session, into), OWN_MEMORY);
            return status;
        } finally {
            table.close();
        }
    }

    int size() {
        return bytes.length + table.bytes();
    }

    int descriptors() {
        return table.descriptors();
    }

    /** Like the other, for a copy, which it closes. */
    int unpack(Session session, Payload into) throws ProtocolException {
        try {
            if (sensitive) into.markSensitive();
            into.putArray(bytes, 0, bytes.length, JAVA_BYTE);
            return seal(session, table, bytes.length, into);
        } finally {
            close();
        }
    }

    void close() {
        if (sensitive) Arrays.fill(bytes, (byte) 0);
        table.close();
    }
}
