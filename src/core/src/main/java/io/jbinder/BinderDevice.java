package io.jbinder;

import io.jbinder.BinderException.Reason;
import io.jbinder.transport.RemoteObject;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * An open binder device with its service manager: a {@link ProcessState} on this kernel, or the {@code AdbDevice} of the
 * module {@code io.jbinder.adb}. Programs do not extend this class. Any thread may use it.
 */
public abstract class BinderDevice implements AutoCloseable {
    private final @Nullable WireFormat configuredFormat;
    private final ServiceManager serviceManager;
    private volatile @Nullable WireFormat format;

    /** A null format is detected. */
    @SuppressWarnings("this-escape") // The service manager only stores the reference.
    protected BinderDevice(@Nullable WireFormat configuredFormat) {
        this.configuredFormat = configuredFormat;
        format = configuredFormat;
        serviceManager = new ServiceManager(this);
    }

    /** The given format, else that of {@code JBINDER_ANDROID}, else null. */
    protected static @Nullable WireFormat orFromEnvironment(@Nullable WireFormat given) {
        String named = System.getenv("JBINDER_ANDROID");
        if (given != null || named == null || named.isBlank()) return given;
        try {
            return WireFormat.parse(named);
        } catch (IllegalArgumentException unknown) {
            throw new BinderException(Reason.OTHER, "JBINDER_ANDROID: " + unknown.getMessage(), unknown);
        }
    }

    /** What messages call the device: its path, or the serial by which adb knows it. */
    public abstract String name();

    /** The client for this device's service manager. */
    public ServiceManager serviceManager() {
        return serviceManager;
    }

    /** Handle 0, which reaches whichever manager is running. */
    public IBinder getContextObject() {
        return ParcelBinders.binderOf(managerHandle());
    }

    /**
     * The format of parcels on this device: as configured, or else as the service manager speaks it, which the first
     * call finds out. While there is no manager it is {@link WireFormat#DEFAULT}.
     *
     * @throws BinderException if the manager matches no known release
     */
    public WireFormat format() {
        WireFormat known = format;
        return known != null ? known : detectFormat();
    }

    /** Like {@link #format}, as far as it is known without a call. */
    protected final WireFormat knownFormat() {
        WireFormat known = format;
        return known != null ? known : WireFormat.DEFAULT;
    }

    private WireFormat detectFormat() {
        if (isClosed()) return WireFormat.DEFAULT;
        try {
            WireFormat detected = ManagerProbe.detect(this);
            adoptFormat(detected);
            return detected;
        } catch (BinderException failure) {
            if (failure.reason() != Reason.NO_MANAGER) throw failure;
            return WireFormat.DEFAULT;
        }
    }

    final @Nullable WireFormat configuredFormat() {
        return configuredFormat;
    }

    final void adoptFormat(WireFormat detected) {
        if (configuredFormat == null) format = detected;
    }

    /** A folder with the device's own jars, for its transaction codes; null if the device itself cannot supply them. */
    public @Nullable Path androidRoot() throws IOException {
        return null;
    }

    /** The transport's side of handle 0. */
    protected abstract RemoteObject managerHandle();

    /** Starts serving incoming calls and death notices on daemon threads. A second call does nothing. */
    public abstract void startThreadPool();

    /** Serves until this is closed. */
    public abstract void joinThreadPool();

    /**
     * Refuses new two-way calls, lets the running ones finish, and closes.
     *
     * @return false if the time was up, so that incoming calls may have been cut off
     * @throws IllegalStateException in a handler of this device, which would wait for itself
     */
    public abstract boolean shutdown(Duration timeout);

    /** Whether calls fail because the device is closed or gone. */
    public abstract boolean isClosed();

    /** Closes the device, which peers see as this process's death. A second close does nothing. */
    @Override
    public abstract void close();
}
