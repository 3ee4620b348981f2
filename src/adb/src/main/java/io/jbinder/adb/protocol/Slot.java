package io.jbinder.adb.protocol;

import org.jspecify.annotations.Nullable;

/** A binder or descriptor in a parcel. Its bytes travel as zeros, since they can hold addresses. */
public final class Slot {
    /** That of a {@code flat_binder_object}. */
    public static final int SIZE = 24;
    /** The offset of a binder that is not in the parcel, but is the extension of the next slot's. */
    public static final int EXTENSION = -1;

    public static final int SENDERS_BINDER = 1;
    public static final int RECEIVERS_BINDER = 2;
    public static final int READABLE = 3;
    public static final int WRITABLE_PIPE = 4;
    /** What a handler writes to it must have arrived before the reply does. */
    public static final int WRITABLE_FILE = 5;

    public final int offset;
    public int type;
    public int id;

    /** A binder or a {@link Port}, which the frame holds until it is taken or {@link Endpoint#discard discarded}. */
    public @Nullable Object value;

    @Nullable
    Stream stream;

    public Slot(int offset, @Nullable Object value) {
        this.offset = offset;
        this.value = value;
    }
}
