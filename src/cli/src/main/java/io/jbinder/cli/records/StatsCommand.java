package io.jbinder.cli.records;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Table;
import io.jbinder.cli.output.Terminal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import picocli.CommandLine.Command;

@Command(
        name = "stats",
        header = "Show the driver's counts of calls, threads, objects and buffers.",
        footer = {"  jbinder stats", "  jbinder stats --all --json | jq .commands.BC_TRANSACTION"})
public final class StatsCommand extends DriverCommand {
    private static final int NAMES_SHOWN = 3;

    @Override
    public int run(Terminal terminal) throws IOException {
        DriverFiles files = DriverFiles.find(Host.THIS);
        DriverStats stats = DriverStats.parse(files.read("stats"));
        noteUnread("stats", stats.unread(), terminal);
        Snapshot snapshot = snapshot(files, terminal);
        Predicate<String> contexts = contexts();
        List<Object> procs = new ArrayList<>();
        Table table = new Table(
                "PROCESS",
                "DEVICE",
                "SENT",
                "SERVED",
                "THREADS",
                "READY",
                "NODES",
                "REFS",
                "BUFFERS",
                "PENDING",
                "SERVICES");
        for (DriverStats.Proc proc : stats.procs().stream()
                .filter(proc -> contexts.test(proc.context()))
                .sorted(Comparator.comparing(DriverStats.Proc::context).thenComparing(DriverStats.Proc::pid))
                .toList()) {
            List<String> services = snapshot.servicesOf(proc.pid(), proc.context());
            procs.add(Json.with(
                    proc,
                    "pid",
                    ProcessNames.pidOrNull(proc.pid()),
                    "process",
                    snapshot.names().of(proc.pid()),
                    "services",
                    services));
            table.add(
                    snapshot.names().label(proc.pid()),
                    proc.context(),
                    sum(proc, "BC_TRANSACTION", "BC_TRANSACTION_SG"),
                    sum(proc, "BR_TRANSACTION"),
                    proc.threads(),
                    proc.readyThreads(),
                    proc.nodes(),
                    proc.refs(),
                    proc.buffers(),
                    proc.pending(),
                    abridged(services));
        }
        if (output.json) {
            terminal.json(Json.object("processes", procs, "commands", stats.commands(), "objects", stats.objects()));
            return Exit.OK.code;
        }
        Table totals = new Table("ON ALL DEVICES", "NOW", "SINCE BOOT");
        stats.objects().forEach((kind, count) -> totals.add(kind, count.active(), count.total()));
        stats.commands().forEach((command, count) -> totals.add(command, null, count));
        terminal.print(table + "\n" + totals);
        return Exit.OK.code;
    }

    private static long sum(DriverStats.Proc proc, String... commands) {
        long sum = 0;
        for (String command : commands) sum += proc.commands().getOrDefault(command, 0L);
        return sum;
    }

    private static String abridged(List<String> names) {
        if (names.size() <= NAMES_SHOWN) return String.join(", ", names);
        return String.join(", ", names.subList(0, NAMES_SHOWN)) + " and " + (names.size() - NAMES_SHOWN) + " more";
    }
}
