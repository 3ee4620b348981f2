package io.jbinder.invoke.internal.parcel;

/** Where a parcel comes from, which decides what becomes of its binders and its faults. */
public enum Origin {
    /** The reply to our call. Its binders stay binders, and a fault is thrown. */
    REPLY,
    /** A call to us. Its binders are only named, since their owner may have no thread to answer. A fault is marked. */
    REQUEST,
    /** Bytes from a call between others. Its binders and descriptors are numbers that mean nothing here. */
    CAPTURE
}
