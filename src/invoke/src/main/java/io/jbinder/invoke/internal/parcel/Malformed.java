package io.jbinder.invoke.internal.parcel;

import io.jbinder.BadParcelableException;

/** A value that more bytes would not make readable. */
public final class Malformed extends BadParcelableException {
    private static final long serialVersionUID = 1;

    public Malformed(String message) {
        super(message);
    }
}
