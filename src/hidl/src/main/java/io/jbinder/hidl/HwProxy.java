package io.jbinder.hidl;

import io.jbinder.BinderStatusException;
import io.jbinder.DeadObjectException;
import io.jbinder.RemoteException;
import io.jbinder.memory.Entry;
import io.jbinder.sys.StackGuard;
import io.jbinder.sys.Support;
import io.jbinder.transport.Payload;
import io.jbinder.transport.RemoteObject;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A HIDL object of another process. */
final class HwProxy implements IHwBinder, RemoteObject.Proxy {
    /** How many calls each thread is waiting in. */
    private static final ThreadLocal<int[]> CALLS = ThreadLocal.withInitial(() -> new int[1]);

    final RemoteObject remote;

    private HwProxy(RemoteObject remote) {
        this.remote = remote;
    }

    /** The one binder for an entry, with a use for the program; null if the entry is no binder. */
    static @Nullable IHwBinder binderOf(Entry entry) {
        if (entry instanceof HwNode node) return node.binder;
        if (!(entry instanceof RemoteObject remote)) return null;
        if (remote.proxy() == null) remote.setProxyIfAbsent(new HwProxy(remote));
        remote.addUse();
        return (HwProxy) remote.proxy();
    }

    static boolean isCalling() {
        return CALLS.get()[0] > 0;
    }

    @Override
    public void transact(int code, HwParcel request, @Nullable HwParcel reply, int flags) throws RemoteException {
        StackGuard.beforeAcquire();
        if (request.payload.isReceived()) throw new IllegalArgumentException("A received HwParcel cannot be sent on");
        if ((flags & FLAG_ONEWAY) != 0) {
            call(code, request, null, flags);
        } else if (reply != null) {
            reply.awaitAnswerTo(request);
            call(code, request, reply.payload, flags);
        } else {
            try (HwParcel dropped = new HwParcel()) {
                call(code, request, dropped.payload, flags);
            }
        }
    }

    private void call(int code, HwParcel request, @Nullable Payload reply, int flags) throws RemoteException {
        int[] calls = CALLS.get();
        calls[0]++;
        try {
            if (remote.call(code, request.payload, reply, flags)) return;
        } catch (DeadObjectException dead) {
            if (!remote.isContextManager() || !remote.isAlive()) throw dead;
            throw new DeadObjectException(
                    "No hwservicemanager runs on " + remote.transport().name()
                            + ". Wait for Android if the device is its own, as with Waydroid. Otherwise start one with 'jbinder hwservicemanager'.");
        } finally {
            calls[0]--;
        }
        throw RemoteObject.named(
                new BinderStatusException(BinderStatusException.UNKNOWN_TRANSACTION, this + " has no method " + code),
                code,
                request.payload);
    }

    @Override
    public @Nullable IHwInterface queryLocalInterface(String descriptor) {
        return null;
    }

    @Override
    public boolean linkToDeath(DeathRecipient recipient, long cookie) {
        StackGuard.beforeAcquire();
        try {
            remote.linkToDeath(new Notice(Objects.requireNonNull(recipient), cookie));
            return true;
        } catch (RemoteException dead) {
            return false;
        }
    }

    @Override
    public boolean unlinkToDeath(DeathRecipient recipient) {
        StackGuard.beforeRelease();
        return remote.unlinkToDeath(new Notice(recipient, 0));
    }

    @Override
    public void releaseProxy() {
        StackGuard.beforeRelease();
        remote.releaseUse();
    }

    @Override
    public String toString() {
        return remote.toString();
    }

    /** Two for one recipient are the same registration, whatever their cookies. */
    private record Notice(DeathRecipient recipient, long cookie) implements Runnable {
        @Override
        public void run() {
            try {
                recipient.serviceDied(cookie);
            } catch (Throwable failure) {
                Support.warn("A death recipient threw", failure);
            }
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Notice that && recipient.equals(that.recipient);
        }

        @Override
        public int hashCode() {
            return recipient.hashCode();
        }
    }
}
