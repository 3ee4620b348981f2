package io.jbinder.cli.services;

import io.jbinder.BinderException;
import io.jbinder.BinderException.Reason;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.RemoteException;
import io.jbinder.ServiceManager;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Turns the manager's table into events by comparing one poll of it with the last, because no manager announces
 * every name. Death notices and notifications only bring the next poll forward.
 */
final class Watcher {
    private static final Duration PATIENCE = Duration.ofSeconds(10);

    record Event(String kind, @Nullable String name) {}

    private final ServiceManager manager;
    private final List<String> names;
    private final Semaphore news = new Semaphore(0);
    private final IBinder.DeathRecipient wake = news::release;
    private final Map<String, IBinder> known = new TreeMap<>();
    private final LookupBackoff backoff = new LookupBackoff();
    private boolean managerLost;

    /** No names means all. */
    Watcher(ServiceManager manager, List<String> names) {
        this.manager = manager;
        this.names = names;
    }

    /** Returns the names that are registered now. */
    List<String> start() {
        try (Deadline _ = Deadline.after(PATIENCE)) {
            for (String name : names) manager.registerForNotifications(name, (_, _) -> news.release());
        } catch (BinderException e) {
            if (e.reason() != Reason.UNSUPPORTED) throw e;
        }
        poll().forEach(this::remember);
        return List.copyOf(known.keySet());
    }

    List<Event> next(Duration interval) throws InterruptedException {
        if (news.tryAcquire(interval.toMillis(), TimeUnit.MILLISECONDS)) news.drainPermits();
        Map<String, IBinder> now = lookIfManaged();
        List<Event> events = new ArrayList<>();
        if (managerLost != (now == null)) {
            managerLost = now == null;
            events.add(new Event(managerLost ? "manager-lost" : "manager-found", null));
        }
        for (var entry : new TreeMap<>(known).entrySet()) {
            String name = entry.getKey();
            IBinder old = entry.getValue();
            IBinder current = now == null ? null : now.get(name);
            if (old.equals(current)) continue;
            boolean dead = isDead(old);
            known.remove(name);
            old.unlinkToDeath(wake, 0);
            if (dead || current == null) events.add(new Event(dead ? "died" : "removed", name));
            else if (remember(name, current)) events.add(new Event("replaced", name));
        }
        if (now != null) {
            now.forEach((name, service) -> {
                if (!known.containsKey(name) && remember(name, service)) events.add(new Event("added", name));
            });
        }
        return events;
    }

    private @Nullable Map<String, IBinder> lookIfManaged() {
        try {
            return poll();
        } catch (BinderException e) {
            if (e.reason() != Reason.NO_MANAGER && e.reason() != Reason.TIMED_OUT) throw e;
            backoff.keepOnly(List.of());
            return null;
        }
    }

    private Map<String, IBinder> poll() {
        List<String> wanted = names;
        if (wanted.isEmpty()) {
            try (Deadline _ = Deadline.after(PATIENCE)) {
                wanted = manager.listServices();
            }
            backoff.keepOnly(wanted);
        }
        Map<String, IBinder> services = new TreeMap<>();
        for (String name : wanted) {
            if (names.isEmpty() && !backoff.isDue(name)) continue;
            try (Deadline _ = Deadline.after(PATIENCE)) {
                IBinder service = manager.checkService(name);
                if (service != null) backoff.handedOut(name);
                if (service != null && service.isBinderAlive()) services.put(name, service);
            }
        }
        return services;
    }

    private boolean remember(String name, IBinder service) {
        try {
            service.linkToDeath(wake, 0);
        } catch (RemoteException e) {
            return false;
        }
        known.put(name, service);
        return true;
    }

    /** The manager may hear of a death before we do; a call to a dead object fails at once, and settles it. */
    private static boolean isDead(IBinder service) {
        try (Deadline _ = Deadline.after(PATIENCE)) {
            return !service.pingBinder() && !service.isBinderAlive();
        }
    }
}
