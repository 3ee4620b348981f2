package io.jbinder.adb;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;

import io.jbinder.BinderStatusException;
import io.jbinder.adb.protocol.CallFailure;
import io.jbinder.adb.protocol.Frame;
import io.jbinder.adb.protocol.Slot;
import io.jbinder.driver.FlatObject;
import io.jbinder.kernel.FlatLayout;
import io.jbinder.memory.Descriptor;
import io.jbinder.memory.Entry;
import io.jbinder.memory.ParcelMemory;
import io.jbinder.memory.ParcelObjects;
import io.jbinder.memory.Region;
import io.jbinder.sys.Native;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.Payload;
import io.jbinder.transport.RemoteObject;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Parcels have the driver's form, since their bytes end up on the phone's driver. This moves them in and out of frames. */
final class AdbLayout implements ObjectLayout {
    /** Never revoked: a parcel has its own copy, and so outlives the connection. */
    private static final Region OWN_MEMORY = new Region("AdbDevice");

    private final AdbTransport transport;

    AdbLayout(AdbTransport transport) {
        this.transport = transport;
    }

    @Override
    public void write(Payload out, @Nullable Entry entry) {
        FlatLayout.INSTANCE.write(out, entry);
    }

    /** libbinder does not list handle 0, so that comes as plain bytes. */
    @Override
    public @Nullable Entry readBinder(Payload in) {
        int offset = in.position();
        if (in.objects().indexAt(offset) < 0) {
            long at = in.take(FlatObject.SIZE);
            boolean isManager = FlatObject.type(at) == FlatObject.HANDLE && FlatObject.isEmpty(at);
            in.verify();
            if (isManager) return transport.manager;
            in.moveTo(offset);
        }
        return FlatLayout.INSTANCE.readBinder(in);
    }

    @Override
    public Descriptor readDescriptor(Payload in) {
        return FlatLayout.INSTANCE.readDescriptor(in);
    }

    /** If this throws, the frame may have some of the objects. */
    void pack(Payload from, Frame into) throws CallFailure {
        ParcelObjects objects = from.objectsToSend();
        int size = from.size();
        if (size > Frame.MAX_DATA) {
            throw new CallFailure(Frame.TOO_LARGE, "A parcel of " + size + " bytes fits no process on Android");
        }
        into.data = new byte[size];
        Native.copyToArray(from.address(), JAVA_BYTE, into.data, 0, size);
        for (int i = 0; i < objects.count(); i++) {
            int offset = objects.offset(i);
            Entry entry = objects.retained(i);
            if (entry instanceof LocalObject local) addExtension(local.extension(), into);
            into.slots.add(new Slot(offset, entry instanceof Descriptor file ? new HostPort(file) : entry));
            from.verify();
            if (entry == null) throw ParcelMemory.missing("binder or descriptor", offset);
            if (!(entry instanceof Descriptor) && !canSend(entry)) {
                throw new IllegalArgumentException("Cannot send " + entry + " through " + transport
                        + ": a proxy means something only to the device that received it");
            }
            Arrays.fill(into.data, offset, offset + Slot.SIZE, (byte) 0);
        }
        from.verify();
    }

    private boolean canSend(Entry binder) {
        return binder instanceof LocalObject || (binder instanceof AdbProxy proxy && proxy.transport() == transport);
    }

    private void addExtension(@Nullable Entry extension, Frame into) throws CallFailure {
        if (extension == null) return;
        if (!canSend(extension) || (extension instanceof RemoteObject proxy && !proxy.tryRetain())) {
            throw new CallFailure(BinderStatusException.BAD_VALUE, "The extension " + extension + " cannot be sent");
        }
        into.slots.add(new Slot(Slot.EXTENSION, extension));
    }

    /** Takes the objects out of the frame. */
    void unpack(Frame from, Payload into) {
        if (!into.isBlank()) into.clear();
        int size = from.data.length;
        into.putArray(from.data, 0, size, JAVA_BYTE);
        if (size % Integer.BYTES != 0) into.resize(size);
        for (Slot slot : from.slots) {
            if (slot.offset == Slot.EXTENSION) continue;
            Entry entry = slot.value instanceof HostPort port ? port.descriptor() : (Entry) slot.value;
            long at = into.address() + slot.offset;
            if (entry instanceof Descriptor file) FlatObject.putNumber(at, FlatObject.FD, file.fd);
            else if (entry instanceof LocalObject local) FlatObject.putNode(at, local.id, false);
            else FlatObject.putNumber(at, FlatObject.HANDLE, slot.id);
            into.listObject(slot.offset, FlatObject.SIZE, entry);
            slot.value = null;
        }
        into.receiveCopy(transport.knownFormat(), this, OWN_MEMORY);
    }
}
