package io.jbinder.transport;

import io.jbinder.memory.Descriptor;
import io.jbinder.memory.Entry;
import org.jspecify.annotations.Nullable;

/** How binders and descriptors lie in a parcel. The stability word that follows a binder is not part of it. */
public interface ObjectLayout {
    /**
     * Writes a {@link LocalObject}, a {@link RemoteObject}, a {@link Descriptor} or the null binder. The payload takes
     * over the caller's count, unless this throws. A payload for {@link Payload#anyTransport} also takes another
     * transport's proxy, so a transport checks each listed object that it sends.
     */
    void write(Payload out, @Nullable Entry entry);

    /** Reads a {@link LocalObject}, a {@link RemoteObject} or null. The caller gets no count. */
    @Nullable
    Entry readBinder(Payload in);

    /** The caller gets a count. */
    Descriptor readDescriptor(Payload in);

    /** Whether this is the form of parcels on sockets, whose interface token also lacks the header words. */
    default boolean isForSockets() {
        return false;
    }
}
