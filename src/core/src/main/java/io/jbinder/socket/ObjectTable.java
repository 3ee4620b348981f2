package io.jbinder.socket;

import io.jbinder.BinderStatusException;
import io.jbinder.memory.Descriptor;
import io.jbinder.memory.Entry;
import io.jbinder.socket.state.AddressTable;
import io.jbinder.sys.Native;
import io.jbinder.transport.Payload;
import java.net.ProtocolException;
import java.util.Objects;

/** The offsets of the objects in a received parcel, found fit for it, and the descriptors that came with it. */
final class ObjectTable {
    private static final Descriptor[] NO_DESCRIPTORS = {};
    private static final ObjectTable EMPTY = new ObjectTable(new int[0], NO_DESCRIPTORS);

    private final int[] offsets;
    /** Empty also if those that are listed did not come. */
    private Descriptor[] descriptors;

    private ObjectTable(int[] offsets, Descriptor[] descriptors) {
        this.offsets = offsets;
        this.descriptors = descriptors;
    }

    /** Reads the table that follows a parcel. */
    static ObjectTable read(Connection connection, long parcel, int size, int tableBytes) throws ProtocolException {
        if (tableBytes == 0) return EMPTY;
        int[] offsets = new int[tableBytes / Integer.BYTES];
        int listed = 0;
        for (int i = 0, end = 0; i < offsets.length; i++) {
            int offset = Native.getInt(parcel + size, (long) i * Integer.BYTES);
            if (offset < end || offset > size - Integer.BYTES || offset % Integer.BYTES != 0) throw unfit();
            int type = Native.getInt(parcel, offset);
            if (type == Wire.TYPE_DESCRIPTOR) listed++;
            else if (type != Wire.TYPE_BINDER) throw unfit();
            end = offset + (type == Wire.TYPE_BINDER ? Wire.BINDER_BYTES : Wire.DESCRIPTOR_BYTES);
            if (end > size) throw unfit();
            offsets[i] = offset;
        }
        if (listed > Wire.MAX_DESCRIPTORS) {
            throw new ProtocolException(
                    "the peer listed " + listed + " descriptors, and the limit is " + Wire.MAX_DESCRIPTORS);
        }
        ScmRights rights = connection.channel.socket.rights;
        // libbinder lists descriptors also on a socket that cannot carry them, and expects only the call to fail.
        Descriptor[] taken = new Descriptor[rights == null || listed > rights.count() ? 0 : listed];
        ObjectTable table = new ObjectTable(offsets, taken);
        for (int i = 0; i < taken.length; i++)
            taken[i] = Objects.requireNonNull(rights).take();
        return table;
    }

    int bytes() {
        return offsets.length * Integer.BYTES;
    }

    int descriptors() {
        return descriptors.length;
    }

    /** Lists the objects in a payload that has the parcel's bytes. Returns 0, or the status with which the call fails. */
    int listIn(Payload into, Session session) throws ProtocolException {
        int status = 0;
        for (int offset : offsets) {
            long value = into.address() + offset + Integer.BYTES;
            boolean isDescriptor = Native.getInt(into.address(), offset) == Wire.TYPE_DESCRIPTOR;
            if (isDescriptor ? descriptors.length == 0 : session.version < 2) {
                status = BinderStatusException.BAD_VALUE;
            } else if (isDescriptor) {
                int index = Native.getInt(value);
                if (index < 0 || index >= descriptors.length) throw unfit();
                descriptors[index].retain();
                list(into, offset, Wire.DESCRIPTOR_BYTES, descriptors[index]);
            } else {
                long address = Native.getLong(value);
                Entry binder = session.counts.receive(address);
                if (binder == null) {
                    throw new ProtocolException("the peer sent the unknown address " + AddressTable.describe(address));
                }
                list(into, offset, Wire.BINDER_BYTES, binder);
            }
        }
        return status;
    }

    /** Takes over the entry's count. */
    static void list(Payload into, int offset, int bytes, Entry entry) {
        try {
            into.listObject(offset, bytes, entry);
        } catch (RuntimeException | Error failure) {
            entry.drop();
            throw failure;
        }
    }

    void close() {
        if (descriptors.length == 0) return;
        for (Descriptor descriptor : descriptors) descriptor.drop();
        descriptors = NO_DESCRIPTORS;
    }

    private static ProtocolException unfit() {
        return new ProtocolException("the peer sent an object table that does not fit its parcel");
    }
}
