package io.jbinder.invoke;

import static io.jbinder.invoke.InvokeException.Reason.SERVICE;

import io.jbinder.Binder;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.aidl.model.Method;
import io.jbinder.invoke.internal.json.Argument;
import io.jbinder.invoke.internal.json.BadArgument;
import io.jbinder.invoke.internal.json.BinderSource;
import io.jbinder.invoke.internal.parcel.Origin;
import io.jbinder.invoke.internal.parcel.ValueDecoder;
import io.jbinder.invoke.internal.parcel.ValueEncoder;
import io.jbinder.invoke.internal.source.Catalog;
import io.jbinder.invoke.internal.source.Description;
import io.jbinder.invoke.internal.source.Signature;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A binder whose methods are called by name. */
public final class RemoteService {
    private final Catalog catalog;
    private final IBinder binder;
    private final Description type;

    RemoteService(Catalog catalog, IBinder binder) throws RemoteException {
        this.catalog = catalog;
        this.binder = binder;
        String descriptor;
        try (Deadline _ = catalog.deadline()) {
            descriptor = binder.getInterfaceDescriptor();
        }
        if (descriptor == null || descriptor.isEmpty()) {
            throw new InvokeException(SERVICE, "The service does not say which interface it has. Call it by code.");
        }
        type = catalog.require(descriptor);
    }

    /** The name of its interface. */
    public String descriptor() {
        return type.descriptor();
    }

    /** Why the codes of a framework jar would not be sent to this service; null if they would, or come from elsewhere. */
    public @Nullable String doubt() {
        return type.proxy() == null ? null : catalog.jar().framework().link().doubt(binder);
    }

    /**
     * Makes a call. Nothing is sent unless every argument is right.
     *
     * @param arguments a word for each parameter, as {@code jbinder call} takes them: JSON, or a string without quotes
     */
    public Outcome call(String method, List<String> arguments) throws RemoteException {
        return call(method, arguments, null);
    }

    /**
     * The same, where each argument {@code new} is a mock of the parameter's interface that tells {@code listener} of
     * its calls. Those need a thread pool on the driver, and an incoming thread on a socket.
     */
    public Outcome call(String method, List<String> arguments, @Nullable Consumer<ReceivedCall> listener)
            throws RemoteException {
        Signature signature = type.require(method);
        BinderSource binders = new BinderSource(
                catalog::findService,
                name -> listener == null
                        ? new Binder()
                        : new MockBinder.Script(catalog, listener, new Replies(), 0, null).fake(name),
                false);
        try {
            List<Argument> values = signature.match(arguments);
            return new Outcome(
                    type.proxy() != null && !signature.isMetadata()
                            ? catalog.jar().call(binder, type.proxy(), signature.declared(), values, binders)
                            : transact(signature, values, binders));
        } catch (BadArgument e) {
            throw e.refusal();
        }
    }

    private Map<String, @Nullable Object> transact(Signature signature, List<Argument> values, BinderSource binders)
            throws RemoteException {
        Method method = signature.declared();
        int flags = (method.oneway() ? IBinder.FLAG_ONEWAY : 0) | (type.sensitive() ? IBinder.FLAG_CLEAR_BUF : 0);
        try (Parcel data = Parcel.obtain(binder);
                Parcel reply = Parcel.obtain()) {
            if (type.sensitive()) data.markSensitive();
            data.writeInterfaceToken(type.descriptor());
            new ValueEncoder(catalog, data, binders).writeArguments(method, values);
            try (Deadline _ = catalog.deadline()) {
                if (!binder.transact(signature.code(), data, reply, flags)) {
                    throw new InvokeException(
                            SERVICE,
                            "The service has no method with code " + signature.code() + " (UNKNOWN_TRANSACTION).");
                }
            }
            // A dex without the proxy does not tell which methods are one-way. Those write no reply.
            if (method.oneway() || (signature.mayBeOneway() && reply.dataSize() == 0)) return Map.of();
            Thrown thrown = Thrown.read(reply);
            if (thrown != null) return Map.of("exception", thrown);
            return new ValueDecoder(catalog, reply, Origin.REPLY, 0).readResults(method);
        }
    }
}
