package io.jbinder.socket;

import io.jbinder.BinderException;
import io.jbinder.RemoteException;
import io.jbinder.memory.Counted;
import io.jbinder.sys.Support;
import io.jbinder.transport.Payload;
import io.jbinder.transport.RemoteObject;
import io.jbinder.transport.Transport;
import java.lang.ref.Cleaner;
import org.jspecify.annotations.Nullable;

/**
 * An object of the peer's. Parcels and calls count their use of it, and so does the program from the moment that it
 * reads it from a parcel until it releases it or loses it.
 */
final class SocketProxy extends RemoteObject {
    final Session session;
    final AddressTable.Import node;

    private final Uses uses;
    private volatile Cleaner.@Nullable Cleanable claim;
    private volatile boolean released;

    /** The caller gets the first count. */
    SocketProxy(Session session, AddressTable.Import node) {
        this.session = session;
        this.node = node;
        uses = new Uses(session.addresses, node);
    }

    /** Takes the program's count, once. */
    void claim() {
        if (claim != null) return;
        try (var _ = session.addresses.lock.lock()) {
            if (claim == null && tryRetain()) claim = Support.cleaner().register(this, uses);
        }
    }

    boolean tryRetain() {
        return !released && uses.tryRetain();
    }

    @Override
    public void retainOrThrow() {
        if (!tryRetain()) throw new IllegalStateException(this + " was released");
    }

    @Override
    public void retain() {
        uses.retain();
    }

    @Override
    public void drop() {
        uses.drop();
    }

    @Override
    public void release() {
        try (var _ = session.addresses.lock.lock()) {
            released = true;
        }
        session.links.clear(this);
        Cleaner.Cleanable claimed = claim;
        if (claimed != null) claimed.clean();
    }

    @Override
    public boolean transact(int code, Payload request, @Nullable Payload reply, int flags) throws RemoteException {
        retainOrThrow();
        try {
            return session.transact(this, code, request, reply, flags & (Wire.ONE_WAY | Wire.CLEAR_BUF));
        } finally {
            drop();
        }
    }

    @Override
    public Transport transport() {
        return session;
    }

    @Override
    public int number() {
        return (int) (node.address >>> 32);
    }

    @Override
    public boolean isContextManager() {
        return false;
    }

    @Override
    public boolean isAlive() {
        return !session.isClosed();
    }

    @Override
    public void link(Runnable notice) throws RemoteException {
        retainOrThrow();
        try {
            if (!session.links.add(this, notice)) throw session.dead();
            if (released) session.links.clear(this);
        } finally {
            drop();
        }
    }

    @Override
    public boolean unlink(Runnable notice) {
        return session.links.remove(this, notice);
    }

    @Override
    public void watchFreezing(FreezeWatcher watcher) {
        throw new BinderException(BinderException.Reason.UNSUPPORTED, "A socket does not report its peer's freezing");
    }

    @Override
    public boolean unwatchFreezing(FreezeWatcher watcher) {
        return false;
    }

    @Override
    public String toString() {
        return "BinderProxy(address " + Integer.toUnsignedString(number()) + " on " + session.name() + ")";
    }

    /** Apart from the proxy, so that it can be the cleaner's action. */
    private static final class Uses extends Counted implements Runnable {
        private final AddressTable addresses;
        private final AddressTable.Import node;

        Uses(AddressTable addresses, AddressTable.Import node) {
            this.addresses = addresses;
            this.node = node;
        }

        @Override
        protected void onLastRef() {
            addresses.letGo(node);
        }

        @Override
        public void run() {
            drop();
        }
    }
}
