package io.jbinder.transport;

import io.jbinder.CallObserver;
import io.jbinder.WireFormat;
import org.jspecify.annotations.Nullable;

/** One open way to peers, such as a binder device. */
public interface Transport {
    /** The format that peers read. Finding it out may take calls. */
    WireFormat format();

    /** The same, as far as it is known without a call. */
    WireFormat knownFormat();

    ObjectLayout layout();

    /** Where it leads, for traces: a device's path, say. */
    String name();

    /** The object of the public API that opened it. */
    AutoCloseable owner();

    /** The one that its builder was given. {@link RemoteObject#call} and {@link LocalObject#serve} tell it of each call. */
    default @Nullable CallObserver observer() {
        return null;
    }
}
