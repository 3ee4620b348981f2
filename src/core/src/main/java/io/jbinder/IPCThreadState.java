package io.jbinder;

import io.jbinder.kernel.ThreadState;
import io.jbinder.sys.StackGuard;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Caller;

/**
 * One thread's state for one device, from {@link ProcessState#threadState}. Only that thread may use it. Calls find it
 * by themselves, so few programs need it.
 */
public final class IPCThreadState {
    private final ThreadState state;
    private final Thread thread = Thread.currentThread();

    private record Cached(IPCThreadState api) implements ThreadState.Facade {}

    private IPCThreadState(ThreadState state) {
        this.state = state;
    }

    static IPCThreadState of(ThreadState state) {
        if (state.facade instanceof Cached cached) return cached.api;
        IPCThreadState made = new IPCThreadState(state);
        state.facade = new Cached(made);
        return made;
    }

    /** As {@link Binder#getCallingPid}. */
    public int getCallingPid() {
        return caller().pid();
    }

    /** As {@link Binder#getCallingUid}. */
    public int getCallingUid() {
        return caller().uid();
    }

    /** As {@link Binder#clearCallingIdentity}. */
    public long clearCallingIdentity() {
        return caller().clearIdentity();
    }

    /** As {@link Binder#restoreCallingIdentity}. */
    public void restoreCallingIdentity(long token) {
        caller().restoreIdentity(token);
    }

    /**
     * Makes a {@code BINDER_THREAD_EXIT}. A platform thread that has made more than 256 calls otherwise leaves a
     * small record in the driver when it ends, until the device is closed. The thread may go on calling.
     *
     * @throws IllegalStateException inside a call, or on the thread that polls
     */
    public void detach() {
        requireOwner();
        StackGuard.beforeRelease();
        state.detach();
    }

    private Caller caller() {
        requireOwner();
        return CallContext.current().caller();
    }

    private void requireOwner() {
        if (Thread.currentThread() != thread) throw new IllegalStateException("This state belongs to " + thread);
    }
}
