package io.jbinder.cli.call;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.adb.AdbDevice;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.Phones;
import io.jbinder.cli.services.Source;
import io.jbinder.invoke.Interfaces;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Where the methods of a service are declared, and where their codes come from. */
public final class InterfaceOptions {
    @Option(
            names = "--aidl",
            paramLabel = "DIR",
            description = "A folder with the service's .aidl file, or with types that it uses. May be repeated.")
    private List<Path> aidl = new ArrayList<>();

    @Option(
            names = "--framework",
            paramLabel = "JAR",
            description = "Android's framework classes for the device's release. Repeat it for a ROM's own classes.")
    private List<Path> jars = new ArrayList<>();

    @Option(
            names = "--android-root",
            paramLabel = "DIR",
            description = "The device's file system, for its transaction codes and the interfaces that only it has."
                    + " Default: $JBINDER_ANDROID_ROOT; else, with --framework, that of the Waydroid or redroid on the"
                    + " device.")
    private @Nullable Path root;

    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    public boolean isGiven() {
        return !aidl.isEmpty() || !jars.isEmpty() || root != null;
    }

    /** A trace has the calls of Android and of programs side by side. The device is not opened. */
    public Interfaces openForTrace(Path device) {
        return builder().allowOwnInterfaces().device(device).open();
    }

    /** Looks the service up. That comes before the files are read, which takes longer. */
    IBinder find(Source source, String name, Duration timeout) {
        if (!(source instanceof Source.Device(AdbDevice _))) requireAny();
        try (Deadline _ = Deadline.after(timeout)) {
            return source.require(name);
        }
    }

    void requireAny() {
        if (isGiven()
                || !System.getenv().getOrDefault("JBINDER_ANDROID_ROOT", "").isEmpty()) return;
        throw new Failure(
                Exit.USAGE, "Methods have names only with --aidl DIR, --framework JAR or --android-root DIR.");
    }

    /** Refuses a jar that does not fit the source's device. */
    Interfaces open(Source source, Duration timeout) {
        Interfaces.Builder builder = builder().timeout(timeout).services(source::require);
        if (source instanceof Source.Device(ProcessState process)) builder.process(process);
        // The services of apps and vendors are not on the boot class path.
        if (source instanceof Source.Device(AdbDevice phone) && root == null)
            builder.root(Phones.root(phone)).allowOwnInterfaces();
        return builder.open();
    }

    Interfaces openForHidl(Duration timeout) {
        if (jars.isEmpty() || !aidl.isEmpty() || root != null) {
            throw new Failure(
                    Exit.USAGE, "A HIDL service needs --framework JAR, and neither --aidl nor --android-root.");
        }
        return builder().timeout(timeout).open();
    }

    Interfaces.Builder builder() {
        Interfaces.Builder builder = Interfaces.builder();
        aidl.forEach(builder::aidl);
        jars.forEach(builder::framework);
        if (root != null) builder.root(root);
        // The option's value has lost the difference between 12 and 12L.
        OptionSpec release = command == null ? null : command.findOption("--android");
        if (release != null) release.originalStringValues().forEach(builder::release);
        return builder;
    }
}
