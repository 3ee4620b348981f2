package io.jbinder.cli.host;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns the pids that a manager or a service tells into pids of our own namespace. Each counts in its own, and does not
 * say which that is. So we look in /proc for the one process that has this number there and uses the device; where that
 * leaves a doubt, the pid stays as it was told, and is marked.
 */
public final class Pids {
    private static final String OWN = "own";

    /** {@code namespace} is own, manager or service; or device, for a phone. */
    public record Pid(int number, String namespace) {
        @Override
        public String toString() {
            return namespace.equals(OWN) ? Integer.toString(number) : number + "@" + namespace;
        }
    }

    private final Host host;
    private final Path device;
    private final int self;
    private final boolean seesAll;
    private final Map<Integer, Boolean> users = new HashMap<>();
    private @Nullable List<List<Integer>> processes;

    /** The manager's pids, from our namespace down to its own. Empty if it was not found. */
    private final List<Integer> manager;

    /** {@code managerPid} is what the manager says of itself, or 0. */
    public Pids(Host host, Path device, int managerPid) {
        this.host = host;
        this.device = device;
        // We have more than one pid, or none, in a /proc that was mounted for another namespace than ours.
        List<Integer> own = pidsOf("self");
        self = own.size() == 1 ? own.getFirst() : 0;
        seesAll = self != 0 && host.sharesPidsWithDriver();
        manager = self == 0 || managerPid == 0 ? List.of() : findManager(managerPid);
    }

    public synchronized Pid fromManager(int pid) {
        if (manager.size() == 1) return new Pid(pid, OWN);
        // Whatever a manager below us can see, we can.
        List<List<Integer>> found = manager.isEmpty() ? List.of() : candidates(pid, manager.size());
        // A process of a container next to the manager's may have the same number, and use the device too.
        if (found.size() > 1 && pid == manager.getLast()) found = List.of(manager);
        return found.size() == 1 ? new Pid(found.getFirst().getFirst(), OWN) : new Pid(pid, "manager");
    }

    public synchronized Pid fromService(int pid) {
        // In a container, the only process that fits may be a namesake of one that we cannot see.
        List<List<Integer>> found = seesAll ? candidates(pid, 0) : new ArrayList<>();
        found.remove(manager);
        return found.size() == 1 ? new Pid(found.getFirst().getFirst(), OWN) : new Pid(pid, "service");
    }

    private List<Integer> findManager(int pid) {
        // Mostly there are no containers, and then no need to look at every process.
        List<Integer> here = pidsOf(Integer.toString(pid));
        if (here.size() == 1 && looksLikeAManager(pid) && mayUseDevice(pid)) return here;
        List<List<Integer>> found = new ArrayList<>();
        List<List<Integer>> named = new ArrayList<>();
        for (List<Integer> process : candidates(pid, 0)) {
            if (process.getFirst() != self) found.add(process);
            if (looksLikeAManager(process.getFirst())) named.add(process);
        }
        if (seesAll && found.size() == 1) return found.getFirst();
        return named.size() == 1 ? named.getFirst() : List.of();
    }

    /** The possible users of the device that have this pid at a depth of namespaces; depth 0 is each one's own. */
    private List<List<Integer>> candidates(int pid, int depth) {
        List<List<Integer>> found = new ArrayList<>();
        for (List<Integer> process : processes()) {
            if (depth > process.size() || process.get((depth == 0 ? process.size() : depth) - 1) != pid) continue;
            if (mayUseDevice(process.getFirst())) found.add(process);
        }
        return found;
    }

    private List<List<Integer>> processes() {
        if (processes == null) {
            processes = new ArrayList<>();
            String[] names = host.path("/proc").toFile().list();
            for (String name : names == null ? new String[0] : names) {
                List<Integer> pids = Character.isDigit(name.charAt(0)) ? pidsOf(name) : List.of();
                if (!pids.isEmpty()) processes.add(pids);
            }
        }
        return processes;
    }

    /** A process's pid in each namespace from that of /proc down to its own. Empty if there is no such process. */
    private List<Integer> pidsOf(String process) {
        String status = host.read("/proc/" + process + "/status");
        // A kernel without pid namespaces has no NStgid.
        int line = status.indexOf("\nNStgid:\t");
        if (line < 0) line = status.indexOf("\nTgid:\t");
        List<Integer> pids = new ArrayList<>();
        if (line < 0) return pids;
        String numbers = status.substring(status.indexOf('\t', line) + 1, status.indexOf('\n', line + 1));
        for (String number : numbers.split("\t", -1)) pids.add(Integer.valueOf(number));
        return pids;
    }

    private boolean looksLikeAManager(int pid) {
        if (pid == self) return false;
        for (String word : host.commandLine(pid)) {
            String name = word.substring(word.lastIndexOf('/') + 1).toLowerCase(Locale.ROOT);
            // Not a class path, and not the service's name as an argument of a client.
            if (name.contains("manager") && !name.endsWith(".jar") && !name.equals("manager")) return true;
        }
        return false;
    }

    private boolean mayUseDevice(int pid) {
        // A kernel thread has no command line.
        return users.computeIfAbsent(pid, _ -> !host.commandLine(pid).isEmpty() && mayHaveDeviceOpen(pid));
    }

    /** Another user's descriptors are hidden from all but root, and then it may. */
    private boolean mayHaveDeviceOpen(int pid) {
        Path folder = host.path("/proc/" + pid + "/fd");
        String[] descriptors = folder.toFile().list();
        if (descriptors == null) return true;
        Object wanted = deviceNumber(device);
        boolean anySeen = false;
        for (String descriptor : descriptors) {
            Object number = deviceNumber(folder.resolve(descriptor));
            if (number != null && number.equals(wanted)) return true;
            anySeen |= number != null;
        }
        return descriptors.length > 0 && !anySeen;
    }

    /** The same for every node of a device, whatever a container calls it. */
    private static @Nullable Object deviceNumber(Path file) {
        try {
            return Files.getAttribute(file, "unix:rdev");
        } catch (IOException e) {
            return null;
        }
    }
}
