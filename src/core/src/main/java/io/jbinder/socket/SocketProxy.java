package io.jbinder.socket;

import io.jbinder.RemoteException;
import io.jbinder.socket.state.Import;
import io.jbinder.transport.CleanedCount;
import io.jbinder.transport.Payload;
import io.jbinder.transport.RemoteObject;
import io.jbinder.transport.Transport;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** An object of the peer's. */
final class SocketProxy extends RemoteObject {
    final Session session;
    final Import node;

    /** The caller gets the first count. */
    SocketProxy(Session session, Import node) {
        this(session, node, new CleanedCount(new Release(session.counts.weak, node)));
    }

    private SocketProxy(Session session, Import node, CleanedCount count) {
        super(count);
        this.session = session;
        this.node = node;
        count.watch(this);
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
    public String toString() {
        return "BinderProxy(address " + Integer.toUnsignedString(number()) + " on " + session.name() + ")";
    }

    private record Release(WeakReference<RefCounts> counts, Import node) implements Runnable {
        @Override
        public void run() {
            RefCounts ofSession = counts.get();
            if (ofSession != null) ofSession.removeProxy(node);
        }
    }
}
