package io.jbinder.hidl;

import io.jbinder.BadParcelableException;
import io.jbinder.BinderStatusException;
import io.jbinder.RemoteException;
import io.jbinder.kernel.KernelTransport;
import io.jbinder.sys.Support;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.Payload;
import org.jspecify.annotations.Nullable;

/** A {@link HwBinder} as the transport sees it. */
final class HwNode extends LocalObject {
    final HwBinder binder;

    HwNode(HwBinder binder) {
        this.binder = binder;
    }

    @Override
    public boolean wantsSecurityContext() {
        return false;
    }

    @Override
    protected @Nullable String descriptor() {
        return binder.descriptor();
    }

    @Override
    protected @Nullable String method(int code) {
        return BaseCalls.has(code) ? BaseCalls.nameOf(code) : binder.getTransactionName(code);
    }

    @Override
    protected Payload handle(CallContext context, int code, Payload data, int flags) throws RemoteException {
        HwParcel request = new HwParcel(data);
        HwParcel reply = new HwParcel();
        try {
            if ((flags & IHwBinder.FLAG_ONEWAY) == 0 && context.caller().transport() instanceof KernelTransport from) {
                reply.early = new EarlyReply(from, context.caller());
            }
            binder.handle(code, request, reply, flags);
            if (reply.isSent()) return reply.payload;
            if (reply.payload.isReceived()) throw new IllegalStateException("A received HwParcel cannot be sent on");
            return reply.payload;
        } catch (Throwable failure) {
            reply.close();
            if (!reply.isSent()) throw failure;
            Support.warn(nameOf(code, binder) + " threw after it had answered", failure);
            return reply.payload;
        } finally {
            if (reply.early != null) reply.early.expire();
            request.closeHandles();
        }
    }

    @Override
    public int explain(Throwable failure, int code, int flags, Payload reply) {
        if (failure instanceof BinderStatusException refusal) return refusal.status();
        if (failure instanceof Token.Mismatch) return BinderStatusException.BAD_TYPE;
        if (failure instanceof BadParcelableException) return BinderStatusException.BAD_VALUE;
        if (failure instanceof SecurityException) return BinderStatusException.PERMISSION_DENIED;
        Support.warn(nameOf(code, binder) + " threw", failure);
        return BinderStatusException.UNKNOWN_ERROR;
    }
}
