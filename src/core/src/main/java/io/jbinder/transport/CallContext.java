package io.jbinder.transport;

/** What a thread carries across all transports: a stack of {@link Caller}s. Only that thread touches it. */
public final class CallContext {
    private static final ThreadLocal<CallContext> CURRENT = new ThreadLocal<>();

    /** Whether an observer is running, whose own calls must not come back to it. */
    boolean inObserver;

    private Caller caller = new Caller(null);

    private CallContext() {}

    public static CallContext current() {
        CallContext context = CURRENT.get();
        if (context == null) {
            context = new CallContext();
            CURRENT.set(context);
        }
        return context;
    }

    public Caller caller() {
        return caller;
    }

    /** Starts a call from a peer. It keeps only the time limit of the code that it interrupts. */
    public Caller pushCall(Transport from, int pid, int uid) {
        Caller outer = caller;
        Caller next = push(outer);
        next.identity = (long) uid << 32 | Integer.toUnsignedLong(pid);
        next.identityClears = 0;
        next.workSource = Caller.NO_WORK_SOURCE;
        next.securityContext = null;
        next.transport = from;
        next.callDepth = outer.callDepth + 1;
        return next;
    }

    /** Starts user code that no peer has called, such as a death recipient. */
    public void pushNotice() {
        Caller outer = caller;
        Caller next = push(outer);
        next.identity = outer.identity;
        next.identityClears = outer.identityClears;
        next.workSource = outer.workSource;
        next.securityContext = outer.securityContext;
        next.transport = outer.transport;
        next.callDepth = outer.callDepth;
    }

    private Caller push(Caller outer) {
        Caller next = outer.inner;
        if (next == null) {
            next = new Caller(outer);
            outer.inner = next;
        }
        next.limit = outer.limit;
        next.replySent = false;
        caller = next;
        return next;
    }

    /** Ends the latest call or notice. */
    public void pop() {
        Caller ended = caller;
        ended.transport = null;
        if (ended.outer != null) caller = ended.outer;
    }
}
