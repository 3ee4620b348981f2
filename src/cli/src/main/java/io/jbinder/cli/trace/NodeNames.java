package io.jbinder.cli.trace;

import io.jbinder.cli.host.Host;
import io.jbinder.cli.host.Kernel;
import io.jbinder.cli.records.DriverFiles;
import io.jbinder.cli.records.DriverState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Says on which device a node is, and under which names. An event has only the node's number, so the driver's state is
 * read again when a new number turns up. The manager is asked only when it has come to hold a new node.
 */
final class NodeNames {
    static final String MANAGER = "manager";

    /** The driver holds its locks while it prints its state, so reading may take only a fifth of the time. */
    private static final int REST_PER_READ = 4;

    record Target(@Nullable String context, List<String> services) {
        static final Target UNKNOWN = new Target(null, List.of());
    }

    private final @Nullable DriverFiles files;
    private final Predicate<String> namedContext;
    private final Function<DriverState, Map<Integer, List<String>>> askManager;
    private final Map<Integer, Target> nodes = new LruMap<>();
    private final Map<Integer, Set<String>> contextsByPid = new LruMap<>();
    /** In a container, the Rust driver's state has the container's pids. */
    private final boolean hasPidsOfEvents = Host.THIS.sharesPidsWithDriver() || !new Kernel(Host.THIS).hasRustDriver();

    private Set<Integer> heldByManager = Set.of();
    private List<String> unread = List.of();
    private long readAtNanos;
    private long restUntilNanos;

    /**
     * @param files null where the state cannot be read, and so nothing is known
     * @param namedContext picks the device whose manager {@code askManager} asks
     */
    NodeNames(
            @Nullable DriverFiles files,
            Predicate<String> namedContext,
            Function<DriverState, Map<Integer, List<String>>> askManager) {
        this.files = files;
        this.namedContext = namedContext;
        this.askManager = askManager;
        read();
    }

    Target target(Call call) {
        // A node that was called before the last reading, and was not in it, is gone.
        if (!nodes.containsKey(call.node) && call.start * 1000 >= readAtNanos) {
            LockSupport.parkNanos(restUntilNanos - System.nanoTime());
            read();
        }
        return nodes.getOrDefault(call.node, Target.UNKNOWN);
    }

    /** In doubt this is true: a call of another device is less harm than a call that is not shown. */
    boolean mayBeOn(Predicate<String> contexts, Call call) {
        String context = call.target.context();
        if (context != null) return contexts.test(context);
        return mayUse(call.fromPid, contexts) && mayUse(call.toPid, contexts);
    }

    private boolean mayUse(int pid, Predicate<String> contexts) {
        Set<String> used = contextsByPid.get(pid);
        return used == null || used.stream().anyMatch(contexts);
    }

    void forgetProcess(int pid) {
        contextsByPid.remove(pid);
    }

    /** The lines of no known form, from the last reading that had any. */
    List<String> unread() {
        return unread;
    }

    boolean knows(String service) {
        return nodes.values().stream().anyMatch(target -> target.services().contains(service));
    }

    private void read() {
        if (files == null) return;
        readAtNanos = System.nanoTime();
        DriverState state;
        try {
            state = files.state();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        restUntilNanos = readAtNanos + (1 + REST_PER_READ) * (System.nanoTime() - readAtNanos);
        if (!state.unread().isEmpty()) unread = state.unread();
        Set<Integer> held = new HashSet<>();
        Map<Integer, Set<String>> contexts = new HashMap<>();
        for (DriverState.Proc proc : state.procs()) {
            contexts.computeIfAbsent(proc.pid(), _ -> new HashSet<>()).add(proc.context());
            Target unnamed = new Target(proc.context(), List.of());
            for (DriverState.Node node : proc.nodes()) {
                nodes.putIfAbsent(node.id(), unnamed);
                if (!node.contextManager()) continue;
                nodes.put(node.id(), new Target(proc.context(), List.of(MANAGER)));
                if (namedContext.test(proc.context())) proc.refs().forEach(ref -> held.add(ref.node()));
            }
        }
        if (hasPidsOfEvents) contextsByPid.putAll(contexts);
        if (!heldByManager.containsAll(held)) askManager.apply(state).forEach(this::name);
        heldByManager = held;
    }

    private void name(int node, List<String> services) {
        nodes.put(node, new Target(nodes.getOrDefault(node, Target.UNKNOWN).context(), services));
    }
}
