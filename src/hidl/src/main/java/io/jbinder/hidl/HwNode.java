package io.jbinder.hidl;

import io.jbinder.BadParcelableException;
import io.jbinder.BinderStatusException;
import io.jbinder.RemoteException;
import io.jbinder.kernel.KernelTransport;
import io.jbinder.sys.Support;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.Payload;

/** A {@link HwBinder} as the transport sees it. */
final class HwNode extends LocalObject {
    /** Keeps a peer that calls back without end from overflowing a thread's stack. */
    private static final int MAX_NESTED_CALLS = 100;

    final HwBinder binder;

    HwNode(HwBinder binder) {
        this.binder = binder;
    }

    @Override
    public boolean wantsSecurityContext() {
        return false;
    }

    @Override
    public Payload serve(CallContext context, int code, Payload data, int flags) throws RemoteException {
        if (context.caller().callDepth() > MAX_NESTED_CALLS) {
            throw new BinderStatusException(BinderStatusException.NO_MEMORY, "Calls are nested too deep");
        }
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
            Support.warn(binder.getClass().getName() + " threw after it had answered call " + code, failure);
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
        Support.warn(binder.getClass().getName() + " threw in call " + code, failure);
        return BinderStatusException.UNKNOWN_ERROR;
    }
}
