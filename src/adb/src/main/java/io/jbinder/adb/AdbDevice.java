package io.jbinder.adb;

import io.jbinder.BinderDevice;
import io.jbinder.BinderException;
import io.jbinder.CallObserver;
import io.jbinder.WireFormat;
import io.jbinder.sys.Support;
import io.jbinder.transport.RemoteObject;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The binder device of a phone or an emulator, with the rights of {@code adb shell}.
 *
 * {@snippet :
 * try (AdbDevice phone = AdbDevice.open()) {
 *     IBinder power = phone.serviceManager().getService("power");
 * }
 * }
 *
 * <p>It pushes a small agent, which makes the calls and ends when this is closed. Callbacks and death notices come from
 * the start. A pulled cable is the death of every proxy. Set-up failures are {@link BinderException}s.
 */
public final class AdbDevice extends BinderDevice {
    /** Hears how far a copy has come. */
    @FunctionalInterface
    public interface Progress {
        /** Both are in bytes. */
        void update(long done, long total);
    }

    /**
     * Counts for finding leaks.
     *
     * @param liveProxies proxies that are neither released nor collected, apart from the manager's
     * @param exportedObjects local objects that the phone holds
     * @param openStreams descriptors that are being carried
     */
    public record Stats(int liveProxies, int exportedObjects, int openStreams) {}

    private final Adb adb;
    private final String name;
    private final Path cache;
    private final AgentConnection agent;
    private final AdbTransport transport;

    AdbDevice(Builder options, Adb adb, AgentConnection agent) {
        super(options.format);
        this.adb = adb;
        this.agent = agent;
        name = Adb.printable(adb.serial());
        cache = options.cache != null ? options.cache : BootClassPath.defaultCache(System.getenv());
        transport = new AdbTransport(this, agent, options.observer);
        Support.daemon("jbinder-adb-reader", transport::readFrames).start();
    }

    /** Opens the device that {@code ANDROID_SERIAL} names, or else the only one. */
    public static AdbDevice open() {
        return builder().open();
    }

    /** Opens the device that {@code adb devices} lists under this serial. */
    public static AdbDevice open(String serial) {
        return builder().serial(serial).open();
    }

    /** Options for opening a device. */
    public static Builder builder() {
        return new Builder();
    }

    /** The serial by which adb knows the device. */
    @Override
    public String name() {
        return name;
    }

    /** Like {@link #androidRoot(Progress)}, silently. */
    @Override
    public Path androidRoot() throws IOException {
        return androidRoot((_, _) -> {});
    }

    /**
     * A folder with the device's boot class path, which has its own transaction codes. It is copied into the cache once
     * for each build.
     */
    public Path androidRoot(Progress progress) throws IOException {
        try {
            return BootClassPath.pull(adb, cache, progress);
        } catch (IOException e) {
            String why = e instanceof FileSystemException ? e.toString() : e.getMessage();
            throw new IOException("Cannot copy the boot class path of " + name + " to " + cache + ": " + why, e);
        }
    }

    /** What this process holds right now. */
    public Stats stats() {
        return new Stats(transport.liveProxies(), transport.exportedObjects(), transport.openStreams());
    }

    @Override
    protected RemoteObject managerHandle() {
        return transport.manager;
    }

    WireFormat formatSoFar() {
        return knownFormat();
    }

    /** Does nothing, since each incoming call gets a thread anyway. */
    @Override
    public void startThreadPool() {}

    /** Waits until this is closed or the connection ends, or until the thread is interrupted, which it then stays. */
    @Override
    public void joinThreadPool() {
        try {
            transport.end.await();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public boolean shutdown(Duration timeout) {
        boolean finished = transport.finishCalls(timeout);
        close();
        return finished;
    }

    @Override
    public boolean isClosed() {
        return transport.hasEnded();
    }

    /** Ends the agent. The phone's driver already has each one-way call that has returned. */
    @Override
    public void close() {
        transport.end(new AdbTransport.Closed());
        agent.close();
    }

    @Override
    public String toString() {
        return "AdbDevice(" + name + ")";
    }

    /** Options for opening a device. */
    public static final class Builder {
        private @Nullable String serial;
        private @Nullable Path program;
        private @Nullable Path cache;
        private @Nullable WireFormat format;
        private @Nullable CallObserver observer;
        private Duration timeout = Duration.ofSeconds(60);
        private BiConsumer<String, String> steps = (_, _) -> {};

        private Builder() {}

        /** By default {@code ANDROID_SERIAL}, else the only device. */
        public Builder serial(String serial) {
            if (serial.isEmpty()) throw new IllegalArgumentException("The serial is empty");
            this.serial = serial;
            return this;
        }

        /** The adb program. By default {@code ADB}, else the one on {@code PATH}, else that in {@code ANDROID_HOME}. */
        public Builder adb(Path program) {
            this.program = Objects.requireNonNull(program);
            return this;
        }

        /** Where boot class paths are kept. By default {@code JBINDER_CACHE}, else {@code ~/.cache/jbinder}. */
        public Builder cache(Path folder) {
            cache = Objects.requireNonNull(folder);
            return this;
        }

        /** Sets the format, so that it is not detected. By default {@code JBINDER_ANDROID} does, if it is set. */
        public Builder format(WireFormat format) {
            this.format = Objects.requireNonNull(format);
            return this;
        }

        /** Sees all calls in both directions, those to the service manager too. */
        public Builder observer(CallObserver observer) {
            this.observer = Objects.requireNonNull(observer);
            return this;
        }

        /** How long adb may be silent in a step of opening or copying; a minute by default. It does not limit calls. */
        public Builder timeout(Duration timeout) {
            if (!timeout.isPositive()) throw new IllegalArgumentException("The timeout must be positive: " + timeout);
            this.timeout = timeout;
            return this;
        }

        /** Hears the name and the outcome of each step of opening that succeeds: adb, device, push and agent. */
        public Builder onStep(BiConsumer<String, String> listener) {
            steps = Objects.requireNonNull(listener);
            return this;
        }

        /** Pushes the agent and starts it. */
        public AdbDevice open() {
            format = orFromEnvironment(format);
            Adb any = new Adb(program != null ? program : Adb.find(System.getenv()), "", timeout);
            Map<String, String> devices = any.devices();
            steps.accept("adb", any.program().toString());
            String preferred = System.getenv().getOrDefault("ANDROID_SERIAL", "");
            Adb adb = any.choose(devices, serial != null || preferred.isEmpty() ? serial : preferred);
            steps.accept("device", Adb.printable(adb.serial()));
            String jar = AgentProcess.push(adb);
            steps.accept("push", "the agent was copied to /data/local/tmp");
            AdbDevice device = new AdbDevice(this, adb, AgentProcess.start(adb, jar));
            try {
                steps.accept("agent", "it runs, and has proved its way of splitting parcels");
                return device;
            } catch (RuntimeException | Error failure) {
                device.close();
                throw failure;
            }
        }
    }
}
