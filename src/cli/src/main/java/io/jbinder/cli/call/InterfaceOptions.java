package io.jbinder.cli.call;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.RemoteException;
import io.jbinder.android.internal.DeviceLink;
import io.jbinder.android.internal.call.FrameworkJar;
import io.jbinder.android.internal.device.AndroidRoot;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Text;
import io.jbinder.cli.services.Source;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Where the methods of a service are declared, and where their codes come from. */
public final class InterfaceOptions {
    private interface LinkStep {
        void prepare(DeviceLink link) throws IOException;
    }

    @Option(
            names = "--aidl",
            paramLabel = "DIR",
            description = "A folder with the service's .aidl file, or with types that it uses. May be repeated.")
    private List<Path> aidl = new ArrayList<>();

    @Option(
            names = "--framework",
            paramLabel = "JAR",
            description = "Android's framework classes for the device's release, instead of .aidl files.")
    private @Nullable Path framework;

    @Option(
            names = "--android-root",
            paramLabel = "DIR",
            description =
                    "The device's file system, to take the transaction codes from. Default: $JBINDER_ANDROID_ROOT;"
                            + " else, with --framework, that of the Waydroid or redroid on the device.")
    private @Nullable Path root;

    @Spec(Spec.Target.MIXEE)
    private @Nullable CommandSpec command;

    public boolean isGiven() {
        return !aidl.isEmpty() || framework != null || root != null;
    }

    /** Checks the folders, or opens the jar, once. The device is not opened. */
    public MethodNames methodNames(Path device) throws IOException {
        // A trace has the calls of Android and of programs side by side.
        Interfaces interfaces = open(false, withoutDevice(device));
        return new MethodNames() {
            @Override
            public Map<Integer, String> of(String descriptor) {
                List<Interfaces.Method> methods = InputStep.run(
                        () -> interfaces.declares(descriptor) ? interfaces.methods(descriptor) : List.of());
                Map<Integer, String> names = new HashMap<>();
                for (Interfaces.Method method : methods) names.put(method.code(), method.name());
                return names;
            }

            @Override
            public void close() throws IOException {
                interfaces.close();
            }
        };
    }

    /** Looks the service up, and asks for its interface. */
    Interfaces.Target find(Source source, String name, Duration timeout) throws RemoteException {
        checkChoice();
        try (Deadline _ = Deadline.after(timeout)) {
            IBinder service = source.require(name);
            String descriptor = service.getInterfaceDescriptor();
            if (descriptor != null && !descriptor.isEmpty())
                return new Interfaces.Target(source, service, descriptor, timeout);
        }
        throw new Failure(
                Exit.SERVICE,
                "Service '" + Text.line(name) + "' does not say which interface it has. Call it by code.");
    }

    /** Refuses a jar that does not fit the target's device. */
    Interfaces open(Interfaces.Target target) throws IOException {
        return open(root != null, link -> {
            link.limitWaits(target.timeout());
            // The option's value has lost the difference between 12 and 12L.
            OptionSpec release = command == null ? null : command.findOption("--android");
            if (release != null) release.originalStringValues().forEach(link::stateRelease);
            if (target.source() instanceof Source.Device device) {
                link.attach(device.process(), root);
            } else {
                AndroidRoot named = AndroidRoot.named(root);
                if (named != null) link.use(named);
            }
        });
    }

    Interfaces openWithout(Path device) throws IOException {
        return open(root != null, withoutDevice(device));
    }

    private LinkStep withoutDevice(Path device) {
        return link -> {
            AndroidRoot found = AndroidRoot.find(root, device);
            if (found != null) link.use(found);
        };
    }

    private Interfaces open(boolean rootHasAll, LinkStep step) throws IOException {
        checkChoice();
        Path file = framework;
        if (file == null) {
            return new AidlCalls(
                    new AidlTypes(aidl),
                    InputStep.<@Nullable AndroidRoot>run(() -> AndroidRoot.named(root)),
                    rootHasAll);
        }
        FrameworkJar jar = InputStep.run(() -> FrameworkJar.open(file));
        try {
            step.prepare(jar.framework().link());
            return new FrameworkCalls(jar);
        } catch (IOException | RuntimeException e) {
            jar.close();
            throw InputStep.failure(e);
        }
    }

    FrameworkJar openForHidl() {
        Path file = framework;
        if (file == null || !aidl.isEmpty() || root != null) {
            throw new Failure(
                    Exit.USAGE, "A HIDL service needs --framework JAR, and neither --aidl nor --android-root.");
        }
        return InputStep.run(() -> FrameworkJar.open(file));
    }

    private void checkChoice() {
        if (aidl.isEmpty() && framework == null) {
            throw new Failure(Exit.USAGE, "Methods have names only with --aidl DIR or --framework JAR.");
        }
        if (!aidl.isEmpty() && framework != null)
            throw new Failure(Exit.USAGE, "Choose one of --aidl and --framework.");
    }
}
