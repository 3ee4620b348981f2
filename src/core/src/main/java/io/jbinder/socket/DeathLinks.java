package io.jbinder.socket;

import io.jbinder.sys.Mutex;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Who wants to hear of a session's end, which is the death of all its proxies. A linked proxy is held strongly. */
final class DeathLinks {
    private final Mutex lock = new Mutex();
    private final Map<SocketProxy, List<Runnable>> notices = new LinkedHashMap<>();
    private boolean dead;

    /** Returns false if it is too late. */
    boolean add(SocketProxy proxy, Runnable notice) {
        try (var _ = lock.lock()) {
            if (!dead) notices.computeIfAbsent(proxy, _ -> new ArrayList<>()).add(notice);
            return !dead;
        }
    }

    boolean remove(SocketProxy proxy, Runnable notice) {
        try (var _ = lock.lock()) {
            List<Runnable> linked = notices.get(proxy);
            if (linked == null || !linked.remove(notice)) return false;
            if (linked.isEmpty()) notices.remove(proxy);
            return true;
        }
    }

    /** The notices run on another thread, since this one may be in the middle of a call. */
    void die() {
        List<Runnable> due = new ArrayList<>();
        try (var _ = lock.lock()) {
            dead = true;
            notices.values().forEach(due::addAll);
            notices.clear();
        }
        if (!due.isEmpty()) Workers.run(() -> due.forEach(Runnable::run));
    }
}
