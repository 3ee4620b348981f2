package io.jbinder.socket;

import io.jbinder.BinderStatusException;
import io.jbinder.memory.Descriptor;
import io.jbinder.memory.Entry;
import io.jbinder.memory.Region;
import io.jbinder.sys.Native;
import io.jbinder.transport.Payload;
import java.net.ProtocolException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Turns the first message of an inbox into a payload. Nothing in it is trusted. */
final class Arrival {
    /** Never revoked: a parcel has its memory to itself, copied or lent, and so outlives the session. */
    private static final Region OWN_MEMORY = new Region("RpcSession");

    private Arrival() {}

    static void requireBody(Inbox in, int fixedBytes) throws ProtocolException {
        if (in.bodySize() < fixedBytes) {
            throw new ProtocolException(
                    "the peer sent command " + in.command() + " with only " + in.bodySize() + " bytes");
        }
    }

    /**
     * Fills an empty payload, and drops the message.
     *
     * @param sizeField where the parcel's size lies in the fixed part
     * @return 0, or the status with which the call fails
     */
    static int unpack(Session session, Line line, int fixedBytes, int sizeField, int flags, Payload into)
            throws ProtocolException {
        Inbox in = line.inbox;
        int rest = in.bodySize() - fixedBytes;
        int size = session.version == 0 ? rest : Native.getInt(in.body(), sizeField);
        if (size < 0 || size > rest || (rest - size) % Integer.BYTES != 0) {
            throw new ProtocolException("the peer sent a parcel whose size does not fit its message");
        }
        boolean sensitive = (flags & Wire.CLEAR_BUF) != 0;
        if (sensitive) into.markSensitive();
        long parcel = in.body() + fixedBytes;
        SocketLayout layout = session.version >= 2 ? SocketLayout.INSTANCE : new Mentions(session, into);
        if (size == rest && size % Integer.BYTES == 0 && !sensitive && in.isMostly(size)) {
            in.skipMessage(false);
            into.receive(session.settings.format, layout, in.buffer.lend(), OWN_MEMORY, parcel, size);
            return 0;
        }
        Native.copy(parcel, into.putPadded(size), size);
        if (size % Integer.BYTES != 0) into.resize(size);
        int listed = (rest - size) / Integer.BYTES;
        int status = listed == 0 ? 0 : listObjects(session, line.socket.rights, parcel, size, listed, into);
        into.receiveCopy(session.settings.format, layout, OWN_MEMORY);
        in.skipMessage(sensitive);
        return status;
    }

    private static int listObjects(
            Session session, @Nullable Rights rights, long parcel, int size, int listed, Payload into)
            throws ProtocolException {
        int expected = checkTable(parcel, size, listed);
        // libbinder lists descriptors also on a socket that cannot carry them, and expects only the call to fail.
        boolean missing = expected > (rights == null ? 0 : rights.count());
        Descriptor[] descriptors = take(rights, missing ? 0 : expected);
        int status = missing ? BinderStatusException.BAD_VALUE : 0;
        try {
            for (int i = 0; i < listed; i++) {
                int offset = Native.getInt(parcel + size, (long) i * Integer.BYTES);
                long value = parcel + offset + Integer.BYTES;
                if (Native.getInt(parcel, offset) == Wire.TYPE_DESCRIPTOR) {
                    if (missing) continue;
                    int index = Native.getInt(value);
                    if (index < 0 || index >= descriptors.length) throw badTable();
                    descriptors[index].retain();
                    list(into, offset, Wire.DESCRIPTOR_BYTES, descriptors[index]);
                } else if (session.version < 2) {
                    status = BinderStatusException.BAD_VALUE;
                } else {
                    long address = Native.getLong(value);
                    Entry binder = session.addresses.receive(address);
                    if (binder == null) {
                        throw new ProtocolException("the peer sent the unknown address " + Wire.describe(address));
                    }
                    list(into, offset, Wire.BINDER_BYTES, binder);
                }
            }
            return status;
        } finally {
            for (Descriptor descriptor : descriptors) descriptor.drop();
        }
    }

    /** Returns how many of the objects are descriptors. */
    private static int checkTable(long parcel, int size, int listed) throws ProtocolException {
        int descriptors = 0;
        int end = 0;
        for (int i = 0; i < listed; i++) {
            int offset = Native.getInt(parcel + size, (long) i * Integer.BYTES);
            if (offset < end || offset > size - Integer.BYTES || offset % Integer.BYTES != 0) throw badTable();
            int type = Native.getInt(parcel, offset);
            if (type == Wire.TYPE_DESCRIPTOR) descriptors++;
            else if (type != Wire.TYPE_BINDER) throw badTable();
            end = offset + (type == Wire.TYPE_BINDER ? Wire.BINDER_BYTES : Wire.DESCRIPTOR_BYTES);
            if (end > size) throw badTable();
        }
        if (descriptors > Wire.MAX_DESCRIPTORS) {
            throw new ProtocolException(
                    "the peer listed " + descriptors + " descriptors, and the limit is " + Wire.MAX_DESCRIPTORS);
        }
        return descriptors;
    }

    private static Descriptor[] take(@Nullable Rights rights, int count) {
        Descriptor[] descriptors = new Descriptor[count];
        for (int i = 0; i < count; i++)
            descriptors[i] = Objects.requireNonNull(rights).take();
        return descriptors;
    }

    private static void list(Payload into, int offset, int bytes, Entry entry) {
        try {
            into.listObject(offset, bytes, entry);
        } catch (RuntimeException | Error failure) {
            entry.drop();
            throw failure;
        }
    }

    private static ProtocolException badTable() {
        return new ProtocolException("the peer sent an object table that does not fit its parcel");
    }
}
