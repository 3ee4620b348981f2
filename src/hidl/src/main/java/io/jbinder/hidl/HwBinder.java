package io.jbinder.hidl;

import io.jbinder.BinderStatusException;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A HIDL object of this process. It lives as long as a peer or this process holds it. In a handler, {@link
 * io.jbinder.Binder#getCallingUid} and {@link io.jbinder.Binder#getCallingPid} name the caller.
 */
public abstract non-sealed class HwBinder implements IHwBinder {
    @SuppressWarnings("this-escape") // The node only keeps the reference.
    final HwNode node = new HwNode(this);

    private final List<String> chain;

    /** An object whose {@link #onTransact} answers the methods of IBase too, as Android's generated stubs do. */
    protected HwBinder() {
        chain = List.of();
    }

    /**
     * An object for which the library answers the methods of IBase.
     *
     * @param name the most derived interface, such as {@code android.hardware.light@2.0::ILight}
     * @param ancestors the interfaces that it extends, the nearest first; IBase may be left out
     */
    protected HwBinder(String name, String... ancestors) {
        List<String> names = new ArrayList<>(List.of(ancestors));
        names.addFirst(name);
        if (!names.getLast().equals(BASE_INTERFACE)) names.add(BASE_INTERFACE);
        chain = List.copyOf(names);
    }

    /**
     * Handles a call, perhaps on several threads at once. Both parcels are closed when it returns, and so are the
     * handles that were read from the request. The reply to a one-way call is dropped.
     *
     * <p>A reply starts with {@link HwParcel#writeStatus}. If it is left empty, the caller gets {@code
     * UNKNOWN_TRANSACTION}. A {@link BinderStatusException} sends its status, a wrong token {@code BAD_TYPE}, a malformed
     * request {@code BAD_VALUE} and another {@link SecurityException} {@code PERMISSION_DENIED}. Any other exception is
     * logged, and sends {@code UNKNOWN_ERROR}.
     */
    protected abstract void onTransact(int code, HwParcel request, HwParcel reply, int flags) throws RemoteException;

    /** The name of the method with that code, for logs and a {@link io.jbinder.CallObserver}; by default null. */
    public @Nullable String getTransactionName(int code) {
        return null;
    }

    final @Nullable String descriptor() {
        return chain.isEmpty() ? null : chain.getFirst();
    }

    /** Writes this object's state for {@link #debug}; by default nothing. {@code out} is closed afterwards. */
    protected void onDebug(ParcelFileDescriptor out, List<String> options) {}

    final void handle(int code, HwParcel request, HwParcel reply, int flags) throws RemoteException {
        if (!chain.isEmpty() && BaseCalls.has(code)) BaseCalls.serve(this, chain, code, request, reply);
        else onTransact(code, request, reply, flags);
        if ((flags & FLAG_ONEWAY) == 0 && reply.isEmpty()) {
            throw new BinderStatusException(BinderStatusException.UNKNOWN_TRANSACTION, "No method has code " + code);
        }
    }

    /** Runs the handler on this thread, and throws what it throws. */
    @Override
    public final void transact(int code, HwParcel request, @Nullable HwParcel reply, int flags) throws RemoteException {
        if (reply == null) {
            try (HwParcel dropped = new HwParcel()) {
                transact(code, request, dropped, flags);
            }
            return;
        }
        reply.awaitAnswerTo(request);
        request.rewind();
        handle(code, request, reply, flags);
        reply.rewind();
    }

    @Override
    public @Nullable IHwInterface queryLocalInterface(String descriptor) {
        return this instanceof IHwInterface typed && chain.contains(descriptor) ? typed : null;
    }

    @Override
    public final boolean linkToDeath(DeathRecipient recipient, long cookie) {
        return true;
    }

    @Override
    public final boolean unlinkToDeath(DeathRecipient recipient) {
        return true;
    }

    @Override
    public final void releaseProxy() {}
}
