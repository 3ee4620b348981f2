package io.jbinder.android;

import io.jbinder.BinderException;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.android.internal.call.FrameworkJar;
import io.jbinder.android.internal.call.JarInterface;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Calls a framework service by method name, with arguments as text, through the proxy class in a framework jar. */
public final class FrameworkService implements Closeable {
    private final FrameworkJar jar;
    private final IBinder service;
    private final JarInterface type;
    private final List<Method> methods;

    /** A method of the interface. {@code toString} gives its declaration. */
    public record Method(int code, String name, String returnType, List<Parameter> parameters, boolean oneway) {
        @Override
        public String toString() {
            return (oneway ? "oneway " : "") + returnType + " " + name
                    + parameters.stream()
                            .map(parameter -> parameter.type() + " " + parameter.name())
                            .collect(Collectors.joining(", ", "(", ")"));
        }
    }

    /** A parameter of a method. */
    public record Parameter(String type, String name) {}

    /**
     * What a call gave, as plain data: null, Boolean, Number, String, {@link IBinder}, and lists and maps of those.
     *
     * @param result the return value; null for {@code void}
     * @param out the arguments that the service changed, by parameter name
     */
    public record Reply(@Nullable Object result, Map<String, @Nullable Object> out) {}

    /** The method is unknown or an argument does not fit it. Nothing was sent. */
    public static final class UsageException extends IllegalArgumentException {
        private static final long serialVersionUID = 1;

        UsageException(String message) {
            super(message);
        }
    }

    private FrameworkService(FrameworkJar jar, ProcessState process, IBinder service, @Nullable Path root)
            throws IOException, RemoteException {
        this.jar = jar;
        this.service = service;
        jar.framework().link().attach(process, root);
        type = jar.require(Objects.requireNonNullElse(service.getInterfaceDescriptor(), ""));
        methods = jar.methods(type);
    }

    /**
     * Asks the service for its interface, and looks that up in the jar. The codes are chosen as by {@link
     * AndroidFramework#attach(ProcessState)}.
     *
     * @throws IOException if the file is no framework jar
     * @throws BinderException if the jar is of another release than the device, or lacks the interface
     */
    public static FrameworkService of(Path jar, ProcessState process, IBinder service)
            throws IOException, RemoteException {
        return open(jar, process, service, null);
    }

    /**
     * The same with the codes of the Android in {@code root}, as by {@link AndroidFramework#attach(ProcessState, Path)}.
     *
     * @throws IOException also if the root is no Android, or one of its files is damaged
     */
    public static FrameworkService of(Path jar, ProcessState process, IBinder service, Path root)
            throws IOException, RemoteException {
        return open(jar, process, service, root);
    }

    private static FrameworkService open(Path file, ProcessState process, IBinder service, @Nullable Path root)
            throws IOException, RemoteException {
        FrameworkJar jar = FrameworkJar.open(file);
        try {
            return new FrameworkService(jar, process, service, root);
        } catch (IOException | RemoteException | RuntimeException e) {
            jar.close();
            throw e;
        }
    }

    /** The name of the service's interface. */
    public String descriptor() {
        return type.descriptor();
    }

    /** The methods that can be called, in the order of the codes that are sent for them. */
    public List<Method> methods() {
        return methods;
    }

    /**
     * Makes a call. An exception of the service comes as the one that {@link io.jbinder.Parcel#readException} throws.
     *
     * @param arguments one word for each parameter: a string as it is, {@code null}, {@code @NAME} for a service, else
     *     JSON. A component, an intent and a URI are given in Android's text forms.
     * @throws UsageException if the method or an argument is wrong
     * @throws BinderException if the method's code on the device is not known, or a parcelable needs a part of Android
     *     that does not run on a JVM
     */
    public Reply call(String method, List<String> arguments) throws RemoteException {
        try {
            return jar.call(service, type, method, arguments);
        } catch (FrameworkJar.Misuse e) {
            throw new UsageException(String.valueOf(e.getMessage()));
        }
    }

    /** Closes the jar. */
    @Override
    public void close() throws IOException {
        jar.close();
    }
}
