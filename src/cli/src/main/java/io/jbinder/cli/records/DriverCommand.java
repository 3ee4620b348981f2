package io.jbinder.cli.records;

import io.jbinder.BinderException;
import io.jbinder.cli.command.DeviceOptions;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.OutputOptions;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that shows the driver's own records. */
public abstract class DriverCommand extends Subcommand {
    @Mixin
    protected final DeviceOptions device = new DeviceOptions();

    @Mixin
    protected final OutputOptions output = new OutputOptions();

    @Option(names = "--all", description = "Show every device. Service names still come from one.")
    protected boolean all;

    @Option(names = "--no-names", description = "Do not ask the manager for service names, and so leave no trace.")
    protected boolean noNames;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            description = "How long to wait for the manager's names before going on without. Default: 5.")
    protected Duration timeout = Duration.ofSeconds(5);

    /** Which of the driver's contexts to show. */
    protected final Predicate<String> contexts() throws IOException {
        if (all) return _ -> true;
        Path path = device.path();
        if (!Files.exists(path)) {
            throw new Failure(
                    Exit.NO_DEVICE,
                    Text.line(path.toString())
                            + " does not exist. Name a device with --device, or show all with --all.");
        }
        return namedContext();
    }

    /** Picks the context of {@code --device}. The driver knows a device only by its file name. */
    protected final Predicate<String> namedContext() throws IOException {
        Path path = device.path();
        // A path through /proc/PID/root has no real path on this side, so only a last link is followed.
        Path node = Files.isSymbolicLink(path) && Files.exists(path) ? path.toRealPath() : path;
        return Host.THIS.originalName(node.toAbsolutePath().normalize())::equals;
    }

    /** Call this after reading any other file: the look-ups for names leave their own marks in the driver. */
    final Snapshot snapshot(DriverFiles files, Terminal terminal) throws IOException {
        Predicate<String> contexts = contexts();
        DriverState state = files.state();
        Map<Integer, List<String>> services = serviceNames(files, state, terminal);
        noteUnread("state", state.unread(), terminal);
        ProcessNames names = ProcessNames.ofRecords(Host.THIS);
        if (!names.areKnown()) noteForeignPids(terminal);
        return new Snapshot(state, contexts, names, new ProcessNames(Host.THIS), services);
    }

    /** A later kernel may print what we cannot read, and then the output lacks it. */
    protected static void noteUnread(String record, List<String> lines, Terminal terminal) {
        if (lines.isEmpty()) return;
        terminal.warn("jbinder: left out " + lines.size() + (lines.size() == 1 ? " line" : " lines")
                + " of the driver's " + record + " in an unknown form, starting with: "
                + Text.line(lines.getFirst().strip()));
    }

    /** The names of each node that is a service. If the manager does not tell, this warns and gives none. */
    protected final Map<Integer, List<String>> serviceNames(DriverFiles files, DriverState state, Terminal terminal) {
        try {
            if (!noNames) return ServiceNames.byNode(device, timeout, files, state);
        } catch (IOException | BinderException | SecurityException | Failure e) {
            terminal.warn("jbinder: no service names: " + Text.line(Failure.messageOf(e)));
        }
        return Map.of();
    }

    protected static void noteForeignPids(Terminal terminal) {
        if (!Host.THIS.sharesPidsWithDriver()) {
            terminal.warn("jbinder: no process names: the driver's pids are the host's, not this container's");
        }
    }
}
