package io.jbinder;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Sees each call that a device or session makes or handles, for metrics, traces or a log. Give it to a builder.
 *
 * <p>It runs on the call's own thread, and on many at once, so it should be quick. What it throws is logged and harms no
 * call. Calls that it makes itself are not observed.
 */
@FunctionalInterface
public interface CallObserver {
    /**
     * The request is about to be sent, or the handler to run.
     *
     * @return the observer that hears of this call's end, which may hold a span or the like
     */
    default CallObserver onStart(Call call) {
        return this;
    }

    /** The reply has come, a one-way call is sent, or the handler has returned; or any of these has failed. */
    void onEnd(Call call);

    /** One call. It holds no parcel, so it may be kept. Later versions may add methods. */
    interface Call {
        /** Whether this process handles it. */
        boolean isIncoming();

        boolean isOneway();

        /** The device's path, or the address of the session's peer. */
        String transport();

        /** The interface, as the request's token or the local object names it. */
        @Nullable
        String descriptor();

        /** The method's name, if the proxy or the stub tells it. */
        @Nullable
        String method();

        int code();

        /** Such as {@code IHardware.enableNFC}, or {@code IHardware#3} without a method's name. */
        String name();

        /** The caller of an incoming call; -1 for an outgoing one, or if the transport names none. */
        int callingUid();

        /** As {@link #callingUid}; but see {@link Binder#getCallingPid}. */
        int callingPid();

        /** The bytes in the request's parcel. */
        int requestSize();

        /** The bytes in the reply's parcel; 0 before the end, and if there is none. */
        int replySize();

        /** Zero before the end. */
        Duration duration();

        /** {@code OK}, {@code UNKNOWN_TRANSACTION}, or the simple name of the failure's class. */
        String outcome();

        /** What the call or its handler threw, or the exception in the reply to a generated proxy. */
        @Nullable
        Throwable failure();
    }
}
