package io.jbinder.kernel;

import io.jbinder.driver.CommandWriter;
import io.jbinder.memory.Descriptor;
import io.jbinder.memory.Entry;
import io.jbinder.memory.ParcelObjects;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.Payload;
import io.jbinder.transport.RemoteObject;
import org.jspecify.annotations.Nullable;

/** The objects of an outgoing parcel, retained until the driver has translated them, whatever happens to the parcel. */
final class OutgoingObjects {
    static final OutgoingObjects EMPTY = new OutgoingObjects(null, 0);

    /** The room that the buffers of a scatter-gather transaction take. */
    int buffersSize;

    private final @Nullable NodeTable nodes;
    private final @Nullable Entry[] entries;
    private final int[] offsets;
    private int count;

    private OutgoingObjects(@Nullable NodeTable nodes, int capacity) {
        this.nodes = nodes;
        entries = new Entry[capacity];
        offsets = new int[capacity];
    }

    static OutgoingObjects of(Payload payload, KernelTransport transport) {
        ParcelObjects objects = payload.objectsToSend();
        int total = objects.count();
        OutgoingObjects outgoing = total == 0 ? EMPTY : new OutgoingObjects(transport.nodes, total);
        try {
            for (int i = 0; i < total; i++) outgoing.add(objects, i, transport);
            // A racing close could otherwise send the bytes without their table.
            payload.verify();
        } catch (RuntimeException | Error failure) {
            outgoing.release();
            throw failure;
        }
        return outgoing;
    }

    private void add(ParcelObjects objects, int index, KernelTransport transport) {
        offsets[count] = objects.offset(index);
        Entry entry = objects.retained(index);
        if (entry == null) return;
        if (entry instanceof LocalObject local) transport.nodes.retain(local);
        else if (entry instanceof ScatterGather scatter) buffersSize = scatter.size();
        entries[count++] = entry;
        if (entry instanceof RemoteObject proxy && proxy.transport() != transport) {
            throw new IllegalArgumentException("Cannot send " + proxy + " through " + transport
                    + ": a proxy means something only to the ProcessState or session that received it");
        }
    }

    void writeOffsets(CommandWriter out) {
        for (int i = 0; i < count; i++) {
            // Handle 0 stands for whichever manager is running, so, as in libbinder, the driver is not told of it.
            if (!(entries[i] instanceof KernelProxy proxy && proxy.isContextManager())) out.listObject(offsets[i]);
        }
        if (buffersSize != 0) out.gather(buffersSize);
    }

    /** It still tells after {@link #release}. */
    boolean hasDescriptors() {
        for (Entry entry : entries) {
            if (entry instanceof Descriptor || (entry instanceof ScatterGather scatter && scatter.hasDescriptors()))
                return true;
        }
        return false;
    }

    void release() {
        if (nodes == null) return;
        while (count > 0) {
            Entry entry = entries[--count];
            if (entry instanceof LocalObject local) nodes.release(local.id);
            else if (entry != null) entry.drop();
        }
    }
}
