package io.jbinder.cli.records;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who holds references to whom. The components are the fields of {@code graph --json}. */
record ReferenceGraph(List<Vertex> processes, List<Edge> references) {
    /** {@code id} tells apart two opens of a device by one process. */
    record Vertex(int id, @Nullable Integer pid, @Nullable String process, String context, List<Served> nodes) {}

    record Served(int node, List<String> services) {}

    record Edge(int from, int node, boolean strong, boolean dead) {}

    static List<Served> served(DriverState.Proc proc, Snapshot snapshot) {
        return proc.nodes().stream()
                .map(node -> new Served(node.id(), snapshot.services(node.id())))
                .toList();
    }

    static ReferenceGraph of(Snapshot snapshot) {
        List<Vertex> processes = new ArrayList<>();
        List<Edge> references = new ArrayList<>();
        for (DriverState.Proc proc : snapshot.procs()) {
            int id = processes.size();
            List<Served> nodes = served(proc, snapshot);
            processes.add(new Vertex(
                    id, ProcessNames.pidOrNull(proc.pid()), snapshot.names().of(proc.pid()), proc.context(), nodes));
            for (DriverState.Ref ref : proc.refs())
                references.add(new Edge(id, ref.node(), ref.strong() > 0, ref.dead()));
        }
        return new ReferenceGraph(processes, references);
    }
}
