package io.jbinder.hidl;

import io.jbinder.RemoteException;
import io.jbinder.kernel.KernelTransport;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Caller;
import io.jbinder.transport.Payload;

/** The way for one handler to answer before it returns. */
final class EarlyReply {
    private final KernelTransport transport;
    private final Caller caller;
    private boolean expired;
    private boolean sent;

    EarlyReply(KernelTransport transport, Caller caller) {
        this.transport = transport;
        this.caller = caller;
    }

    /** Where that is not safe it does nothing, and the reply goes when the handler returns. */
    void send(Payload reply) {
        if (expired || sent || CallContext.current().caller() != caller || HwProxy.isCalling()) return;
        try {
            transport.threadState().sendReplyEarly(reply);
        } catch (RemoteException deviceClosed) {
            // Nobody waits for the reply any more.
        }
        sent = caller.replySent;
    }

    boolean isSent() {
        return sent;
    }

    /** The thread reuses its {@link Caller} for the next call. */
    void expire() {
        expired = true;
    }
}
