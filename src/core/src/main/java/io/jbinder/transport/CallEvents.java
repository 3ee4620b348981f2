package io.jbinder.transport;

import io.jbinder.CallObserver;
import jdk.jfr.Category;
import jdk.jfr.DataAmount;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import org.jspecify.annotations.Nullable;

/** The observer that makes Flight Recorder's events. Their names and fields are part of the API. */
@SuppressWarnings("unused") // The recorder reads the fields.
final class CallEvents implements CallObserver {
    static final CallObserver INSTANCE = new CallEvents();

    private CallEvents() {}

    @Override
    public CallObserver onStart(Call call) {
        CallEvent event = call.isIncoming() ? new Incoming(call) : new Outgoing(((ObservedCall) call).targetNumber());
        if (!event.isEnabled()) return this;
        event.begin();
        return event;
    }

    @Override
    public void onEnd(Call call) {}

    @Category("jbinder")
    abstract static class CallEvent extends Event implements CallObserver {
        @Label("Device")
        @Nullable
        String device;

        @Label("Interface")
        @Nullable
        String descriptor;

        @Label("Method")
        @Nullable
        String method;

        @Label("Code")
        int code;

        @Label("One-way")
        boolean oneway;

        @Label("Request Size")
        @DataAmount
        int requestSize;

        @Label("Reply Size")
        @DataAmount
        int replySize;

        @Label("Outcome")
        @Description("OK, UNKNOWN_TRANSACTION, or the simple name of the exception")
        @Nullable
        String outcome;

        @Override
        public void onEnd(Call call) {
            device = call.transport();
            descriptor = call.descriptor();
            method = call.method();
            code = call.code();
            oneway = call.isOneway();
            requestSize = call.requestSize();
            replySize = call.replySize();
            outcome = call.outcome();
            commit();
        }
    }

    @Name("io.jbinder.OutgoingCall")
    @Label("Outgoing Binder Call")
    static final class Outgoing extends CallEvent {
        @Label("Target Handle")
        int handle;

        Outgoing(int handle) {
            this.handle = handle;
        }
    }

    @Name("io.jbinder.IncomingCall")
    @Label("Incoming Binder Call")
    @StackTrace(false)
    static final class Incoming extends CallEvent {
        @Label("Calling Process")
        int callingPid;

        @Label("Calling User")
        int callingUid;

        Incoming(Call call) {
            callingPid = call.callingPid();
            callingUid = call.callingUid();
        }
    }
}
