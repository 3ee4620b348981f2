package io.jbinder.adb;

import io.jbinder.BinderException;
import io.jbinder.RemoteException;
import io.jbinder.adb.protocol.Imports;
import io.jbinder.sys.Support;
import io.jbinder.transport.Payload;
import io.jbinder.transport.ProxyCount;
import io.jbinder.transport.RemoteObject;
import java.lang.ref.Cleaner;
import org.jspecify.annotations.Nullable;

/** An object on the phone. */
final class AdbProxy extends RemoteObject {
    private final AdbTransport transport;
    private final int id;
    private volatile boolean dead;

    /** The caller gets the first count. Without a claim, this is the manager. */
    AdbProxy(AdbTransport transport, Imports.@Nullable Import claim) {
        this(transport, claim == null ? 0 : claim.id, new Uses(claim));
    }

    private AdbProxy(AdbTransport transport, int id, Uses uses) {
        super(uses);
        this.transport = transport;
        this.id = id;
        // The manager's lives as long as the transport.
        if (id != 0) uses.cleanable = Support.cleaner().register(this, uses);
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
    protected void watchFreezing(FreezeWatcher watcher) {
        throw new BinderException(BinderException.Reason.UNSUPPORTED, "Freezing is not reported through adb");
    }

    @Override
    protected boolean unwatchFreezing(FreezeWatcher watcher) {
        return false;
    }

    @Override
    public String toString() {
        return "BinderProxy(object " + id + " on " + transport.name() + ")";
    }

    /** Apart from the proxy, so that it can be the cleaner's action. */
    private static final class Uses extends ProxyCount implements Runnable {
        private final Imports.@Nullable Import claim;
        private Cleaner.@Nullable Cleanable cleanable;

        Uses(Imports.@Nullable Import claim) {
            this.claim = claim;
        }

        @Override
        protected void onLastRef() {
            if (claim != null) claim.release();
            if (cleanable != null) cleanable.clean();
        }

        @Override
        public void run() {
            if (endUses()) drop();
        }
    }
}
