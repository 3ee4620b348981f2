package io.jbinder;

import org.jspecify.annotations.Nullable;

/**
 * Reading met something whose end only its own class could find. The nearest enclosing value that states its length
 * catches this and is kept unread; without one, the caller gets a {@link BadParcelableException}.
 */
final class Undelimited extends RuntimeException {
    private static final long serialVersionUID = 1;

    final @Nullable String className;

    private Undelimited(String message, @Nullable String className) {
        super(message, null, false, false);
        this.className = className;
    }

    static Undelimited parcelable(String className) {
        return new Undelimited(
                "Cannot read past a parcelable of class " + PeerText.printable(className)
                        + ", because the data does not state its length here. Name its class to the method that"
                        + " reads it, to Bundle.expect or to Parcel.allowParcelables.",
                className);
    }

    static Undelimited span(int kind) {
        return new Undelimited("Cannot read past a text span of the unknown kind " + kind, null);
    }
}
