package io.jbinder.kernel;

import io.jbinder.BinderStatusException;
import io.jbinder.RemoteException;
import io.jbinder.driver.Device;
import io.jbinder.driver.ReturnReader;
import io.jbinder.driver.Transaction;
import io.jbinder.sys.Tracing;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Caller;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.Payload;
import org.jspecify.annotations.Nullable;

/** Runs user code for what the driver delivers, and makes sure that each request is freed and answered. */
final class Dispatcher {
    private Dispatcher() {}

    static void serve(BinderThread thread, boolean hasSecurityContext) throws RemoteException {
        KernelTransport transport = thread.transport;
        CallContext context = thread.context;
        ReturnReader in = thread.commands.in;
        long buffer = thread.buffers.accept();
        int code = in.code();
        int flags = in.flags();
        boolean oneway = (flags & Transaction.ONE_WAY) != 0;

        Payload data = null;
        Payload reply = null;
        Caller caller = null;
        OutgoingObjects objects = OutgoingObjects.EMPTY;
        int status = BinderStatusException.UNKNOWN_ERROR;
        try {
            data = thread.buffers.receiveRequest();
            LocalObject target = transport.nodes.find(in.targetId());
            caller = context.pushCall(transport, in.senderPid(), in.senderUid());
            if (hasSecurityContext) caller.securityContext = in.securityContext();
            thread.flushCommands();
            transport.device.leave();
            try {
                if (target != null) {
                    reply = Tracing.isOn()
                            ? StarvationEvents.serve(transport, target, context, code, data, flags)
                            : target.serve(context, code, data, flags);
                    if (!oneway && !caller.replySent) objects = OutgoingObjects.of(reply, transport);
                }
            } catch (Throwable failure) {
                close(reply);
                reply = data.blank();
                if (target != null) status = target.explain(failure, code, flags, reply);
                if (status != 0) reply = close(reply);
            } finally {
                closeAndEnter(data, transport.device);
            }
        } catch (RuntimeException | Error unanswerable) {
            // As a rule the heap is full. The request must still be freed and answered, and that takes no memory.
            close(data);
            reply = close(reply);
            objects.release();
            objects = OutgoingObjects.EMPTY;
            status = BinderStatusException.NO_MEMORY;
        } finally {
            if (caller != null) {
                if (caller.replySent) flags |= Transaction.ONE_WAY;
                context.pop();
            }
        }
        if ((flags & Transaction.ONE_WAY) != 0) reply = close(reply);
        thread.sendReply(buffer, flags, reply, objects, status);
    }

    private static @Nullable Payload close(@Nullable Payload payload) {
        if (payload != null) payload.close();
        return null;
    }

    /** In this order, since closing a peer's descriptor may block. */
    private static void closeAndEnter(Payload data, Device device) {
        try {
            data.close();
        } finally {
            device.enter();
        }
    }

    static void reportDeath(BinderThread thread, long cookie) {
        thread.commands.out.deadBinderDone(cookie);
        report(thread, cookie, null);
    }

    static void reportFreezing(BinderThread thread, long cookie, boolean frozen) {
        report(thread, cookie, frozen);
        // The driver holds back the next BR_FROZEN_BINDER until now, which keeps the callbacks in order.
        thread.commands.out.freezeNotificationDone(cookie);
        thread.flushCommands();
    }

    /** The driver tells of it only once, so this waits out a full heap. {@code frozen} is null for a death. */
    private static void report(BinderThread thread, long cookie, @Nullable Boolean frozen) {
        Device device = thread.transport.device;
        CallContext context = thread.context;
        thread.flushCommands();
        device.leave();
        try {
            while (!device.isClosing() && !tryReport(thread.transport, context, cookie, frozen)) {
                ThreadPool.pause();
            }
        } finally {
            device.enter();
        }
    }

    private static boolean tryReport(
            KernelTransport transport, CallContext context, long cookie, @Nullable Boolean frozen) {
        try {
            ProxyLinks links = transport.links.get(cookie);
            if (links == null) return true;
            context.pushNotice();
            try {
                if (frozen == null) links.died(cookie);
                else links.frozenStateChanged(cookie, frozen);
            } finally {
                context.pop();
            }
            return true;
        } catch (OutOfMemoryError heapIsFull) {
            return false;
        }
    }
}
