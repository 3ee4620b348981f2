package io.jbinder.invoke;

import io.jbinder.BadParcelableException;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.hidl.IHwBinder;
import io.jbinder.invoke.internal.framework.HidlCalls;
import io.jbinder.invoke.internal.parcel.Origin;
import io.jbinder.invoke.internal.parcel.ValueDecoder;
import io.jbinder.invoke.internal.source.Catalog;
import io.jbinder.invoke.internal.source.Settings;
import io.jbinder.invoke.internal.source.Signature;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The interfaces that .aidl files, framework jars and a device's dex declare, which are searched in that order. It calls
 * their methods by name, fakes them, and decodes calls between others. Any thread may use it. A file that is missing
 * or has errors is an {@link InvokeException} when it is first needed.
 *
 * {@snippet :
 * try (Interfaces interfaces = Interfaces.builder().aidl(Path.of("aidl")).process(process).open()) {
 *     Outcome outcome = interfaces.service(binder).call("order", List.of("{\"item\": \"tea\"}"));
 * }
 * }
 */
public final class Interfaces implements Closeable {
    private final Catalog catalog;

    private Interfaces(Catalog catalog) {
        this.catalog = catalog;
    }

    public static Builder builder() {
        return new Builder();
    }

    public boolean declares(String descriptor) {
        return catalog.find(descriptor) != null;
    }

    /** The methods that can be called. */
    public List<RemoteMethod> methods(String descriptor) {
        return catalog.require(descriptor).methods().stream()
                .map(Signature::shown)
                .toList();
    }

    /** Null if the code is unknown. Every interface has {@code getInterfaceVersion} and {@code getInterfaceHash}. */
    public @Nullable RemoteMethod method(String descriptor, int code) {
        Signature method = catalog.method(descriptor, code);
        return method == null ? null : method.shown();
    }

    /** Asks the binder for its interface. */
    public RemoteService service(IBinder binder) throws RemoteException {
        return new RemoteService(catalog, binder);
    }

    /** A HIDL method is called through the framework jar. Several results come as a list. */
    public Outcome call(IHwBinder service, String method, List<String> arguments) throws RemoteException {
        return new Outcome(new HidlCalls(catalog.jar(), service).call(method, arguments));
    }

    /** Starts on a fake service with that interface. */
    public MockBuilder mock(String descriptor) {
        return new MockBuilder(catalog, catalog.require(descriptor));
    }

    /**
     * The arguments in a request, or null if the method is unknown. Binders and descriptors are only shown, and no
     * class that the bytes name is loaded.
     */
    public @Nullable Decoded decodeRequest(String descriptor, int code, RawParcel request) {
        Signature method = catalog.method(descriptor, code);
        if (method == null) return null;
        if (method.obstacle() != null) return new Decoded(Map.of(), method.obstacle());
        try (Parcel parcel = request.open()) {
            if (!descriptor.equals(RawParcel.readToken(parcel))) {
                return new Decoded(Map.of(), request.missing() > 0 ? ValueDecoder.CUT_OFF : "no interface token");
            }
            ValueDecoder decoder = new ValueDecoder(catalog, parcel, Origin.CAPTURE, request.missing());
            return decoder.finish(decoder.readArguments(method.declared()));
        }
    }

    /** The same for a reply. */
    public @Nullable Decoded decodeReply(String descriptor, int code, RawParcel reply) {
        Signature method = catalog.method(descriptor, code);
        if (method == null) return null;
        try (Parcel parcel = reply.open()) {
            try {
                Thrown thrown = Thrown.read(parcel);
                if (thrown != null) return new Decoded(Map.of("exception", thrown), null);
            } catch (BadParcelableException e) {
                return new Decoded(Map.of(), reply.missing() > 0 ? ValueDecoder.CUT_OFF : e.getMessage());
            }
            if (method.obstacle() != null) return new Decoded(Map.of(), method.obstacle());
            ValueDecoder decoder = new ValueDecoder(catalog, parcel, Origin.CAPTURE, reply.missing());
            return decoder.finish(decoder.readResults(method.declared()));
        }
    }

    /** Closes the jars. */
    @Override
    public void close() throws IOException {
        catalog.close();
    }

    /** Says where interfaces are declared, and which device they are for. */
    public static final class Builder {
        private final Settings settings = new Settings();

        private Builder() {}

        /** Adds a folder with .aidl files below it. */
        public Builder aidl(Path folder) {
            settings.aidl.add(folder);
            return this;
        }

        /** Adds a jar. One of them has Android's framework classes. As on a class path, the first with a class wins. */
        public Builder framework(Path jar) {
            settings.jars.add(jar);
            return this;
        }

        /**
         * The device's file system, for its transaction codes and the interfaces that only it has. The default is {@code
         * JBINDER_ANDROID_ROOT}; else, with a jar, that of the Waydroid or redroid on the device.
         */
        public Builder root(Path folder) {
            settings.root = folder;
            return this;
        }

        /** Lets a program's own interface keep the codes of its .aidl file, although {@link #root} lacks it. */
        public Builder allowOwnInterfaces() {
            settings.allowsOwn = true;
            return this;
        }

        /** The device that calls go to. A jar must fit its release, and {@code @NAME} is one of its services. */
        public Builder process(ProcessState process) {
            settings.process = process;
            return this;
        }

        /** The same for a device that is not open, which only says where to look for a root. */
        public Builder device(Path device) {
            settings.device = device;
            return this;
        }

        /** The release as the user has named it, such as {@code 12L}, in place of {@code JBINDER_ANDROID}. */
        public Builder release(String name) {
            settings.release = name;
            return this;
        }

        /** Finds the service for an argument {@code @NAME}, in place of the process's manager. */
        public Builder services(Function<String, @Nullable IBinder> services) {
            settings.services = services;
            return this;
        }

        /** Limits each wait for a peer. Reading files uses up none of it. */
        public Builder timeout(Duration limit) {
            settings.timeout = limit;
            return this;
        }

        /**
         * Opens the jars and the root.
         *
         * @throws InvokeException if a folder, a jar or the root is missing or damaged, or does not fit the device
         */
        public Interfaces open() {
            return new Interfaces(new Catalog(settings));
        }
    }
}
