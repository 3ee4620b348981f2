package io.jbinder.kernel;

import io.jbinder.RemoteException;
import io.jbinder.driver.Device;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Caller;
import io.jbinder.transport.Payload;
import io.jbinder.transport.TimeLimit;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One Java thread's state for one device, behind the API's {@code IPCThreadState}. It picks the {@link BinderThread}
 * for each call, and only that thread uses it.
 */
public final class ThreadState {
    /**
     * Only a thread itself can make its BINDER_THREAD_EXIT, and Java has no safe hook for a thread's end. So a thread
     * makes one after each of its first uses, and keeps its {@code binder_thread} only once it has proved busy.
     */
    private static final int USES_BEFORE_KEEPING_RECORD = 256;

    private static final ThreadLocal<ThreadState[]> STATES = new ThreadLocal<>();

    /** Null until the program asks for it. */
    public @Nullable Facade facade;

    private final KernelTransport transport;
    private final CallContext context = CallContext.current();
    private final boolean virtual = Thread.currentThread().isVirtual();

    /** On this thread's own OS thread; a virtual thread has none. */
    private @Nullable BinderThread own;
    /** That of the call or loop that this thread is in. */
    private @Nullable BinderThread active;

    private int ownDepth;
    private int uses;
    private boolean polling;

    /** Where the API keeps its {@code IPCThreadState}. */
    public interface Facade {}

    private ThreadState(KernelTransport transport) {
        this.transport = transport;
    }

    static ThreadState of(KernelTransport transport) {
        ThreadState[] states = STATES.get();
        if (states == null) return add(transport, new ThreadState[0]);
        for (ThreadState state : states) {
            if (state.transport == transport) return state;
        }
        return add(transport, states);
    }

    private static ThreadState add(KernelTransport transport, ThreadState[] states) {
        ThreadState[] open = new ThreadState[states.length + 1];
        int count = 0;
        for (ThreadState state : states) {
            if (!state.transport.isClosed()) open[count++] = state;
        }
        open[count] = new ThreadState(transport);
        STATES.set(Arrays.copyOf(open, count + 1));
        return open[count];
    }

    boolean transact(KernelProxy target, int code, Payload data, @Nullable Payload reply, int flags)
            throws RemoteException {
        TimeLimit limit = context.caller().limit;
        if (limit != null && limit.remainingNanos() <= 0) throw CallFailures.timedOut(target, false);
        BinderThread current = active;
        // A one-way call never waits, so any binder thread will do.
        if (current != null && !current.isAbandoned() && (reply == null || current.limit == limit)) {
            return current.transact(target, code, data, reply, flags);
        }
        if (virtual || (limit != null && reply != null)) return transactOnIoctlThread(target, code, data, reply, flags);
        BinderThread mine = beginOwn();
        active = mine;
        try {
            return mine.transact(target, code, data, reply, flags);
        } finally {
            active = current;
            endOwn(mine);
        }
    }

    private boolean transactOnIoctlThread(
            KernelProxy target, int code, Payload data, @Nullable Payload reply, int flags) throws RemoteException {
        TimeLimit limit = context.caller().limit;
        BinderThread outer = active;
        IoctlThread ioctlThread = transport.ioctlThreads.acquire(limit);
        if (ioctlThread == null) throw CallFailures.timedOut(target, false);
        try {
            return activate(ioctlThread.binderThread, limit).transact(target, code, data, reply, flags);
        } finally {
            active = outer;
            transport.ioctlThreads.release(ioctlThread);
        }
    }

    private BinderThread activate(BinderThread thread, @Nullable TimeLimit limit) {
        thread.context = context;
        thread.limit = limit;
        active = thread;
        return thread;
    }

    private BinderThread beginOwn() {
        if (own == null) own = new BinderThread(transport, context, null);
        ownDepth++;
        return own;
    }

    private void endOwn(BinderThread mine) {
        if (ownDepth > 1) {
            ownDepth--;
            return;
        }
        boolean keepsRecord = polling || uses == USES_BEFORE_KEEPING_RECORD;
        if (!keepsRecord) uses++;
        try {
            if (keepsRecord && !mine.isBroken()) return;
            mine.finish(true);
            if (polling) enterLooper(mine);
        } finally {
            ownDepth = 0;
        }
    }

    /**
     * Sends and closes the reply to the two-way call that is being handled, and sets {@link Caller#replySent}; or does
     * nothing if an ioctl thread carries the call. This thread must not be waiting for a reply of its own, which the
     * handler's next call would take for its answer.
     */
    public void sendReplyEarly(Payload reply) throws RemoteException {
        BinderThread current = active;
        if (current != null && current.ioctlThread == null) current.sendReplyEarly(reply);
    }

    /** A binder thread for commands that wait for no peer and run no user code. */
    BinderThread beginCommands() {
        BinderThread current = active;
        if (current != null && !current.isAbandoned()) return current;
        return virtual ? transport.ioctlThreads.beginCommands().binderThread : beginOwn();
    }

    void endCommands(BinderThread thread) {
        if (thread == active) return;
        if (thread.ioctlThread != null) transport.ioctlThreads.endCommands(thread.ioctlThread);
        else endOwn(thread);
    }

    /** Makes an ioctl thread itself the one that serves, once the caller has timed out and left. */
    void serveAbandoned(BinderThread thread) {
        activate(thread, null);
    }

    /** Makes a BINDER_THREAD_EXIT. */
    public void detach() {
        if (active != null || polling) throw new IllegalStateException("This thread is serving or making a call");
        uses = 0;
        if (own != null) own.finish(true);
    }

    /** Serves until the device is closed. */
    void loop(boolean requested) {
        requireIdle();
        IoctlThread ioctlThread = virtual ? transport.ioctlThreads.acquire(null) : null;
        BinderThread thread = activate(ioctlThread == null ? beginOwn() : ioctlThread.binderThread, null);
        try {
            transport.pool.serve(thread, requested);
        } finally {
            active = null;
            if (ioctlThread == null) ownDepth--;
            else transport.ioctlThreads.release(ioctlThread);
        }
    }

    void startPolling() {
        BinderThread mine = beginOwn();
        polling = true;
        enterLooper(mine);
        endOwn(mine);
    }

    /** Returns whether the driver had anything for this thread within the timeout. */
    public boolean poll(int timeoutMillis) throws RemoteException {
        if (!polling) throw new IllegalStateException("Only the thread that called setupPolling may handle commands");
        requireIdle();
        boolean handled = !transport.isClosed() && serveReady(timeoutMillis);
        if (transport.isClosed()) throw CallFailures.closed(transport);
        return handled;
    }

    /** Serves until the drain is done or the limit has passed, if this is the thread that polls. */
    boolean drainIfPolling(TimeLimit limit) {
        try {
            while (polling && !transport.drain.isDone() && limit.remainingNanos() > 0) poll(0);
        } catch (RemoteException closed) {
            // The drain is not done, and the caller will say so.
        }
        return polling;
    }

    private boolean serveReady(int timeoutMillis) throws RemoteException {
        Device device = transport.device;
        BinderThread mine = activate(beginOwn(), null);
        device.enter();
        try {
            if (transport.drain.hasBegun()) return transport.drain.serve(mine);
            if (!mine.commands.in.hasNext() && !device.awaitReadable(timeoutMillis)) return false;
            // The driver also signals input for work that yields no BR_ command.
            mine.getAndExecuteCommands(Ioctl.READ_IF_READY);
            mine.flushCommands();
            return true;
        } catch (RemoteException | RuntimeException | Error failure) {
            mine.markBroken();
            throw failure;
        } finally {
            device.leave();
            active = null;
            endOwn(mine);
        }
    }

    private static void enterLooper(BinderThread thread) {
        thread.commands.out.enterLooper(false);
        thread.flushCommands();
    }

    void requireIdle() {
        if (active != null) throw new IllegalStateException("This thread is already serving or making a call");
    }
}
