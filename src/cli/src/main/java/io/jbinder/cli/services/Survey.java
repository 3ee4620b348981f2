package io.jbinder.cli.services;

import io.jbinder.DeadObjectException;
import io.jbinder.Deadline;
import io.jbinder.FrozenObjectException;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.ServiceManager;
import io.jbinder.TransactionTimeoutException;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.host.Pids;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Asks every service about itself. One thread does it all while answers come; when they stop, more threads join in,
 * so that the waits for stuck services overlap. This is on the start-up path of {@code list}: no lambdas here.
 */
final class Survey implements Runnable {
    private static final int MOST_THREADS = 256;
    private static final long STALL_MILLIS = 100;

    /** {@code state} is alive, stuck, frozen, dead or unavailable. */
    record Entry(String name, @Nullable String descriptor, Pids.@Nullable Pid pid, String state) {}

    private final ServiceManager manager;
    private final Duration timeout;
    private final List<String> names;
    private final Map<String, Integer> pids;
    private final Pids namespaces;
    private final Entry[] entries;
    private final AtomicInteger next = new AtomicInteger();
    private final CountDownLatch left;

    private Survey(ProcessState process, Duration timeout) {
        this.manager = process.serviceManager();
        this.timeout = timeout;
        this.names = manager.listServices();
        this.pids = Services.pids(manager);
        this.namespaces = new Pids(Host.THIS, process.device(), pids.getOrDefault("manager", 0));
        this.entries = new Entry[names.size()];
        this.left = new CountDownLatch(names.size());
    }

    static List<Entry> of(ProcessState process, Duration timeout) throws InterruptedException {
        Survey survey;
        try (Deadline _ = Deadline.after(forManager(timeout))) {
            survey = new Survey(process, timeout);
        }
        survey.complete();
        return List.of(survey.entries);
    }

    /** Nothing can be listed without the manager, and the first call also pays for start-up. */
    private static Duration forManager(Duration timeout) {
        return timeout.multipliedBy(5);
    }

    private void complete() throws InterruptedException {
        int threads = 0;
        long before = left.getCount();
        do {
            if (left.getCount() == before) {
                int wanted = Math.min(MOST_THREADS, Math.max(1, 2 * threads));
                for (; threads < wanted && next.get() < entries.length; threads++) {
                    Thread thread = new Thread(this, "jbinder-list");
                    thread.setDaemon(true);
                    thread.start();
                }
            }
            before = left.getCount();
        } while (!left.await(STALL_MILLIS, TimeUnit.MILLISECONDS));
    }

    @Override
    public void run() {
        for (int i = next.getAndIncrement(); i < entries.length; i = next.getAndIncrement()) {
            String name = names.get(i);
            entries[i] = new Entry(name, null, managersPid(name), "unavailable");
            try {
                IBinder service = lookUp(name);
                if (service != null) entries[i] = ask(name, service);
            } finally {
                left.countDown();
            }
        }
    }

    private @Nullable IBinder lookUp(String name) {
        try (Deadline _ = Deadline.after(forManager(timeout))) {
            return manager.checkService(name);
        } catch (RuntimeException e) {
            return null;
        }
    }

    private Entry ask(String name, IBinder service) {
        Pids.Pid pid = managersPid(name);
        String descriptor = null;
        try (Deadline _ = Deadline.after(timeout)) {
            try {
                descriptor = service.getInterfaceDescriptor();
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
        return pid == null ? null : namespaces.fromManager(pid);
    }

    private Pids.@Nullable Pid debugPid(IBinder service) {
        try {
            int pid = service.getDebugPid();
            return pid > 0 ? namespaces.fromService(pid) : null;
        } catch (RemoteException | RuntimeException e) {
            return null;
        }
    }
}
