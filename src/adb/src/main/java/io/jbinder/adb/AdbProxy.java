package io.jbinder.adb;

import io.jbinder.RemoteException;
import io.jbinder.adb.protocol.Imports;
import io.jbinder.transport.CleanedCount;
import io.jbinder.transport.Payload;
import io.jbinder.transport.RemoteObject;
import org.jspecify.annotations.Nullable;

/** An object on the phone. */
final class AdbProxy extends RemoteObject {
    private final AdbTransport transport;
    private final int id;
    private volatile boolean dead;

    /** The caller gets the first count. Without a claim, this is the manager. */
    AdbProxy(AdbTransport transport, Imports.@Nullable Import claim) {
        this(transport, claim == null ? 0 : claim.id, new CleanedCount(claim == null ? () -> {} : claim::release));
    }

    private AdbProxy(AdbTransport transport, int id, CleanedCount count) {
        super(count);
        this.transport = transport;
        this.id = id;
        // The manager's lives as long as the transport.
        if (id != 0) count.watch(this);
    }

    @Override
    public boolean transact(int code, Payload request, @Nullable Payload reply, int flags) throws RemoteException {
        if (isContextManager()) return transport.transact(this, code, request, reply, flags);
        retainOrThrow();
        try {
            return transport.transact(this, code, request, reply, flags);
        } finally {
            drop();
        }
    }

    @Override
    public AdbTransport transport() {
        return transport;
    }

    @Override
    public int number() {
        return id;
    }

    @Override
    public boolean isContextManager() {
        return id == 0;
    }

    void markDead() {
        dead = !isContextManager();
    }

    @Override
    public boolean isAlive() {
        return !dead && !transport.hasEnded();
    }

    @Override
    protected void link(Runnable notice) throws RemoteException {
        transport.link(this, notice);
    }

    @Override
    protected boolean unlink(Runnable notice) {
        return transport.links.remove(this, notice);
    }

    @Override
    public String toString() {
        return "BinderProxy(object " + id + " on " + transport.name() + ")";
    }
}
