package io.jbinder.socket;

import io.jbinder.memory.Descriptor;
import io.jbinder.memory.Entry;
import io.jbinder.memory.ParcelMemory;
import io.jbinder.memory.ParcelObjects;
import io.jbinder.sys.Native;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.Payload;
import org.jspecify.annotations.Nullable;

/**
 * Binders and descriptors as sockets carry them. A parcel has only their type words: addresses and indexes go into the
 * copy that is sent, so a parcel that is never sent counts for nothing.
 */
public class SocketLayout implements ObjectLayout {
    public static final SocketLayout INSTANCE = new SocketLayout();

    SocketLayout() {}

    @Override
    public final boolean isForSockets() {
        return true;
    }

    @Override
    public final void write(Payload out, @Nullable Entry entry) {
        if (entry == null) {
            out.writeInt(Wire.TYPE_NULL);
            return;
        }
        boolean isDescriptor = entry instanceof Descriptor;
        if (!isDescriptor && !(entry instanceof LocalObject) && !(entry instanceof SocketProxy) && !out.anyTransport) {
            throw new IllegalArgumentException("Cannot write " + entry + " into a parcel for a socket");
        }
        int offset = out.position();
        int bytes = isDescriptor ? Wire.DESCRIPTOR_BYTES : Wire.BINDER_BYTES;
        long at = out.put(bytes);
        Native.zero(at, bytes);
        Native.putInt(at, isDescriptor ? Wire.TYPE_DESCRIPTOR : Wire.TYPE_BINDER);
        out.listObject(offset, bytes, entry);
    }

    @Override
    public final @Nullable Entry readBinder(Payload in) {
        ParcelObjects objects = in.objects();
        int offset = in.position();
        int index = objects.indexAt(offset);
        if (index < 0) {
            int type = in.readInt();
            if (type == Wire.TYPE_NULL) return null;
            if (type != Wire.TYPE_BINDER) throw ParcelMemory.missing("binder", offset);
            return readUnlisted(in, offset);
        }
        in.takeObject(Wire.BINDER_BYTES);
        Entry entry = objects.entry(index);
        in.verify();
        if (entry == null || entry instanceof Descriptor) throw ParcelMemory.missing("binder", offset);
        return entry;
    }

    /** The position is after the type word. */
    Entry readUnlisted(Payload in, int offset) {
        throw ParcelMemory.missing("binder", offset);
    }

    @Override
    public final Descriptor readDescriptor(Payload in) {
        return in.takeDescriptor(Wire.DESCRIPTOR_BYTES);
    }
}
