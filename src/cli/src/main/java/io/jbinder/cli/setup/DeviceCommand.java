package io.jbinder.cli.setup;

import io.jbinder.BinderFs;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.OutputOptions;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.host.KnownDevices;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Table;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "device",
        header = "Add, list and remove binder devices.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {DeviceCommand.Add.class, DeviceCommand.Show.class, DeviceCommand.Remove.class},
        footer = {"  sudo jbinder device add binder", "  jbinder device list"})
public final class DeviceCommand {
    private static final String DEFAULT_MOUNT = "/dev/binderfs";

    /** What add and remove share. */
    abstract static class Change extends Subcommand {
        @Parameters(paramLabel = "NAME", description = "The device's file name.")
        String name = "";

        @Option(names = "--mount", paramLabel = "DIR", description = "The binderfs. Default: " + DEFAULT_MOUNT + ".")
        Path mount = Path.of(DEFAULT_MOUNT);

        @Mixin
        final OutputOptions output = new OutputOptions();

        @Override
        public final int run(Terminal terminal) throws IOException {
            boolean changed;
            try {
                changed = apply();
            } catch (IllegalArgumentException e) {
                throw new Failure(Exit.USAGE, Text.line(Failure.messageOf(e)));
            }
            Path device = mount.resolve(name).toAbsolutePath().normalize();
            if (output.json) terminal.json(Json.object("path", device.toString(), "changed", changed));
            else terminal.println(Text.line(device + ": " + outcome(changed)));
            advise(terminal);
            return Exit.OK.code;
        }

        abstract boolean apply() throws IOException;

        abstract String outcome(boolean changed);

        void advise(Terminal terminal) {}
    }

    @Command(
            name = "add",
            header = "Make a device, mounting binderfs first if needed. Harmless to repeat.",
            footer = {
                "  sudo jbinder device add binder",
                "  sudo jbinder device add private --mode 660 --mount /run/binderfs"
            })
    static final class Add extends Change {
        @Option(names = "--mode", paramLabel = "OCTAL", description = "Who may open it. Default: 666, everyone.")
        String mode = "666";

        @Override
        boolean apply() throws IOException {
            if (!mode.matches("0?[0-7]{3}")) {
                throw new IllegalArgumentException("--mode takes three octal digits, such as 660, not '" + mode + "'.");
            }
            // Docker gives a privileged container dead copies of a binderfs's nodes, which are no loss.
            List<String> files = Host.THIS.list(mount.toAbsolutePath().toString());
            if (!files.isEmpty() && !files.contains("binder-control")) {
                throw new IllegalArgumentException(
                        "A binderfs on " + mount + " would hide its files. Name an empty folder.");
            }
            boolean existed =
                    files.contains(name) && Files.getFileStore(mount).type().equals("binder");
            BinderFs.mount(mount).createDevice(name, Integer.parseInt(mode, 8));
            return !existed;
        }

        @Override
        String outcome(boolean changed) {
            return (changed ? "added" : "already there") + ", mode " + mode;
        }

        @Override
        void advise(Terminal terminal) {
            if (Files.exists(mount.resolve("binder_logs"))) return;
            terminal.warn(
                    "jbinder: this binderfs is mounted without stats=global, which Linux refuses before 5.4 and in"
                            + " a user namespace. The device works. But state, stats, log, graph and the service names of trace"
                            + " need the driver's records, and now find them only as root, in debugfs.");
        }
    }

    @Command(
            name = "remove",
            header = "Remove a device. Processes that have it open keep it. Harmless to repeat.",
            footer = "  sudo jbinder device remove private")
    static final class Remove extends Change {
        @Override
        boolean apply() {
            return Files.exists(mount.resolve(name)) && BinderFs.at(mount).removeDevice(name);
        }

        @Override
        String outcome(boolean changed) {
            return changed ? "removed" : "not there";
        }
    }

    @Command(
            name = "list",
            header = "List the devices, and say which are Waydroid's, Anbox's or redroid's.",
            footer = "  jbinder device list --json")
    static final class Show extends Subcommand {
        @Mixin
        final OutputOptions output = new OutputOptions();

        record Row(
                String path,
                @Nullable String mode,
                @Nullable String owner,
                @Nullable String usedBy) {}

        @Override
        public int run(Terminal terminal) {
            List<Row> rows = new ArrayList<>();
            Table table = new Table("DEVICE", "MODE", "OWNER", "USED BY");
            for (KnownDevices.Device device : KnownDevices.find(Host.THIS)) {
                Row row = row(device);
                rows.add(row);
                table.add(row.path(), row.mode(), row.owner(), row.usedBy());
            }
            if (output.json) terminal.json(rows);
            else if (rows.isEmpty()) terminal.warn("No binder devices. 'jbinder doctor' says why.");
            else terminal.print(table.toString());
            return Exit.OK.code;
        }

        private static Row row(KnownDevices.Device device) {
            try {
                Map<String, Object> file = Files.readAttributes(Path.of(device.path()), "unix:mode,owner,group");
                int bits = file.get("mode") instanceof Integer all ? all & 0777 : 0;
                String mode = "%03o".formatted(bits);
                return new Row(device.path(), mode, file.get("owner") + ":" + file.get("group"), device.usedBy());
            } catch (IOException e) {
                return new Row(device.path(), null, null, device.usedBy());
            }
        }
    }
}
