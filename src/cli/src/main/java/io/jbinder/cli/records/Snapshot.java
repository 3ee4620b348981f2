package io.jbinder.cli.records;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The driver's state at one moment, for the chosen devices, with names for its processes and nodes. */
final class Snapshot {
    static final String MANAGER = "(service manager)";

    private final List<DriverState.Proc> procs;
    private final ProcessNames names;
    private final ProcessNames callerNames;
    private final Map<Integer, List<String>> services;
    private final Map<Integer, Integer> owners = new HashMap<>();

    Snapshot(
            DriverState state,
            Predicate<String> contexts,
            ProcessNames names,
            ProcessNames callerNames,
            Map<Integer, List<String>> services) {
        this.procs = state.procs().stream()
                .filter(proc -> contexts.test(proc.context()))
                .sorted(Comparator.comparing(DriverState.Proc::context).thenComparing(DriverState.Proc::pid))
                .toList();
        this.names = names;
        this.callerNames = callerNames;
        this.services = new HashMap<>(services);
        for (DriverState.Proc proc : procs) {
            for (DriverState.Node node : proc.nodes()) {
                if (proc.pid() != 0) owners.put(node.id(), proc.pid());
                if (node.contextManager()) this.services.putIfAbsent(node.id(), List.of(MANAGER));
            }
        }
    }

    List<DriverState.Proc> procs() {
        return procs;
    }

    ProcessNames names() {
        return names;
    }

    /** For the pids in calls, which are the host's on either driver. */
    ProcessNames callerNames() {
        return callerNames;
    }

    List<String> services(@Nullable Integer node) {
        return node == null ? List.of() : services.getOrDefault(node, List.of());
    }

    /** The names of all the services in a process, on one device. */
    List<String> servicesOf(int pid, String context) {
        List<String> all = new ArrayList<>();
        if (pid == 0) return all;
        for (DriverState.Proc proc : procs) {
            if (proc.pid() != pid || !proc.context().equals(context)) continue;
            for (DriverState.Node node : proc.nodes()) all.addAll(services(node.id()));
        }
        return all;
    }

    @Nullable
    Integer owner(int node) {
        return owners.get(node);
    }

    /** The node's service names, else its number. */
    String label(int node) {
        return services(node).isEmpty() ? "node " + node : String.join(", ", services(node));
    }
}
