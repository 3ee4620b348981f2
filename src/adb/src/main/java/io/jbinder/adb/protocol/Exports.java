package io.jbinder.adb.protocol;

import io.jbinder.BinderStatusException;
import java.net.ProtocolException;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The objects of this side that the peer knows. Each is held until the peer has released it as often as it was sent. */
final class Exports {
    /** Android ends a process that has 20,000 proxies. */
    static final int MAX_OBJECTS = 10_000;

    private static final class Export {
        final int id;
        final Object object;
        long count;

        Export(int id, Object object) {
            this.id = id;
            this.object = object;
        }
    }

    private final Map<Integer, Export> byId = new HashMap<>();
    private final IdentityHashMap<Object, Export> byObject = new IdentityHashMap<>();
    private int lastId;
    private boolean ended;

    /** Counts one sending, and returns the object's id. */
    synchronized int add(Object object) throws CallFailure {
        Export export = byObject.get(object);
        if (export == null) {
            if (byId.size() >= MAX_OBJECTS) {
                throw new CallFailure(
                        BinderStatusException.NO_MEMORY,
                        "The other end of adb holds " + MAX_OBJECTS + " objects already");
            }
            do {
                lastId = lastId % Integer.MAX_VALUE + 1;
            } while (byId.containsKey(lastId));
            export = new Export(lastId, object);
            if (ended) return export.id;
            byId.put(export.id, export);
            byObject.put(object, export);
        }
        export.count++;
        return export.id;
    }

    synchronized Object get(int id) throws ProtocolException {
        return find(id).object;
    }

    /** Returns the object if that was its last count. */
    synchronized @Nullable Object release(int id, int count) throws ProtocolException {
        Export export = find(id);
        Frame.require(count > 0 && count <= export.count, "a release of more than it holds");
        export.count -= count;
        if (export.count > 0) return null;
        byId.remove(id);
        byObject.remove(export.object);
        return export.object;
    }

    private Export find(int id) throws ProtocolException {
        Export export = byId.get(id);
        if (export == null) throw new ProtocolException("the number of an object that it does not hold");
        return export;
    }

    synchronized int size() {
        return byId.size();
    }

    synchronized void end() {
        ended = true;
        byId.clear();
        byObject.clear();
    }
}
