package io.jbinder.kernel;

import io.jbinder.BinderStatusException;
import io.jbinder.RemoteException;
import io.jbinder.WireFormat;
import io.jbinder.driver.Transaction;
import io.jbinder.transport.Payload;
import io.jbinder.transport.RemoteObject;
import io.jbinder.transport.Transport;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** An object of another process, behind a handle. It is libbinder's {@code BpBinder}. */
final class KernelProxy extends RemoteObject {
    /** Flag 0x2 would ask a Java service for app-ops, and the others are the driver's own. */
    private static final int CALLER_FLAGS = Transaction.ONE_WAY | Transaction.CLEAR_BUF | Transaction.UPDATE_TXN;

    static final int PING = 0x5f504e47;

    final KernelTransport transport;
    final Handle handle;

    private final AtomicReference<@Nullable ProxyLinks> links = new AtomicReference<>();
    private final AtomicBoolean spamSuspected = new AtomicBoolean();
    private volatile boolean dead;

    KernelProxy(KernelTransport transport, Handle handle) {
        super(handle);
        this.transport = transport;
        this.handle = handle;
    }

    @Override
    public boolean transact(int code, Payload request, @Nullable Payload reply, int flags) throws RemoteException {
        retainOrThrow();
        try {
            if (!isAlive()) throw CallFailures.dead(this);
            if (isContextManager() && OwnManagers.runsOn(transport.device)) throw CallFailures.ownManager(this);
            return transport
                    .threadState()
                    .transact(this, code, request, reply, (flags & CALLER_FLAGS) | Transaction.ACCEPT_FDS);
        } finally {
            handle.drop();
        }
    }

    /** Whether an empty call reaches the object. */
    boolean ping() {
        try (Payload request = new Payload(WireFormat.DEFAULT, FlatLayout.INSTANCE);
                Payload reply = request.blank()) {
            transact(PING, request, reply, 0);
            return true;
        } catch (RemoteException failure) {
            return failure instanceof BinderStatusException response
                    && response.status() != BinderStatusException.FAILED_TRANSACTION;
        }
    }

    @Override
    public Transport transport() {
        return transport;
    }

    @Override
    public int number() {
        return handle.number;
    }

    @Override
    public boolean isContextManager() {
        return handle.number == 0;
    }

    @Override
    public boolean isAlive() {
        return !dead && !transport.isClosed();
    }

    /** Handle 0 lives again with the next manager. */
    void markDead() {
        if (!isContextManager()) dead = true;
    }

    /** Reports a flood once, as the C driver does. The Rust driver suspects every call until there is room again. */
    void onewaySent(boolean suspected) {
        if (spamSuspected.get() == suspected || !spamSuspected.compareAndSet(!suspected, suspected)) return;
        if (suspected) transport.owner.reportSpam(this);
    }

    private ProxyLinks links() {
        ProxyLinks known = links.get();
        if (known != null) return known;
        ProxyLinks made = new ProxyLinks(this);
        known = links.compareAndExchange(null, made);
        return known != null ? known : made;
    }

    @Override
    protected void link(Runnable notice) throws RemoteException {
        links().link(notice);
    }

    @Override
    protected boolean unlink(Runnable notice) {
        return links().unlink(notice);
    }

    @Override
    protected void watchFreezing(FreezeWatcher watcher) throws RemoteException {
        links().watchFreezing(watcher);
    }

    @Override
    protected boolean unwatchFreezing(FreezeWatcher watcher) {
        return links().unwatchFreezing(watcher);
    }

    @Override
    public String toString() {
        return "BinderProxy(handle " + handle.number + " on " + transport.path + ")";
    }
}
