package io.jbinder.cli.services;

import io.jbinder.DeadObjectException;
import io.jbinder.Deadline;
import io.jbinder.FrozenObjectException;
import io.jbinder.RemoteException;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.host.Pids;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Asks every service about itself. One thread does it all while answers come; when they stop, more threads join in,
 * so that the waits for stuck services overlap.
 *
 * @param <B> {@code IBinder} or {@code IHwBinder}
 */
abstract class Survey<B> {
    private static final int MOST_THREADS = 256;
    private static final long STALL_MILLIS = 100;

    /** {@code state} is alive, stuck, frozen, dead or unavailable. */
    record Entry(String name, @Nullable String descriptor, Pids.@Nullable Pid pid, String state) {}

    private final Duration timeout;
    private final List<String> names;
    private final Map<String, Integer> pids;
    private final @Nullable Pids namespaces;
    private final Entry[] entries;
    private final AtomicInteger next = new AtomicInteger();
    private final CountDownLatch left;

    /** {@code pids} has those that the manager knows, by name; its own is under {@code managerName}. A phone has no path. */
    Survey(@Nullable Path device, Duration timeout, List<String> names, Map<String, Integer> pids, String managerName) {
        this.timeout = timeout;
        this.names = names;
        this.pids = pids;
        this.namespaces = device == null ? null : new Pids(Host.THIS, device, pids.getOrDefault(managerName, 0));
        this.entries = new Entry[names.size()];
        this.left = new CountDownLatch(names.size());
    }

    abstract @Nullable B find(String name) throws RemoteException;

    abstract @Nullable String descriptorOf(B service) throws RemoteException;

    /** The pid that a service gives itself, or 0. It is asked only if the manager knows none. */
    int debugPidOf(B service) throws RemoteException {
        return 0;
    }

    /** Nothing can be listed without the manager, and the first call also pays for start-up. */
    static Duration forManager(Duration timeout) {
        return timeout.multipliedBy(5);
    }

    final List<Entry> askAll() throws InterruptedException {
        int threads = 0;
        long before = left.getCount();
        do {
            if (left.getCount() == before) {
                int wanted = Math.min(MOST_THREADS, Math.max(1, 2 * threads));
                for (; threads < wanted && next.get() < entries.length; threads++) {
                    Thread.ofPlatform().daemon().name("jbinder-list").start(this::askNext);
                }
            }
            before = left.getCount();
        } while (!left.await(STALL_MILLIS, TimeUnit.MILLISECONDS));
        return List.of(entries);
    }

    private void askNext() {
        for (int i = next.getAndIncrement(); i < entries.length; i = next.getAndIncrement()) {
            String name = names.get(i);
            entries[i] = new Entry(name, null, managersPid(name), "unavailable");
            try {
                B service = lookUp(name);
                if (service != null) entries[i] = ask(name, service);
            } finally {
                left.countDown();
            }
        }
    }

    private @Nullable B lookUp(String name) {
        try (Deadline _ = Deadline.after(forManager(timeout))) {
            return find(name);
        } catch (RemoteException | RuntimeException e) {
            return null;
        }
    }

    private Entry ask(String name, B service) {
        Pids.Pid pid = managersPid(name);
        String descriptor = null;
        try (Deadline _ = Deadline.after(timeout)) {
            try {
                descriptor = descriptorOf(service);
            } catch (DeadObjectException e) {
                return new Entry(name, null, pid, "dead");
            } catch (FrozenObjectException e) {
                return new Entry(name, null, pid, "frozen");
            } catch (TransactionTimeoutException e) {
                return new Entry(name, null, pid, "stuck");
            } catch (RemoteException | RuntimeException e) {
                descriptor = null; // Nonsense is an answer too, so the service lives.
            }
            if (pid == null) pid = debugPid(service);
        }
        return new Entry(name, descriptor == null || descriptor.isEmpty() ? null : descriptor, pid, "alive");
    }

    private Pids.@Nullable Pid managersPid(String name) {
        Integer pid = pids.get(name);
        if (pid == null) return null;
        return namespaces == null ? new Pids.Pid(pid, "device") : namespaces.fromManager(pid);
    }

    private Pids.@Nullable Pid debugPid(B service) {
        try {
            int pid = debugPidOf(service);
            if (pid <= 0) return null;
            return namespaces == null ? new Pids.Pid(pid, "device") : namespaces.fromService(pid);
        } catch (RemoteException | RuntimeException e) {
            return null;
        }
    }
}
