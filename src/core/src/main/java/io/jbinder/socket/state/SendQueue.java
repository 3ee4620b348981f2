package io.jbinder.socket.state;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The one-way calls of a session that no connection has taken yet. They leave in the order in which they came, except
 * that an object whose connection is blocked holds up no other.
 */
public final class SendQueue<C extends SendQueue.Call> {
    private final QueuedCall.Totals totals;
    private final Map<Import, Deque<C>> byTarget = new HashMap<>();
    /** The first call to each object. */
    private final NavigableMap<Long, C> heads = new TreeMap<>();

    private long sequence;

    public static class Call extends QueuedCall {
        public final Import target;

        public Call(Import target, int parcelBytes, int descriptors) {
            super(parcelBytes, descriptors);
            this.target = target;
        }
    }

    public SendQueue(Budget.Account account) {
        totals = new QueuedCall.Totals(account);
    }

    public int size() {
        return totals.calls;
    }

    public boolean isFull() {
        return totals.isFull(0);
    }

    public boolean hasCallsTo(Import target) {
        return totals.calls > 0 && byTarget.containsKey(target);
    }

    public void add(C call) {
        call.sequence = sequence++;
        Deque<C> calls = byTarget.computeIfAbsent(call.target, _ -> new ArrayDeque<>(1));
        if (calls.isEmpty()) heads.put(call.sequence, call);
        calls.add(call);
        totals.add(call);
    }

    public @Nullable C oldest() {
        return heads.isEmpty() ? null : heads.firstEntry().getValue();
    }

    /** The oldest call that the connection of {@code backlog} may take; for null, the oldest that any may. */
    public @Nullable C peek(@Nullable Backlog backlog) {
        if (heads.isEmpty()) return null;
        for (C call : heads.values()) {
            if (call.target.backlog == null || call.target.backlog == backlog) return call;
        }
        return null;
    }

    public void remove(C call) {
        Deque<C> calls = byTarget.get(call.target);
        if (calls == null || !calls.remove(call)) return;
        totals.remove(call);
        if (calls.isEmpty()) byTarget.remove(call.target);
        if (heads.remove(call.sequence) != null && !calls.isEmpty())
            heads.put(calls.getFirst().sequence, calls.getFirst());
    }

    /** Returns what it held. */
    public List<C> clear() {
        List<C> all = new ArrayList<>();
        byTarget.values().forEach(all::addAll);
        all.forEach(totals::remove);
        byTarget.clear();
        heads.clear();
        return all;
    }
}
