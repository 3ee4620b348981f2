package io.jbinder.cli.command;

import io.jbinder.BinderDevice;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The device of a command that only talks to services, and so works on a phone too. */
public final class TargetOptions extends DeviceOptions {
    @Option(names = "--adb", description = "Use a phone or an emulator, through adb.")
    private boolean adb;

    @Option(
            names = "--serial",
            paramLabel = "SERIAL",
            description =
                    "Which one, as 'adb devices' lists it. Implies --adb. Default: $ANDROID_SERIAL, else the only one.")
    private @Nullable String serial;

    public boolean isPhone() {
        return adb || serial != null;
    }

    @Nullable
    String serial() {
        return serial;
    }

    /** The phone, or else the device on this kernel. */
    public BinderDevice connect() {
        return isPhone() ? Phones.open(this) : open();
    }
}
