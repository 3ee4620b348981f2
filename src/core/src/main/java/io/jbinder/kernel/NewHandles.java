package io.jbinder.kernel;

import io.jbinder.driver.CommandWriter;
import java.util.ArrayList;

/**
 * The handles that one thread has read from requests, and not yet acquired. A request holds its handles until it is
 * freed, so one that the handler has let go of by then costs the driver nothing.
 *
 * <p>Each keeps a count here until its acquire is sent, so that no other thread's release can overtake it.
 */
final class NewHandles {
    private final ArrayList<Handle> read = new ArrayList<>();
    private final ArrayList<Handle> queued = new ArrayList<>();
    /** Spares a plain call the look into both lists. */
    private boolean any;

    void add(Handle handle) {
        any = true;
        queued.ensureCapacity(queued.size() + read.size() + 1);
        read.add(handle);
        handle.retain();
    }

    /** Call it before a request is freed. */
    void acquireIn(CommandWriter out) {
        while (any && !read.isEmpty()) {
            out.reserveCounts();
            Handle handle = read.removeLast();
            if (handle.tryTakeOver()) continue;
            out.acquire(handle.number);
            queued.add(handle);
        }
    }

    boolean areQueued() {
        return any && !queued.isEmpty();
    }

    /** Call it once the driver has taken the queued commands. */
    void sent() {
        if (!any) return;
        while (!queued.isEmpty()) queued.removeLast().drop();
        any = !read.isEmpty();
    }
}
