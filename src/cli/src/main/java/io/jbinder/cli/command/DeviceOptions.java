package io.jbinder.cli.command;

import io.jbinder.ProcessState;
import io.jbinder.WireFormat;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which device to open, and which release to speak on it. */
public class DeviceOptions {
    @Option(
            names = "--device",
            paramLabel = "PATH",
            description = "The binder device. Default: $JBINDER_DEVICE, else /dev/binder, else /dev/binderfs/binder.")
    private @Nullable Path path;

    @Option(
            names = "--android",
            paramLabel = "RELEASE",
            description = "The Android release on the device, such as 10, 12L, 14 or 14:vendor."
                    + " Default: $JBINDER_ANDROID, else found out from the service manager.")
    private @Nullable WireFormat format;

    /** An empty word, which an unset shell variable leaves, would otherwise mean the current folder. */
    public static Path parsePath(String text) {
        if (text.isEmpty()) throw new IllegalArgumentException("the path is empty");
        return Path.of(text);
    }

    public boolean isPathGiven() {
        return path != null;
    }

    public Path path() {
        return path != null ? path : ProcessState.defaultDevice();
    }

    public boolean isGiven() {
        return path != null;
    }

    /** The release given on the command line, if any. */
    public @Nullable WireFormat format() {
        return format;
    }

    public ProcessState open() {
        ProcessState.Builder builder = ProcessState.builder().device(path());
        if (format != null) builder.format(format);
        return builder.open();
    }
}
