package io.jbinder;

import io.jbinder.sys.StackGuard;
import io.jbinder.sys.Support;
import io.jbinder.transport.FormatChoice;
import io.jbinder.transport.Payload;
import io.jbinder.transport.RemoteObject;
import io.jbinder.transport.Transport;
import io.jbinder.wire.StabilityWord;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** An object of another process, on whichever transport. */
final class BinderProxy implements IBinder, RemoteObject.Proxy, FormatChoice {
    final RemoteObject remote;
    final Transport transport;
    /** The level that came with the object, which must go on unchanged. */
    volatile int stability = StabilityWord.UNDECLARED;

    private BinderProxy(RemoteObject remote) {
        this.remote = remote;
        transport = remote.transport();
    }

    /** The one proxy for that object. */
    static BinderProxy of(RemoteObject remote) {
        if (remote.proxy() == null) remote.setProxyIfAbsent(new BinderProxy(remote));
        return (BinderProxy) Objects.requireNonNull(remote.proxy());
    }

    @Override
    public boolean transact(int code, Parcel data, @Nullable Parcel reply, int flags) throws RemoteException {
        Payload request = data.payload;
        if (request.aspects != 0) {
            if (ParcelConverter.isNeeded(request, transport)) {
                try (Parcel converted = ParcelConverter.convert(request, transport)) {
                    return transact(code, converted, reply, flags);
                }
            }
            FormatAspect.requireSame(request, transport.layout());
            FormatAspect.requireSame(request, transport.format());
        }
        if (code >= FIRST_CALL_TRANSACTION && code <= LAST_CALL_TRANSACTION) requireCallable();
        if (reply != null) reply.readDescriptors = null;
        return transactUnchecked(code, request, reply == null ? null : reply.payload, flags);
    }

    /** For a caller that chooses the format itself, as a probe must. */
    boolean transactUnchecked(int code, Payload request, @Nullable Payload reply, int flags) throws RemoteException {
        StackGuard.beforeAcquire();
        if (request.isReceived()) {
            try (Payload copy = request.writableCopy(0, request.size())) {
                return transactUnchecked(code, copy, reply, flags);
            }
        }
        if (reply == null && (flags & FLAG_ONEWAY) == 0) {
            try (Payload discarded = request.blank()) {
                return transactUnchecked(code, request, discarded, flags);
            }
        }
        Payload answer = (flags & FLAG_ONEWAY) == 0 ? reply : null;
        // Frees what an earlier call left in it, which this one may need the room of.
        if (answer != null && answer != request && !answer.isBlank()) answer.clear();
        return remote.call(code, request, answer, flags);
    }

    @Override
    public @Nullable Throwable exceptionIn(Payload reply) {
        Parcel parcel = new Parcel(reply);
        try {
            parcel.readException();
            return null;
        } catch (RuntimeException thrown) {
            return thrown;
        } finally {
            parcel.setDataPosition(0);
        }
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // A session has this very object until its builder is given a format.
    public @Nullable WireFormat configuredFormat() {
        if (transport.owner() instanceof BinderDevice device) return device.configuredFormat();
        BinderDevice opener = transport.owner() instanceof RpcSession session ? Accessors.ownerOf(session) : null;
        if (opener != null) return opener.configuredFormat();
        WireFormat format = transport.knownFormat();
        return format == WireFormat.DEFAULT ? null : format;
    }

    private void requireCallable() throws BinderStatusException {
        int level = stability;
        int needed = transport.knownFormat().partition().stability;
        if (level != StabilityWord.UNDECLARED && (level & needed) != needed) {
            throw new BinderStatusException(
                    BinderStatusException.BAD_TYPE,
                    this + " belongs to the " + (level == StabilityWord.VENDOR ? "vendor" : "system")
                            + " side and is not marked VINTF, so the other side may not call it");
        }
    }

    void noteStability(int level) {
        if (stability == StabilityWord.UNDECLARED && !remote.isContextManager()) stability = level;
    }

    @Override
    public void releaseProxy() {
        StackGuard.beforeRelease();
        remote.releaseUse();
    }

    @Override
    public void linkToDeath(DeathRecipient recipient, int flags) throws RemoteException {
        StackGuard.beforeAcquire();
        remote.linkToDeath(new DeathNotice(Objects.requireNonNull(recipient)));
    }

    @Override
    public boolean unlinkToDeath(DeathRecipient recipient, int flags) {
        StackGuard.beforeRelease();
        return remote.unlinkToDeath(new DeathNotice(recipient));
    }

    @Override
    public void addFrozenStateChangeCallback(Executor executor, FrozenStateChangeCallback callback)
            throws RemoteException {
        StackGuard.beforeAcquire();
        remote.addFreezeWatcher(new FreezeNotice(Objects.requireNonNull(executor), Objects.requireNonNull(callback)));
    }

    @Override
    public boolean removeFrozenStateChangeCallback(FrozenStateChangeCallback callback) {
        StackGuard.beforeRelease();
        return remote.removeFreezeWatcher(new FreezeNotice(Runnable::run, callback));
    }

    @Override
    public boolean isBinderAlive() {
        return remote.isAlive() && !remote.isReleased();
    }

    @Override
    public @Nullable IInterface queryLocalInterface(String descriptor) {
        return null;
    }

    @Override
    public @Nullable String getInterfaceDescriptor() throws RemoteException {
        return SpecialCalls.askDescriptor(this);
    }

    @Override
    public boolean pingBinder() {
        return SpecialCalls.ping(this);
    }

    @Override
    public void dump(ParcelFileDescriptor out, String @Nullable [] args) throws RemoteException {
        SpecialCalls.askDump(this, out, args, 0);
    }

    @Override
    public void dumpAsync(ParcelFileDescriptor out, String @Nullable [] args) throws RemoteException {
        SpecialCalls.askDump(this, out, args, FLAG_ONEWAY);
    }

    @Override
    public void shellCommand(
            ParcelFileDescriptor in,
            ParcelFileDescriptor out,
            ParcelFileDescriptor err,
            String[] args,
            IntConsumer result)
            throws RemoteException {
        SpecialCalls.askShellCommand(this, in, out, err, args, result);
    }

    @Override
    public @Nullable IBinder getExtension() throws RemoteException {
        return SpecialCalls.askExtension(this);
    }

    @Override
    public int getDebugPid() throws RemoteException {
        return SpecialCalls.askDebugPid(this);
    }

    @Override
    public String toString() {
        return remote.toString();
    }

    /** Keeps what user code throws from the transport. Two notices for one listener are the same registration. */
    private abstract static class Notice<T> {
        final T listener;

        Notice(T listener) {
            this.listener = listener;
        }

        @Override
        public final boolean equals(@Nullable Object other) {
            return other instanceof Notice<?> that && Objects.equals(listener, that.listener);
        }

        @Override
        public final int hashCode() {
            return Objects.hashCode(listener);
        }
    }

    private final class DeathNotice extends Notice<DeathRecipient> implements Runnable {
        DeathNotice(DeathRecipient recipient) {
            super(recipient);
        }

        @Override
        public void run() {
            try {
                listener.binderDied(BinderProxy.this);
            } catch (Throwable failure) {
                Support.warn("A death recipient threw", BinderProxy.this, failure);
            }
        }
    }

    private final class FreezeNotice extends Notice<FrozenStateChangeCallback> implements RemoteObject.FreezeWatcher {
        private final Executor executor;

        FreezeNotice(Executor executor, FrozenStateChangeCallback callback) {
            super(callback);
            this.executor = executor;
        }

        @Override
        public void changed(boolean frozen) {
            int state = frozen ? FrozenStateChangeCallback.STATE_FROZEN : FrozenStateChangeCallback.STATE_UNFROZEN;
            try {
                executor.execute(() -> listener.onFrozenStateChanged(BinderProxy.this, state));
            } catch (Throwable failure) {
                Support.warn("A frozen-state callback threw", BinderProxy.this, failure);
            }
        }
    }
}
