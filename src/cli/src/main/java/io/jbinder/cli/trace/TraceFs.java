package io.jbinder.cli.trace;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.host.Kernel;
import io.jbinder.cli.output.Text;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/** The kernel's tracing file system, in which each instance has its own buffers and its own choice of events. */
record TraceFs(Host host, String mount) {
    private static final String PREFIX = "jbinder-";

    /** Fails with the remedy unless this user can trace the binder driver here. */
    static TraceFs find(Host host) {
        List<String> mounts = host.mounts("tracefs");
        if (mounts.isEmpty()) throw unmounted(host);
        TraceFs fs = new TraceFs(host, mounts.getFirst());
        if (!Files.isWritable(fs.instances())) throw fs.denied();
        if (!fs.tracepoints().isEmpty()) return fs;
        throw new Failure(
                Exit.NO_DRIVER,
                new Kernel(host).isLoaded()
                        ? "This binder driver lacks the tracepoints that tracing needs. The C driver has them, and so has the Rust driver of Linux 7.3."
                        : "This kernel has no binder driver loaded. Run 'jbinder doctor'.");
    }

    /** Those of the driver that this kernel has; none if it lacks one of them, as early Rust drivers do. */
    List<Tracepoint> tracepoints() {
        return Stream.of(Tracepoint.OF_C_DRIVER, Tracepoint.OF_RUST_DRIVER)
                .filter(all -> all.stream().allMatch(each -> host.has(mount + "/" + each.folder())))
                .findFirst()
                .orElse(List.of());
    }

    /** The group of the driver's tracepoints. */
    String group() {
        return tracepoints().getFirst().group();
    }

    private static Failure unmounted(Host host) {
        return new Failure(
                Exit.NO_DRIVER,
                host.knowsFileSystem("tracefs")
                        ? "Tracing needs tracefs, and root. Mount it with:\n"
                                + "  sudo mount -t tracefs tracefs /sys/kernel/tracing"
                        : "This kernel has no tracefs. Tracing needs one that is built with CONFIG_FTRACE, as those"
                                + " of the distributions are. 'jbinder log' shows the last calls without it.");
    }

    Path newInstance() throws IOException {
        removeAbandoned();
        // Not our pid, which a tracer in another container may have too.
        String name = PREFIX + Long.toHexString(ThreadLocalRandom.current().nextLong());
        try {
            return Files.createDirectory(instances().resolve(name));
        } catch (AccessDeniedException e) {
            throw denied();
        }
    }

    private Failure denied() {
        return new Failure(
                Exit.NO_PERMISSION,
                "Tracing needs write access to " + Text.line(mount)
                        + ". Run the command with sudo; a container needs --privileged.");
    }

    /** The kernel switches off the instance of a tracer that was killed, and refuses to remove one that is in use. */
    private void removeAbandoned() {
        for (String name : host.list(mount + "/instances")) {
            if (name.startsWith(PREFIX)
                    && host.read(mount + "/instances/" + name + "/tracing_on").startsWith("0")) {
                tryToRemove(instances().resolve(name));
            }
        }
    }

    static boolean tryToRemove(Path instance) {
        try {
            Files.deleteIfExists(instance);
            return true;
        } catch (IOException inUse) {
            return false;
        }
    }

    private Path instances() {
        return host.path(mount).resolve("instances");
    }
}
