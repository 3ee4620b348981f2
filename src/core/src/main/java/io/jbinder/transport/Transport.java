package io.jbinder.transport;

import io.jbinder.WireFormat;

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
}
