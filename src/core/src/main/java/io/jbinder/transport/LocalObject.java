package io.jbinder.transport;

import io.jbinder.RemoteException;
import io.jbinder.memory.Entry;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** An object of this process, as a transport calls it. It lives by garbage collection, so it needs no counts. */
public abstract class LocalObject implements Entry {
    private static final AtomicLong IDS = new AtomicLong();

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
    public abstract Payload serve(CallContext context, int code, Payload request, int flags) throws RemoteException;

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
