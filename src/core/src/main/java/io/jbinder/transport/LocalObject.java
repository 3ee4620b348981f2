package io.jbinder.transport;

import io.jbinder.BinderStatusException;
import io.jbinder.RemoteException;
import io.jbinder.memory.Entry;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** An object of this process, as a transport calls it. It lives by garbage collection, so it needs no counts. */
public abstract class LocalObject implements Entry {
    private static final AtomicLong IDS = new AtomicLong();
    /** Keeps a peer that calls back without end from overflowing a thread's stack. */
    private static final int MAX_NESTED_CALLS = 100;

    private static final int FLAG_ONEWAY = 1;

    /** Never reused, so that a late release by a peer cannot hit another object. */
    public final long id = IDS.incrementAndGet();

    public abstract boolean wantsSecurityContext();

    /** For a transport whose far end answers {@code EXTENSION_TRANSACTION} itself. The caller gets no count. */
    public @Nullable Entry extension() {
        return null;
    }

    /**
     * Runs the handler, between {@link CallContext#pushCall} and {@link CallContext#pop}, and throws what it throws.
     *
     * @return the reply, which is not a received payload; the caller closes it, and sends it unless
     *     {@link Caller#replySent}
     */
    public final Payload serve(CallContext context, int code, Payload request, int flags) throws RemoteException {
        Caller caller = context.caller();
        if (caller.callDepth > MAX_NESTED_CALLS) {
            throw new BinderStatusException(BinderStatusException.NO_MEMORY, "Calls are nested too deep");
        }
        Transport from = caller.transport;
        return from != null && ObservedCall.isWanted(from)
                ? handleObserved(from, context, code, request, flags)
                : handle(context, code, request, flags);
    }

    private Payload handleObserved(Transport from, CallContext context, int code, Payload request, int flags)
            throws RemoteException {
        Caller caller = context.caller();
        ObservedCall call =
                new ObservedCall(from, null, descriptor(), method(code), code, (flags & FLAG_ONEWAY) != 0, request);
        int replySize = 0;
        Throwable failure = null;
        call.start();
        try {
            Payload reply = handle(context, code, request, flags);
            replySize = caller.replySent ? caller.sentBytes : reply.size();
            return reply;
        } catch (Throwable thrown) {
            failure = thrown;
            throw thrown;
        } finally {
            call.end(replySize, failure);
        }
    }

    /** The part of {@link #serve} that knows the encoding. */
    protected abstract Payload handle(CallContext context, int code, Payload request, int flags) throws RemoteException;

    protected @Nullable String descriptor() {
        return null;
    }

    protected @Nullable String method(int code) {
        return null;
    }

    /** What logs call a method. The class of {@code object} stands in for a missing descriptor. */
    protected final String nameOf(int code, Object object) {
        return ObservedCall.nameOf(
                descriptor() != null ? descriptor() : object.getClass().getName(), method(code), code);
    }

    /**
     * Tells a failure of {@link #serve}, or of sending its reply, in the way that the caller expects.
     *
     * @param reply an empty payload
     * @return a status to send in place of a reply, or 0 if {@code reply} is to be sent
     */
    public abstract int explain(Throwable failure, int code, int flags, Payload reply);

    @Override
    public final void retain() {}

    @Override
    public final void drop() {}
}
