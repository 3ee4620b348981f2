package io.jbinder;

import io.jbinder.transport.Caller;
import io.jbinder.transport.Payload;
import io.jbinder.transport.RemoteObject;
import io.jbinder.transport.Transport;
import java.util.Objects;
import jdk.jfr.Category;
import jdk.jfr.DataAmount;
import jdk.jfr.Description;
import jdk.jfr.Event;
import jdk.jfr.Label;
import jdk.jfr.Name;
import jdk.jfr.StackTrace;
import org.jspecify.annotations.Nullable;

/** Flight Recorder events. Their names and fields are part of the API. */
@SuppressWarnings("unused") // The recorder reads the fields.
final class CallEvents {
    private CallEvents() {}

    static boolean call(RemoteObject target, int code, Payload data, @Nullable Payload reply, int flags)
            throws RemoteException {
        Outgoing event = new Outgoing();
        if (!event.isEnabled()) return target.transact(code, data, reply, flags);
        event.start(target.transport(), data.label(), code, data, flags);
        event.handle = target.number();
        try {
            boolean known = target.transact(code, data, reply, flags);
            event.succeeded(known, reply);
            return known;
        } catch (RemoteException | RuntimeException | Error failure) {
            event.failed(failure);
            throw failure;
        } finally {
            event.commit();
        }
    }

    static boolean serve(Caller caller, Binder target, int code, Payload data, Payload reply, int flags)
            throws RemoteException {
        Incoming event = new Incoming();
        event.start(Objects.requireNonNull(caller.transport()), target.getInterfaceDescriptor(), code, data, flags);
        event.callingPid = caller.isKnown() ? caller.pid() : -1;
        event.callingUid = caller.isKnown() ? caller.uid() : -1;
        try {
            boolean known = target.handle(code, new Parcel(data), new Parcel(reply), flags);
            event.succeeded(known, reply);
            return known;
        } catch (RemoteException | RuntimeException | Error failure) {
            event.failed(failure);
            throw failure;
        } finally {
            event.commit();
        }
    }

    @Category("jbinder")
    abstract static class Call extends Event {
        @Label("Device")
        @Nullable
        String device;

        @Label("Interface")
        @Nullable
        String descriptor;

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

        void start(Transport transport, @Nullable String name, int callCode, Payload data, int flags) {
            device = transport.name();
            descriptor = name;
            code = callCode;
            oneway = (flags & IBinder.FLAG_ONEWAY) != 0;
            requestSize = data.size();
            begin();
        }

        void succeeded(boolean known, @Nullable Payload reply) {
            outcome = known ? "OK" : "UNKNOWN_TRANSACTION";
            if (reply != null && !oneway) replySize = reply.size();
        }

        void failed(Throwable failure) {
            outcome = failure.getClass().getSimpleName();
        }
    }

    @Name("io.jbinder.OutgoingCall")
    @Label("Outgoing Binder Call")
    static final class Outgoing extends Call {
        @Label("Target Handle")
        int handle;
    }

    @Name("io.jbinder.IncomingCall")
    @Label("Incoming Binder Call")
    @StackTrace(false)
    static final class Incoming extends Call {
        @Label("Calling Process")
        int callingPid;

        @Label("Calling User")
        int callingUid;
    }
}
