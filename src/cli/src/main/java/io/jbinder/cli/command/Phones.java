package io.jbinder.cli.command;

import io.jbinder.BinderDevice;
import io.jbinder.WireFormat;
import io.jbinder.adb.AdbDevice;
import io.jbinder.cli.output.ProgressLine;
import java.io.IOException;
import java.nio.file.Path;

/** What commands do with {@code --adb}. It stands apart, so that the others load none of that module. */
public final class Phones {
    private Phones() {}

    static BinderDevice open(TargetOptions options) {
        return builder(options).open();
    }

    public static AdbDevice.Builder builder(TargetOptions options) {
        if (options.isPathGiven()) throw new Failure(Exit.USAGE, "Choose one of --device and --adb.");
        AdbDevice.Builder builder = AdbDevice.builder();
        String serial = options.serial();
        if (serial != null && serial.isEmpty()) throw new Failure(Exit.USAGE, "The serial is empty.");
        if (serial != null) builder.serial(serial);
        WireFormat format = options.format();
        return format == null ? builder : builder.format(format);
    }

    /** The phone's own codes. On a terminal, a bar shows how the first copy gets on. */
    public static Path root(AdbDevice phone) {
        ProgressLine line = new ProgressLine(System.err, System::nanoTime);
        try (line) {
            if (!ProgressLine.errorsGoToATerminal()) return phone.androidRoot();
            return phone.androidRoot((done, total) -> line.bytes("Copying the phone's classes, once", done, total));
        } catch (IOException e) {
            throw Failure.of(e);
        }
    }
}
