package io.jbinder.socket;

import io.jbinder.BinderException;
import io.jbinder.RemoteException;
import io.jbinder.socket.state.Import;
import io.jbinder.sys.Support;
import io.jbinder.transport.Payload;
import io.jbinder.transport.ProxyCount;
import io.jbinder.transport.RemoteObject;
import io.jbinder.transport.Transport;
import java.lang.ref.Cleaner;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** An object of the peer's. */
final class SocketProxy extends RemoteObject {
    final Session session;
    final Import node;

    /** The caller gets the first count. */
    SocketProxy(Session session, Import node) {
        this(session, node, new Uses(session.counts.weak, node));
    }

    private SocketProxy(Session session, Import node, Uses uses) {
        super(uses);
        this.session = session;
        this.node = node;
        uses.cleanable = Support.cleaner().register(this, uses);
    }

    @Override
    public boolean transact(int code, Payload request, @Nullable Payload reply, int flags) throws RemoteException {
        retainOrThrow();
        try {
            return session.invoker.transact(this, code, request, reply, flags & (Wire.ONE_WAY | Wire.CLEAR_BUF));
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
        return node.number();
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
    protected void link(Runnable notice) throws RemoteException {
        if (!session.links.add(this, notice)) throw session.lifecycle.dead();
    }

    @Override
    protected boolean unlink(Runnable notice) {
        return session.links.remove(this, notice);
    }

    @Override
    protected void watchFreezing(FreezeWatcher watcher) {
        throw new BinderException(BinderException.Reason.UNSUPPORTED, "A socket does not report its peer's freezing");
    }

    @Override
    protected boolean unwatchFreezing(FreezeWatcher watcher) {
        return false;
    }

    @Override
    public String toString() {
        return "BinderProxy(address " + Integer.toUnsignedString(number()) + " on " + session.name() + ")";
    }

    /** Apart from the proxy, so that it can be the cleaner's action. */
    private static final class Uses extends ProxyCount implements Runnable {
        private final WeakReference<RefCounts> counts;
        private final Import node;
        private Cleaner.@Nullable Cleanable cleanable;

        Uses(WeakReference<RefCounts> counts, Import node) {
            this.counts = counts;
            this.node = node;
        }

        @Override
        protected void onLastRef() {
            RefCounts ofSession = counts.get();
            if (ofSession != null) ofSession.removeProxy(node);
            if (cleanable != null) cleanable.clean();
        }

        @Override
        public void run() {
            if (endUses()) drop();
        }
    }
}
