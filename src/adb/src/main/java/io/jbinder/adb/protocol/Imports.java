package io.jbinder.adb.protocol;

import java.lang.ref.WeakReference;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The peer's objects, each with its one proxy, which is held weakly. */
public final class Imports {
    /** One proxy's claim on an object of the peer's. */
    public final class Import {
        public final int id;

        private @Nullable WeakReference<Object> proxy;
        /** How often the object has come. A proxy that replaces this one takes the count over. */
        private long count;

        private Import(int id) {
            this.id = id;
        }

        /** Any thread may call it, any number of times. It never waits. */
        public void release() {
            for (long left = remove(this); left > 0; left -= Integer.MAX_VALUE) {
                endpoint.post(new Frame(Frame.RELEASE, id, (int) Math.min(left, Integer.MAX_VALUE)));
            }
        }

        private @Nullable Object proxy() {
            return proxy == null ? null : proxy.get();
        }
    }

    private final Endpoint endpoint;
    private final Map<Integer, Import> byId = new HashMap<>();
    private int collectAt = Exports.MAX_OBJECTS / 2;

    Imports(Endpoint endpoint) {
        this.endpoint = endpoint;
    }

    /** Counts the object in a slot, and returns its proxy with a count for the frame. */
    synchronized Object receive(Frame frame, int index) throws ProtocolException {
        int id = frame.slots.get(index).id;
        Import known = byId.get(id);
        Object proxy = known == null ? null : known.proxy();
        if (known == null || proxy == null || !endpoint.tryRetain(proxy)) {
            Frame.require(known != null || byId.size() < Exports.MAX_OBJECTS, "too many objects");
            Import fresh = new Import(id);
            proxy = endpoint.newProxy(fresh, frame, index);
            fresh.proxy = new WeakReference<>(proxy);
            if (known != null) {
                fresh.count = known.count;
                known.count = 0;
            }
            byId.put(id, fresh);
            known = fresh;
        }
        known.count++;
        return proxy;
    }

    public synchronized @Nullable Object find(int id) {
        Import known = byId.get(id);
        return known == null ? null : known.proxy();
    }

    private synchronized long remove(Import claim) {
        long count = claim.count;
        claim.count = 0;
        if (count > 0) byId.remove(claim.id);
        collectAt = Math.min(collectAt, halfwayToTheLimit());
        return count;
    }

    private int halfwayToTheLimit() {
        return (byId.size() + Exports.MAX_OBJECTS + 1) / 2;
    }

    /** Dropped proxies take too little memory to bring on a collection before they reach the limit. */
    void collectIfCrowded() {
        synchronized (this) {
            if (byId.size() < collectAt) return;
            collectAt = halfwayToTheLimit();
        }
        collect();
    }

    /** Collects garbage, and releases the objects whose proxies have gone. */
    public void collect() {
        // Unlike System.gc(), this is not put off on ART.
        Runtime.getRuntime().gc();
        List<Import> gone = new ArrayList<>();
        synchronized (this) {
            for (Import claim : byId.values()) {
                if (claim.proxy() == null) gone.add(claim);
            }
        }
        for (Import claim : gone) claim.release();
    }

    public synchronized int size() {
        return byId.size();
    }
}
