package io.jbinder.cli.records;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.host.Kernel;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The folder where the driver publishes its state. Every such folder covers all devices of the machine. */
public record DriverFiles(Path folder) {
    public static DriverFiles find(Host host) {
        List<Path> folders = new ArrayList<>();
        for (String mount : host.mounts("binder")) folders.add(host.path(mount).resolve("binder_logs"));
        for (String mount : host.mounts("debugfs")) folders.add(host.path(mount).resolve("binder"));
        Path denied = null;
        for (Path folder : folders) {
            try {
                Files.newInputStream(folder.resolve("state")).close();
                return new DriverFiles(folder);
            } catch (AccessDeniedException e) {
                denied = folder;
            } catch (IOException e) {
                // This mount has no logs; another may.
            }
        }
        Kernel kernel = new Kernel(host);
        if (!kernel.isLoaded()) {
            throw new Failure(Exit.NO_DRIVER, "This kernel has no binder driver loaded. Run 'jbinder doctor'.");
        }
        if (denied != null) {
            throw new Failure(Exit.NO_PERMISSION, "Only root may read " + denied + ". Run the command with sudo.");
        }
        throw new Failure(
                Exit.NO_DRIVER,
                "The driver's state is not mounted anywhere. Mount it with:\n  "
                        + (host.hasBinderFs()
                                ? "sudo mkdir -p /run/binder-logs && sudo mount -t binder -o stats=global binder /run/binder-logs"
                                : "sudo mount -t debugfs debugfs /sys/kernel/debug"));
    }

    boolean has(String name) {
        return Files.exists(folder.resolve(name));
    }

    String read(String name) throws IOException {
        try {
            return new String(Files.readAllBytes(folder.resolve(name)), UTF_8);
        } catch (NoSuchFileException e) {
            throw new Failure(Exit.NO_DRIVER, "This binder driver keeps no " + name + " in " + folder + ".");
        }
    }

    public DriverState state() throws IOException {
        return DriverState.parse(read("state"));
    }
}
