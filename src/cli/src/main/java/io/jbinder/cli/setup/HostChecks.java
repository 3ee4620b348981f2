package io.jbinder.cli.setup;

import static io.jbinder.cli.setup.Finding.quote;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.host.Kernel;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;

/** The doctor's checks that need no open device: kernel, module, mount, node and permission. */
final class HostChecks {
    private final Host host;
    private final Kernel kernel;
    private final Path device;
    private final Path node;

    HostChecks(Host host, Path device) {
        this.host = host;
        this.kernel = new Kernel(host);
        this.device = device.toAbsolutePath();
        this.node = host.path(this.device.toString());
    }

    /** Stops at the first failure, since the rest would only repeat it. */
    List<Finding> run() {
        List<Finding> findings = new ArrayList<>();
        for (Supplier<Finding> check :
                List.<Supplier<Finding>>of(this::kernel, this::module, this::mount, this::node, this::permission)) {
            findings.add(check.get());
            if (findings.getLast().isFailure()) break;
        }
        return findings;
    }

    private Finding kernel() {
        String name = "Linux " + kernel.release() + " on " + kernel.distribution();
        if (kernel.isLoaded() || (kernel.installedModule() != null && !host.isContainer())) {
            return Finding.ok("kernel", name + " supports binder");
        }
        String cause = kernel.isConfiguredAsModule()
                ? " has binder as a module, which is not installed"
                : " has no binder driver";
        List<String> remedy = new ArrayList<>(kernel.howToGetDriver());
        remedy.add("# Or leave this host as it is, and run a command in a guest that has the driver:");
        remedy.add("jbinder with-binder COMMAND");
        remedy.add("# Binder over sockets needs no driver at all: see docs/sockets.md.");
        return Finding.failed("kernel", Exit.NO_DRIVER, name + cause, remedy);
    }

    private Finding module() {
        if (kernel.isLoaded()) {
            String loaded = kernel.loadedModule();
            return Finding.ok(
                    "module",
                    (loaded == null ? "built into the kernel" : loaded + " is loaded") + " (" + kernel.driverName()
                            + ")");
        }
        String module = Objects.requireNonNull(kernel.installedModule());
        return Finding.failed(
                "module", Exit.NO_DRIVER, module + " is installed but not loaded", List.of(Kernel.modprobe(module)));
    }

    private Finding mount() {
        if (!host.hasBinderFs()) {
            return Finding.note("mount", "this driver has no binderfs, so its devices are fixed when it loads");
        }
        List<String> mounts = host.mounts("binder");
        if (!mounts.isEmpty()) return Finding.ok("mount", "binderfs is on " + String.join(", ", mounts));
        if (Files.exists(node)) return Finding.ok("mount", "binderfs is not mounted, and this device needs none");
        return Finding.failed("mount", Exit.NO_DEVICE, "binderfs is not mounted", addDevice());
    }

    private Finding node() {
        if (Files.isDirectory(node)) {
            return Finding.failed(
                    "node",
                    Exit.NO_DEVICE,
                    device + " is a folder, not a device",
                    List.of("jbinder device list   # then name one of these with --device"));
        }
        if (Files.exists(node)) return Finding.ok("node", device + " exists");
        for (Path folder = node.getParent(); folder != null; folder = folder.getParent()) {
            if (Files.isDirectory(folder) && !Files.isExecutable(folder)) {
                return Finding.failed(
                        "node",
                        Exit.NO_PERMISSION,
                        "this user may not look into " + folder,
                        List.of("sudo jbinder doctor --device " + quote(device)));
            }
        }
        String cause = Files.isSymbolicLink(node) ? " is a link to nothing" : " does not exist";
        return Finding.failed("node", Exit.NO_DEVICE, device + cause, host.hasBinderFs() ? addDevice() : reload());
    }

    private Finding permission() {
        // Only an open tells the truth: a cgroup or a security module may refuse what the mode allows.
        try {
            Files.newByteChannel(node, StandardOpenOption.READ, StandardOpenOption.WRITE)
                    .close();
            return Finding.ok("permission", "this user may read and write it");
        } catch (AccessDeniedException e) {
            return Finding.failed(
                    "permission",
                    Exit.NO_PERMISSION,
                    "this user may not read and write " + device,
                    List.of("sudo chmod 666 " + quote(device)));
        } catch (IOException e) {
            String cause = "cannot open " + e.getMessage();
            // The first is a cgroup's answer, the second that of a node that is only a copy.
            return cause.endsWith("not permitted")
                    ? Finding.failed("permission", Exit.NO_PERMISSION, cause, shareWithContainer())
                    : Finding.failed("permission", Exit.NO_DEVICE, cause, host.hasBinderFs() ? addDevice() : reload());
        }
    }

    private List<String> shareWithContainer() {
        return List.of("# Start the container with --privileged -v HOST_DEVICE:" + quote(device) + ".");
    }

    private List<String> addDevice() {
        String name = String.valueOf(device.getFileName());
        String folder = String.valueOf(device.getParent());
        String add = "sudo jbinder device add " + quote(name);
        // The default device is looked for in /dev/binderfs as well.
        if (folder.equals("/dev/binderfs")) return List.of(add);
        if (host.mounts("binder").contains(folder)) return List.of(add + " --mount " + quote(folder));
        return List.of(add, "sudo ln -sfn " + quote("/dev/binderfs/" + name) + " " + quote(device));
    }

    private List<String> reload() {
        String name = String.valueOf(device.getFileName());
        if (host.isContainer()) return shareWithContainer();
        List<String> names = new ArrayList<>(kernel.staticDevices());
        if (!names.contains(name)) names.add(name);
        String devices = quote("devices=" + String.join(",", names));
        String module = kernel.loadedModule();
        if (module == null) return List.of("# Add binder." + devices + " to the kernel's command line and reboot.");
        return List.of(
                "echo options " + module + " " + devices + " | sudo tee /etc/modprobe.d/binder.conf",
                "sudo reboot   # the driver cannot be unloaded",
                "sudo modprobe " + module);
    }
}
