package io.jbinder.kernel;

import io.jbinder.driver.CommandWriter;
import io.jbinder.sys.Mutex;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The one proxy for each handle.
 *
 * <p>Each proxy takes counts of its own. So when a collected proxy is cleaned up late, after a new one for the same
 * number was made, its BC_RELEASE undoes only its own BC_ACQUIRE.
 */
final class HandleTable {
    private final KernelTransport transport;
    private final KernelProxy context;
    private final Mutex lock = new Mutex();
    /** The driver hands out the lowest free number, so an array is dense. */
    private @Nullable Entry[] entries = new Entry[16];

    private int live;

    HandleTable(KernelTransport transport) {
        this.transport = transport;
        context = new KernelProxy(transport, new Handle(transport, 0));
        context.addUse();
    }

    /** Handle 0 always reaches the current manager, and needs no count. */
    KernelProxy context() {
        return context;
    }

    /** The proxy for a handle that a live buffer holds, with a count for the caller. */
    KernelProxy retainProxy(int number) {
        try (var _ = lock.lock()) {
            if (number >= entries.length) entries = Arrays.copyOf(entries, number * 2);
            KernelProxy known = retainKnown(number);
            if (known != null) return known;
        }
        // Whatever can fail comes before other threads can find the proxy.
        Handle handle = new Handle(transport, number);
        KernelProxy fresh = new KernelProxy(transport, handle);
        Entry entry = new Entry(fresh, transport.housekeeper.collected);
        transport.housekeeper.tryStart();
        transport.send(out -> out.acquire(number));
        KernelProxy rival;
        try (var _ = lock.lock()) {
            live++;
            rival = retainKnown(number);
            if (rival == null) {
                entries[number] = entry;
                return fresh;
            }
        }
        handle.drop();
        return rival;
    }

    private @Nullable KernelProxy retainKnown(int number) {
        Entry entry = entries[number];
        KernelProxy proxy = number == 0 ? context : entry == null ? null : entry.get();
        return proxy != null && proxy.tryRetain() ? proxy : null;
    }

    /** For a handle whose last count was dropped. */
    void remove(Handle handle) {
        try (var _ = lock.lock()) {
            Entry entry = entries[handle.number];
            if (entry != null && entry.handle == handle) entries[handle.number] = null;
            live--;
        }
    }

    void releaseCollected(Entry entry, CommandWriter out) {
        out.reserveRefCommands();
        if (!entry.handle.endUses() || !entry.handle.dropIsLast()) return;
        out.release(entry.handle.number);
        remove(entry.handle);
    }

    int size() {
        try (var _ = lock.lockWithStackCheck()) {
            return live;
        }
    }

    static final class Entry extends WeakReference<KernelProxy> {
        private final Handle handle;

        Entry(KernelProxy proxy, ReferenceQueue<Object> queue) {
            super(proxy, queue);
            handle = proxy.handle;
        }
    }
}
