package io.jbinder;

import io.jbinder.kernel.ThreadLink;
import io.jbinder.sys.StackGuard;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.Caller;

/**
 * One thread's talk with one device, from {@link ProcessState#threadState}. Only that thread may use it. Calls find it
 * by themselves, so few programs need it.
 */
public final class IPCThreadState {
    private final ThreadLink link;
    private final Thread thread = Thread.currentThread();

    private IPCThreadState(ThreadLink link) {
        this.link = link;
    }

    static IPCThreadState of(ThreadLink link) {
        if (link.face instanceof IPCThreadState known) return known;
        IPCThreadState state = new IPCThreadState(link);
        link.face = state;
        return state;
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
     * Has the driver forget this thread. A platform thread that has made more than 256 calls otherwise leaves a small
     * record there when it ends, until the device is closed. The thread may go on calling afterwards.
     *
     * @throws IllegalStateException inside a call, or on the thread that polls
     */
    public void detach() {
        requireOwner();
        StackGuard.beforeRelease();
        link.detach();
    }

    private Caller caller() {
        requireOwner();
        return CallContext.current().caller();
    }

    private void requireOwner() {
        if (Thread.currentThread() != thread) throw new IllegalStateException("This state belongs to " + thread);
    }
}
