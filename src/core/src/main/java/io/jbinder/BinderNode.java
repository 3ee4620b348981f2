package io.jbinder;

import io.jbinder.memory.Entry;
import io.jbinder.sys.RateLimit;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.ObjectLayout;
import io.jbinder.transport.Payload;
import org.jspecify.annotations.Nullable;

/** A {@link Binder} as transports see it. It wraps their payloads in parcels, and turns exceptions into replies. */
final class BinderNode extends LocalObject {
    final Binder binder;

    private volatile @Nullable RateLimit warnings;

    BinderNode(Binder binder) {
        this.binder = binder;
    }

    @Override
    public boolean wantsSecurityContext() {
        return binder.wantsSecurityContext;
    }

    @Override
    public @Nullable Entry extension() {
        IBinder extension = binder.getExtension();
        if (extension instanceof Binder local) return local.node;
        return extension instanceof BinderProxy proxy ? proxy.remote : null;
    }

    @Override
    protected @Nullable String descriptor() {
        return binder.getInterfaceDescriptor();
    }

    @Override
    protected @Nullable String method(int code) {
        return switch (code) {
            case IBinder.PING_TRANSACTION -> "pingBinder";
            case IBinder.DUMP_TRANSACTION -> "dump";
            case IBinder.SHELL_COMMAND_TRANSACTION -> "shellCommand";
            case IBinder.INTERFACE_TRANSACTION -> "getInterfaceDescriptor";
            default -> binder.getTransactionName(code);
        };
    }

    @Override
    protected Payload handle(CallContext context, int code, Payload request, int flags) throws RemoteException {
        ObjectLayout layout = request.layout;
        Payload reply = request.blank();
        try {
            if ((flags & IBinder.FLAG_CLEAR_BUF) != 0) reply.markSensitive();
            boolean known = binder.handle(code, new Parcel(request), new Parcel(reply), flags);
            // The reply may be closed by another thread.
            reply.endViews();
            if (!known) throw new BinderStatusException(BinderStatusException.UNKNOWN_TRANSACTION);
            if (reply.aspects == 0 || (flags & IBinder.FLAG_ONEWAY) != 0) return reply;
            FormatAspect.requireSame(reply, layout);
            FormatAspect.requireSame(reply, request.format);
            // A handler that forwards its call leaves a received parcel as the reply.
            if (!reply.isReceived()) return reply;
            try (reply) {
                return reply.writableCopy(0, reply.size());
            }
        } catch (Throwable failure) {
            reply.close();
            throw failure;
        }
    }

    @Override
    public int explain(Throwable failure, int code, int flags, Payload reply) {
        if (failure instanceof BinderStatusException status) return status.status();
        boolean travels = ParcelExceptions.codeOf(failure) != 0;
        try {
            // The caller of a one-way call never hears of it.
            if ((flags & IBinder.FLAG_ONEWAY) != 0 || !travels) {
                warnings().warn(nameOf(code, binder) + " threw", failure);
            }
            // Callers of these codes expect no exception in the reply.
            boolean hasStatusWord = code != IBinder.PING_TRANSACTION
                    && code != IBinder.INTERFACE_TRANSACTION
                    && code != IBinder.EXTENSION_TRANSACTION
                    && code != IBinder.DEBUG_PID_TRANSACTION;
            if (travels && hasStatusWord && failure instanceof Exception exception) {
                new Parcel(reply).writeException(exception);
                return 0;
            }
        } catch (RuntimeException | Error unwritable) {
            // The status below says enough.
        }
        return BinderStatusException.UNKNOWN_ERROR;
    }

    /** A peer can make a handler throw as often as it likes. Most never do, so the limit is made when one does. */
    private RateLimit warnings() {
        RateLimit limit = warnings;
        if (limit == null) {
            limit = new RateLimit();
            warnings = limit;
        }
        return limit;
    }
}
