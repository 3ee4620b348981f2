package io.jbinder.cli.records;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.host.Kernel;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Table;
import io.jbinder.cli.output.Terminal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "log",
        header = "Show the driver's last transactions, oldest first.",
        description = "The driver keeps 32 for the whole machine, and 32 failed ones. Looking up the service names"
                + " adds entries after those shown; to follow the log over several runs, use --no-names.",
        footer = {"  jbinder log", "  jbinder log --failed --all"})
public final class LogCommand extends DriverCommand {
    @Option(names = "--failed", description = "Show the transactions that failed, and why.")
    boolean failed;

    @Override
    public int run(Terminal terminal) throws IOException {
        DriverFiles files = DriverFiles.find(Host.THIS);
        if (new Kernel(Host.THIS).hasRustDriver() && !files.has("transaction_log")) {
            throw new Failure(
                    Exit.NO_DRIVER, "The Rust driver keeps no log. 'sudo jbinder trace' shows calls as they happen.");
        }
        String log = files.read(failed ? "failed_transaction_log" : "transaction_log");
        List<DriverLog.Entry> entries = DriverLog.parse(log);
        noteUnread("log", DriverLog.unread(log), terminal);
        Snapshot snapshot = snapshot(files, terminal);
        ProcessNames names = snapshot.callerNames();
        Predicate<String> contexts = contexts();
        List<Object> items = new ArrayList<>();
        Table table = new Table("ID", "DEVICE", "KIND", "FROM", "TO", "TARGET", "BYTES", "OBJECTS", "ERROR");
        for (DriverLog.Entry entry : entries) {
            if (!contexts.test(entry.context())) continue;
            Integer node = entry.node();
            items.add(Json.with(
                    entry,
                    "fromProcess",
                    names.of(entry.fromPid()),
                    "toProcess",
                    names.of(entry.toPid()),
                    "services",
                    snapshot.services(node)));
            table.add(
                    entry.id(),
                    entry.context(),
                    entry.kind(),
                    names.label(entry.fromPid()),
                    entry.toPid() == 0 ? null : names.label(entry.toPid()),
                    node == null ? null : snapshot.label(node),
                    entry.bytes(),
                    entry.objects(),
                    entry.error());
        }
        if (output.json) terminal.json(items);
        else terminal.print(table.toString());
        return Exit.OK.code;
    }
}
