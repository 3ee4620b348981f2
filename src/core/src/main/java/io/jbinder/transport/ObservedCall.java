package io.jbinder.transport;

import io.jbinder.BinderStatusException;
import io.jbinder.CallObserver;
import io.jbinder.sys.RateLimit;
import io.jbinder.sys.Tracing;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A call that the transport's observer or Flight Recorder watches. Nothing that either throws gets out of here. */
final class ObservedCall implements CallObserver.Call {
    private static final RateLimit WARNINGS = new RateLimit();

    private final CallContext context = CallContext.current();
    private final Transport transport;
    private final @Nullable RemoteObject target;
    private final @Nullable String descriptor;
    private final @Nullable String method;
    private final int code;
    private final boolean oneway;
    private final int requestSize;
    private int callingUid = -1;
    private int callingPid = -1;

    private @Nullable CallObserver observer;
    private @Nullable CallObserver recorder;
    private long began;
    private long nanos;
    private int replySize;
    private @Nullable Throwable failure;

    /** {@code target} is null for an incoming call. */
    ObservedCall(
            Transport transport,
            @Nullable RemoteObject target,
            @Nullable String descriptor,
            @Nullable String method,
            int code,
            boolean oneway,
            Payload request) {
        this.transport = transport;
        this.target = target;
        this.descriptor = descriptor;
        this.method = method;
        this.code = code;
        this.oneway = oneway;
        requestSize = request.size();
        Caller caller = context.caller();
        if (target == null && caller.isKnown()) {
            callingUid = caller.uid();
            callingPid = caller.pid();
        }
    }

    static boolean isWanted(Transport transport) {
        return transport.observer() != null || Tracing.isOn();
    }

    /** The interface without its package, and the method or else its code. */
    static String nameOf(@Nullable String descriptor, @Nullable String method, int code) {
        String type = descriptor == null
                ? ""
                : descriptor.substring(Math.max(descriptor.lastIndexOf('.'), descriptor.lastIndexOf(':')) + 1);
        if (method == null) return type + "#" + Integer.toUnsignedString(code);
        return type.isEmpty() ? method : type + "." + method;
    }

    void start() {
        if (context.inObserver) return;
        observer = tell(transport.observer(), true);
        if (Tracing.isOn()) recorder = tell(CallEvents.INSTANCE, true);
        began = System.nanoTime();
    }

    void end(int replyBytes, @Nullable Throwable thrown) {
        nanos = System.nanoTime() - began;
        replySize = oneway ? 0 : replyBytes;
        failure = thrown;
        tell(recorder, false);
        tell(observer, false);
    }

    private @Nullable CallObserver tell(@Nullable CallObserver whom, boolean starts) {
        if (whom == null) return null;
        context.inObserver = true;
        try {
            if (starts) return whom.onStart(this);
            whom.onEnd(this);
        } catch (Throwable thrown) {
            WARNINGS.warn("A call observer threw", thrown);
        } finally {
            context.inObserver = false;
        }
        return null;
    }

    int targetNumber() {
        return target == null ? 0 : target.number();
    }

    @Override
    public boolean isIncoming() {
        return target == null;
    }

    @Override
    public boolean isOneway() {
        return oneway;
    }

    @Override
    public String transport() {
        return transport.name();
    }

    @Override
    public @Nullable String descriptor() {
        return descriptor;
    }

    @Override
    public @Nullable String method() {
        return method;
    }

    @Override
    public int code() {
        return code;
    }

    @Override
    public String name() {
        return nameOf(descriptor, method, code);
    }

    @Override
    public int callingUid() {
        return callingUid;
    }

    @Override
    public int callingPid() {
        return callingPid;
    }

    @Override
    public int requestSize() {
        return requestSize;
    }

    @Override
    public int replySize() {
        return replySize;
    }

    @Override
    public Duration duration() {
        return Duration.ofNanos(nanos);
    }

    @Override
    public String outcome() {
        if (failure == null) return "OK";
        return failure instanceof BinderStatusException status
                        && status.status() == BinderStatusException.UNKNOWN_TRANSACTION
                ? "UNKNOWN_TRANSACTION"
                : failure.getClass().getSimpleName();
    }

    @Override
    public @Nullable Throwable failure() {
        return failure;
    }

    @Override
    public String toString() {
        return name() + (isIncoming() ? " from " : " to ") + (callingUid == -1 ? transport() : "uid " + callingUid)
                + ": " + outcome() + " in " + nanos / 1000 + " us, " + requestSize + " + " + replySize + " bytes";
    }
}
