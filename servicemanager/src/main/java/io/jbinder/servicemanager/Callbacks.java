package io.jbinder.servicemanager;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The registered callbacks of one interface. A callback goes when its process dies.
 *
 * @param <T> the topic that a callback is registered for, such as a service's name
 * @param <B> {@code IBinder} or {@code IHwBinder}
 */
final class Callbacks<T, B> {
    /** Bounds the calls that one uid can make the daemon send for each add. */
    static final int PER_UID_AND_NAME = 1024;

    record Subscription<T, B>(T topic, B binder, int uid, int pid) {}

    private final Log log;
    private final DeathLinks<B> links;
    private final Quota quota;
    private final Map<T, List<Subscription<T, B>>> byTopic = new LinkedHashMap<>();

    Callbacks(Log log, DeathLinks<B> links, Quota quota) {
        this.log = log;
        this.links = links;
        this.quota = quota;
    }

    boolean has(T topic) {
        return byTopic.containsKey(topic);
    }

    List<T> topics() {
        return List.copyOf(byTopic.keySet());
    }

    List<Subscription<T, B>> of(T topic) {
        return List.copyOf(byTopic.getOrDefault(topic, List.of()));
    }

    List<Subscription<T, B>> matching(Predicate<Subscription<T, B>> filter) {
        return byTopic.values().stream().flatMap(List::stream).filter(filter).toList();
    }

    @Nullable
    Subscription<T, B> find(T topic, B binder, int uid) {
        for (Subscription<T, B> callback : byTopic.getOrDefault(topic, List.of())) {
            if (callback.binder().equals(binder) && callback.uid() == uid) return callback;
        }
        return null;
    }

    /**
     * Registers a callback, or returns the registration that it already has.
     *
     * @throws IllegalStateException if the binder is dead, or a limit is reached
     */
    Subscription<T, B> add(T topic, B binder, int uid, int pid) {
        Subscription<T, B> known = find(topic, binder, uid);
        if (known != null) return known;
        String limit = quota.refusal(uid, 1);
        if (limit == null
                && of(topic).stream().filter(each -> each.uid() == uid).count() >= PER_UID_AND_NAME) {
            limit = "the limit is " + PER_UID_AND_NAME + " callbacks on one name for each uid";
        }
        if (limit != null) throw new IllegalStateException(log.refused("watch", uid, topic.toString(), limit));
        Subscription<T, B> callback = new Subscription<>(topic, binder, uid, pid);
        if (!links.link(binder, userOf(callback), () -> remove(callback))) {
            throw new IllegalStateException("the binder is dead");
        }
        byTopic.computeIfAbsent(topic, _ -> new ArrayList<>(1)).add(callback);
        quota.take(uid, 1);
        return callback;
    }

    void remove(Subscription<T, B> callback) {
        List<Subscription<T, B>> callbacks = byTopic.get(callback.topic());
        if (callbacks == null || !callbacks.remove(callback)) return;
        if (callbacks.isEmpty()) byTopic.remove(callback.topic());
        quota.take(callback.uid(), -1);
        links.unlink(callback.binder(), userOf(callback));
    }

    /** Returns whether there was any. */
    boolean removeIf(Predicate<Subscription<T, B>> filter) {
        List<Subscription<T, B>> found = matching(filter);
        found.forEach(this::remove);
        return !found.isEmpty();
    }

    /** One binder may be registered for the same name with two interfaces. */
    private Object userOf(Subscription<T, B> callback) {
        return List.of(this, callback);
    }
}
