package io.jbinder.cli.trace;

import io.jbinder.BinderException;
import io.jbinder.Deadline;
import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import io.jbinder.cli.command.DeviceOptions;
import io.jbinder.cli.output.Terminal;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The release whose layout the traced parcels have. A manager that starts after the trace is asked at the first call. */
final class DeviceFormat implements Supplier<WireFormat> {
    private final DeviceOptions device;
    private final boolean mayAsk;
    private final Duration timeout;
    private final Terminal terminal;
    private @Nullable WireFormat format;

    DeviceFormat(DeviceOptions device, boolean mayAsk, Duration timeout, Terminal terminal) {
        this.device = device;
        this.mayAsk = mayAsk;
        this.timeout = timeout;
        this.terminal = terminal;
        format = find();
    }

    @Override
    public WireFormat get() {
        if (format == null) format = find();
        if (format == null) {
            terminal.warn("jbinder: reading the data as Android " + WireFormat.DEFAULT
                    + " writes it. Name another release with --android.");
            format = WireFormat.DEFAULT;
        }
        return format;
    }

    private @Nullable WireFormat find() {
        if (device.format() != null || !mayAsk) return device.format();
        try (ProcessState process = device.open();
                Deadline _ = Deadline.after(timeout)) {
            return process.getContextObject().pingBinder() ? process.format() : null;
        } catch (BinderException noDeviceOrManager) {
            return null;
        }
    }
}
