package io.jbinder.cli.records;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;

@Command(
        name = "state",
        header = "Show what each process serves and holds, and the calls under way.",
        footer = {"  jbinder state", "  jbinder state --all --json | jq '.[].calls[]'"})
public final class StateCommand extends DriverCommand {
    record Proc(
            @Nullable Integer pid,
            @Nullable String process,
            String context,
            List<DriverState.Worker> threads,
            int buffers,
            long bufferBytes,
            List<ReferenceGraph.Served> nodes,
            List<Ref> refs,
            List<DriverState.Call> calls) {}

    record Ref(
            int handle,
            int node,
            List<String> services,
            @Nullable Integer ownerPid,
            boolean strong,
            boolean dead) {}

    @Override
    public int run(Terminal terminal) throws IOException {
        Snapshot snapshot = snapshot(DriverFiles.find(Host.THIS), terminal);
        List<Proc> procs =
                snapshot.procs().stream().map(proc -> named(proc, snapshot)).toList();
        if (output.json) terminal.json(procs);
        else if (procs.isEmpty()) terminal.warn("No process has the device open.");
        else for (Proc proc : procs) terminal.print(text(proc, snapshot));
        return Exit.OK.code;
    }

    private static Proc named(DriverState.Proc proc, Snapshot snapshot) {
        List<Ref> refs = proc.refs().stream()
                .map(ref -> new Ref(
                        ref.handle(),
                        ref.node(),
                        snapshot.services(ref.node()),
                        snapshot.owner(ref.node()),
                        ref.strong() > 0,
                        ref.dead()))
                .toList();
        return new Proc(
                ProcessNames.pidOrNull(proc.pid()),
                snapshot.names().of(proc.pid()),
                proc.context(),
                proc.threads(),
                proc.bufferSizes().size(),
                proc.bufferSizes().stream().mapToLong(Long::longValue).sum(),
                ReferenceGraph.served(proc, snapshot),
                refs,
                proc.calls());
    }

    private static String text(Proc proc, Snapshot snapshot) {
        ProcessNames names = snapshot.names();
        long loopers =
                proc.threads().stream().filter(DriverState.Worker::looper).count();
        StringBuilder text = new StringBuilder();
        line(
                text,
                names.label(Objects.requireNonNullElse(proc.pid(), 0)) + " on " + proc.context() + ": threads "
                        + proc.threads().size() + " (" + loopers + " serving), buffers " + proc.buffers() + " ("
                        + proc.bufferBytes() + " bytes)");
        for (ReferenceGraph.Served node : proc.nodes()) {
            line(text, "  serves    node " + node.node() + "  " + String.join(", ", node.services()));
        }
        for (Ref ref : proc.refs()) {
            Integer owner = ref.ownerPid();
            line(
                    text,
                    "  holds     handle " + ref.handle() + "  " + snapshot.label(ref.node())
                            + (owner == null ? "" : " in " + names.label(owner))
                            + (ref.dead() ? " (dead)" : ref.strong() ? "" : " (weak)"));
        }
        for (DriverState.Call call : proc.calls()) {
            Integer node = call.node();
            line(
                    text,
                    "  %-9s %s %s from %s to %s%s%s"
                            .formatted(
                                    call.state(),
                                    call.oneway() ? "one-way call" : "call",
                                    DriverState.spellCode(call.code()),
                                    snapshot.callerNames().label(call.fromPid()),
                                    node == null ? "" : snapshot.label(node) + " in ",
                                    snapshot.callerNames().label(call.toPid()),
                                    call.elapsedMillis() == null ? "" : ", for " + call.elapsedMillis() + " ms"));
        }
        return text.toString();
    }

    private static void line(StringBuilder text, String line) {
        text.append(Text.line(line).stripTrailing()).append('\n');
    }
}
