package io.jbinder.cli.services;

import io.jbinder.BinderDevice;
import io.jbinder.BinderException;
import io.jbinder.Deadline;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.command.OutputOptions;
import io.jbinder.cli.command.Subcommand;
import io.jbinder.cli.command.TargetOptions;
import io.jbinder.cli.host.Pids;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Table;
import io.jbinder.cli.output.Terminal;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code jbinder list}. */
@Command(
        name = "list",
        header = "List the services, with pid, state and interface descriptor.",
        description =
                "A pid that is shown as N@manager or N@service may be one of another pid namespace. With --adb, each is N@device.",
        footer = {
            "  jbinder list",
            "  jbinder list --adb",
            "  jbinder list --device /dev/anbox-binder --json | jq -r '.[] | select(.alive | not) | .name'"
        })
public final class ListCommand extends Subcommand {
    @Mixin
    final TargetOptions device = new TargetOptions();

    @Mixin
    final OutputOptions output = new OutputOptions();

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            description = "How long a service may take before it is shown as stuck. The manager gets five times as"
                    + " long. Default: 2.")
    Duration timeout = Duration.ofSeconds(2);

    @Override
    public int run(Terminal terminal) throws InterruptedException {
        List<Survey.Entry> entries;
        Failure failure = null;
        try (BinderDevice process = device.connect()) {
            entries = Services.survey(process, timeout);
            if (allUnavailable(entries)) failure = whyUnavailable(process, entries);
        } catch (BinderException e) {
            if (device.isPhone()) throw e;
            entries = HwServices.survey(e, device.path(), timeout);
            if (allUnavailable(entries)) failure = Services.noLookup();
        }
        if (output.json) {
            terminal.json(entries.stream().map(ListCommand::fields).toList());
        } else {
            Table table = new Table("NAME", "PID", "STATE", "DESCRIPTOR");
            for (Survey.Entry e : entries) table.add(e.name(), e.pid(), e.state(), e.descriptor());
            terminal.print(table.toString());
        }
        if (failure != null) throw failure;
        return Exit.OK.code;
    }

    private static Object fields(Survey.Entry entry) {
        Pids.Pid pid = entry.pid();
        var item = Json.object("name", entry.name(), "descriptor", entry.descriptor());
        item.put("pid", pid == null ? null : pid.number());
        item.put("alive", entry.state().equals("alive"));
        item.put("state", entry.state());
        item.put("pidNamespace", pid == null ? null : pid.namespace());
        return item;
    }

    private static boolean allUnavailable(List<Survey.Entry> entries) {
        return !entries.isEmpty()
                && entries.stream().allMatch(entry -> entry.state().equals("unavailable"));
    }

    /** Null if a lookup works by now. */
    private @Nullable Failure whyUnavailable(BinderDevice process, List<Survey.Entry> entries) {
        try (Deadline _ = Deadline.after(Survey.forManager(timeout))) {
            Services.requireALookup(process, List.of(entries.getFirst().name()));
            return null;
        } catch (Failure | BinderException | SecurityException e) {
            return Failure.of(e);
        }
    }
}
