package io.jbinder.memory;

/** The memory that received buffers lie in. Once it is revoked, the parcels that show it refuse to be read. */
public final class Region {
    private final String owner;
    private volatile boolean revoked;

    /** {@code owner} is the class whose close revokes it, for the error. */
    public Region(String owner) {
        this.owner = owner;
    }

    /** Call it before the bytes change. They must stay readable while a parcel has them. */
    public void revoke() {
        revoked = true;
    }

    boolean isRevoked() {
        return revoked;
    }

    IllegalStateException refusal() {
        return new IllegalStateException("The " + owner + " that received this parcel is closed");
    }
}
