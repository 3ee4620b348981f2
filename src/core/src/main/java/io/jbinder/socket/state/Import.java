package io.jbinder.socket.state;

import io.jbinder.transport.RemoteObject;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** An object of the peer's that we hold. */
public final class Import extends Node {
    /** The latest proxy. An earlier one may still be in a parcel. */
    public @Nullable WeakReference<RemoteObject> proxy;

    int proxies;
    long nextNumber;
    /** At most this many one-way calls to it have not run. */
    long unacknowledged;
    /** Where they went, unless the peer is known to have read them. */
    @Nullable
    Backlog backlog;

    Import(long address, long nextNumber) {
        super(address);
        this.nextNumber = nextNumber;
    }

    /** The only connection that its next one-way call may take, if it is bound to one. */
    public @Nullable Backlog backlog() {
        return backlog;
    }

    boolean isUnused() {
        return proxies == 0 && sent == 0;
    }
}
