package io.jbinder.transport;

import io.jbinder.sys.Mutex;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;

/** Who wants to hear of a death on one connection, whose end is the death of all. A linked proxy is held strongly. */
public final class DeathLinks {
    private final Executor threads;
    private final Mutex lock = new Mutex();
    private final Map<RemoteObject, List<Runnable>> notices = new LinkedHashMap<>();
    private boolean dead;

    /** The notices run on {@code threads}, since the one that learns of a death may be in the middle of a call. */
    public DeathLinks(Executor threads) {
        this.threads = threads;
    }

    /** Returns false if it is too late. */
    public boolean add(RemoteObject proxy, Runnable notice) {
        try (var _ = lock.lock()) {
            if (!dead) notices.computeIfAbsent(proxy, _ -> new ArrayList<>()).add(notice);
            return !dead;
        }
    }

    public boolean remove(RemoteObject proxy, Runnable notice) {
        try (var _ = lock.lock()) {
            List<Runnable> linked = notices.get(proxy);
            if (linked == null || !linked.remove(notice)) return false;
            if (linked.isEmpty()) notices.remove(proxy);
            return true;
        }
    }

    /** The death of one object. */
    public void die(RemoteObject proxy) {
        List<Runnable> due;
        try (var _ = lock.lock()) {
            due = notices.remove(proxy);
        }
        if (due != null) threads.execute(() -> due.forEach(Runnable::run));
    }

    /** The end of the connection. */
    public void die() {
        List<Runnable> due = new ArrayList<>();
        try (var _ = lock.lock()) {
            dead = true;
            notices.values().forEach(due::addAll);
            notices.clear();
        }
        if (!due.isEmpty()) threads.execute(() -> due.forEach(Runnable::run));
    }
}
