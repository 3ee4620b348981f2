package io.jbinder.kernel;

import io.jbinder.driver.FlatObject;
import io.jbinder.memory.Descriptor;
import io.jbinder.memory.Entry;
import io.jbinder.memory.ParcelMemory;
import io.jbinder.memory.ParcelObjects;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.Payload;
import io.jbinder.transport.RemoteObject;
import org.jspecify.annotations.Nullable;

/** Binders and descriptors as the driver takes them. What counts is the object table: bytes alone name nothing. */
public final class FlatLayout implements ObjectLayout {
    public static final FlatLayout INSTANCE = new FlatLayout();

    private FlatLayout() {}

    @Override
    public void write(Payload out, @Nullable Entry entry) {
        int offset = out.position();
        // No pattern switch: linking one spins a class, which short programs would pay for.
        if (entry == null) {
            FlatObject.putNumber(out.put(FlatObject.SIZE), FlatObject.BINDER, 0);
            return;
        }
        if (entry instanceof LocalObject local) {
            FlatObject.putNode(out.put(FlatObject.SIZE), local.id, local.wantsSecurityContext());
        } else if (entry instanceof RemoteObject remote
                && !remote.transport().layout().isForSockets()) {
            FlatObject.putNumber(out.put(FlatObject.SIZE), FlatObject.HANDLE, remote.number());
        } else if (entry instanceof Descriptor descriptor) {
            FlatObject.putNumber(out.put(FlatObject.SIZE), FlatObject.FD, descriptor.fd);
        } else if (out.anyTransport) {
            FlatObject.putNumber(out.put(FlatObject.SIZE), FlatObject.HANDLE, 0);
        } else {
            throw new IllegalArgumentException("Cannot write " + entry + " into a parcel for the kernel driver");
        }
        out.listObject(offset, FlatObject.SIZE, entry);
    }

    @Override
    public @Nullable Entry readBinder(Payload in) {
        ParcelObjects objects = in.objects();
        int offset = in.position();
        int index = objects.indexAt(offset);
        if (index < 0) return readUnlisted(in);
        in.takeObject(FlatObject.SIZE);
        Entry entry = objects.entry(index);
        in.verify();
        if (entry == null || entry instanceof Descriptor) throw ParcelMemory.missing("binder", offset);
        return entry;
    }

    /** The driver did not translate this object, so only the two that name nothing of the sender's are taken. */
    private static @Nullable Entry readUnlisted(Payload in) {
        int offset = in.position();
        long at = in.take(FlatObject.SIZE);
        int type = FlatObject.type(at);
        boolean empty = FlatObject.isEmpty(at);
        KernelTransport source = ReceivedBuffers.transportOf(in.bufferOwner());
        in.verify();
        if (empty && type == FlatObject.BINDER) return null;
        if (empty && type == FlatObject.HANDLE && source != null) return source.contextObject();
        throw ParcelMemory.missing("binder", offset);
    }

    @Override
    public Descriptor readDescriptor(Payload in) {
        return in.takeDescriptor(FlatObject.SIZE);
    }
}
