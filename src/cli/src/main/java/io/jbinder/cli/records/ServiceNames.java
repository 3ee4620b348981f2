package io.jbinder.cli.records;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.ServiceManager;
import io.jbinder.cli.command.DeviceOptions;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.host.Host;
import java.io.IOException;
import java.lang.ref.Reference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Finds which of the driver's nodes is which service. The driver knows no names and the manager no node numbers, so
 * we take a reference to each service and read our own references back from the driver: it numbers them in the order
 * in which it made them. No service is called.
 */
final class ServiceNames {
    private ServiceNames() {}

    /** {@code before} is the state from before the device was opened. */
    static Map<Integer, List<String>> byNode(
            DeviceOptions device, Duration timeout, DriverFiles files, DriverState before) throws IOException {
        Map<IBinder, List<String>> held = new LinkedHashMap<>();
        try (ProcessState process = device.open()) {
            ServiceManager manager = process.serviceManager();
            try (Deadline _ = Deadline.after(timeout)) {
                for (String name : manager.listServices()) {
                    IBinder service = manager.checkService(name);
                    if (service == null || service.equals(process.getContextObject())) continue;
                    held.computeIfAbsent(service, _ -> new ArrayList<>()).add(name);
                }
            }
            return match(List.copyOf(held.values()), before, files.state(), Host.THIS.ownPidInDriver());
        } finally {
            Reference.reachabilityFence(held);
        }
    }

    /** {@code pid} is ours as the driver counts it, or 0 when that is unknown. */
    static Map<Integer, List<String>> match(List<List<String>> names, DriverState before, DriverState after, int pid) {
        if (names.isEmpty()) return Map.of();
        int newest = before.procs().stream()
                .flatMapToInt(proc -> IntStream.concat(
                        proc.refs().stream().mapToInt(DriverState.Ref::id),
                        proc.nodes().stream().mapToInt(DriverState.Node::id)))
                .max()
                .orElse(0);
        List<List<Integer>> candidates = after.procs().stream()
                .filter(proc -> pid == 0 || proc.pid() == pid)
                .filter(proc -> proc.refs().stream().allMatch(ref -> ref.id() > newest))
                .map(proc -> proc.refs().stream()
                        .filter(ref -> ref.handle() != 0)
                        .sorted(Comparator.comparingInt(DriverState.Ref::id))
                        .map(DriverState.Ref::node)
                        .toList())
                .filter(nodes -> nodes.size() == names.size())
                .distinct()
                .toList();
        if (candidates.size() != 1) {
            throw new Failure(Exit.OTHER, "this process could not be told from others in the driver's state");
        }
        Map<Integer, List<String>> byNode = new HashMap<>();
        for (int i = 0; i < names.size(); i++) byNode.put(candidates.getFirst().get(i), names.get(i));
        return byNode;
    }
}
