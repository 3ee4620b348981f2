package io.jbinder.system.support;

import io.jbinder.kernel.KernelInternals;
import io.jbinder.kernel.KernelTransport;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;

/**
 * Finds what a test left over. Closing a device wipes the driver's books, so they are checked before that: each entry
 * must be one that the library knows of. This needs no garbage collection, which is slow in an emulator.
 */
final class Leaks {
    private final Devices host = Devices.get();
    private final List<String> descriptorsBefore = Resources.descriptors();
    private final List<String> mappingsBefore = Resources.mappings();

    List<Books> ownBooks(List<Path> devices) {
        return Books.read(host.state, devices).stream()
                .filter(books -> books.pid() == host.ownPid)
                .toList();
    }

    List<String> whileOpen(List<Path> devices, List<KernelTransport> processes) {
        List<String> found = new ArrayList<>();
        List<Books> all = ownBooks(devices);
        for (Path device : devices) {
            List<Books> books =
                    all.stream().filter(each -> device.endsWith(each.device())).toList();
            List<KernelTransport> open = processes.stream()
                    .filter(process -> process.name().equals(device.toString()) && !process.isClosed())
                    .toList();
            int before = found.size();
            checkThreads(books, found);
            checkBuffers(books, open, found);
            if (books.size() == open.size()) checkObjects(books, open, found);
            else if (opensOf(device) == open.size()) found.add("open device: the driver has not let go of " + device);
            if (found.size() > before) books.forEach(each -> found.add("  the driver's books for " + each));
        }
        return found;
    }

    /** More than the lab knows of if a test opened the device by itself, and then there is nothing to compare with. */
    private static long opensOf(Path device) {
        return Resources.mappings().stream().filter(device.toString()::equals).count();
    }

    private void checkThreads(List<Books> books, List<String> found) {
        // Inside a pid namespace the driver's thread ids mean nothing to us.
        if (host.ownPid != ProcessHandle.current().pid()) return;
        List<Integer> ended = books.stream()
                .flatMap(each -> each.threads().stream())
                .filter(thread -> !Files.exists(Path.of("/proc/self/task/" + thread)))
                .toList();
        if (ended.isEmpty()) return;
        found.add("thread record: threads " + ended + " have ended. One that makes over 256 calls must end with"
                + " threadState().detach().");
    }

    private static void checkBuffers(List<Books> books, List<KernelTransport> open, List<String> found) {
        int delivered = sum(books, Books::deliveredBuffers);
        int lent = sum(open, KernelTransport::outstandingBuffers);
        if (delivered + lent == 0) return;
        found.add("buffer: the driver waits for " + delivered + " to be freed, and the library has " + lent
                + " in open replies or running handlers");
    }

    private static void checkObjects(List<Books> books, List<KernelTransport> open, List<String> found) {
        int nodes = sum(books, each -> each.nodes().size());
        int exported = sum(open, KernelTransport::exportedObjects);
        if (nodes != exported) found.add("node: the driver has " + nodes + ", and the library " + exported);

        int links = sum(books, Books::deathLinks);
        int known = sum(open, KernelInternals::links);
        if (links > known) found.add("death link: the driver has " + links + ", and the library " + known);

        // A call that is still queued holds references too.
        if (sum(books, each -> each.buffers().size()) > 0) return;
        int counts = sum(books, each -> sum(each.references(), reference -> countsIn(each, reference)));
        int proxies = sum(open, KernelTransport::liveProxies);
        if (counts != proxies) {
            found.add("reference: the driver has " + counts + " counts, and the library " + proxies + " proxies");
        }
    }

    /** Handle 0 has no proxy of its own, and may be held only for a death link. */
    private static int countsIn(Books books, String reference) {
        if (reference.contains(" desc 0 ") && books.mayBeLinked(reference)) return 0;
        String[] words = reference.substring(reference.indexOf(" s ")).split(" ", 0);
        return Math.max(Integer.parseInt(words[2]), Integer.parseInt(words[4]));
    }

    List<String> afterClose(List<Path> devices, List<KernelTransport> processes) {
        List<String> found = new ArrayList<>();
        // The next test may get the same device, and want to be its manager.
        for (Books books : host.areReused() ? Books.read(host.state, devices) : ownBooks(devices)) {
            found.add("open device: " + books);
        }
        int threads = sum(processes, process -> process.pool.threads());
        if (threads > 0) found.add("pool thread: " + threads + " still run");
        addNew("descriptor: ", Resources.descriptors(), descriptorsBefore, devices, found);
        addNew("mapping: ", Resources.mappings(), mappingsBefore, devices, found);
        return found;
    }

    private static void addNew(String kind, List<String> now, List<String> before, List<Path> own, List<String> found) {
        before.forEach(now::remove);
        for (String file : now) {
            boolean ofAnotherLab = file.contains("/jbinder-lab") && !own.contains(Path.of(file));
            if (!ofAnotherLab) found.add(kind + file);
        }
    }

    private static <T> int sum(List<T> items, ToIntFunction<T> count) {
        return items.stream().mapToInt(count).sum();
    }
}
