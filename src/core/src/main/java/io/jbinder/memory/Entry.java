package io.jbinder.memory;

/** What stands behind an object in a parcel: a binder or a descriptor. The parcel holds one count of it. */
public interface Entry {
    /** For a caller that holds a count already. */
    void retain();

    void drop();
}
