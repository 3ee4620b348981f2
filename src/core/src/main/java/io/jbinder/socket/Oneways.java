package io.jbinder.socket;

import io.jbinder.socket.AddressTable.Export;
import io.jbinder.sys.Mutex;
import io.jbinder.transport.Payload;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Puts the one-way calls of a session in order. Those to one object run one at a time, and early ones are parked. */
final class Oneways {
    static final int MAX_CALLS = 10_000;
    static final int MAX_BYTES = 32 << 20;
    static final int MAX_DESCRIPTORS = 1024;

    /** A handler that is slower than this for each call is not worth waiting for. */
    private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    private final Mutex lock = new Mutex();
    private final Map<Turn, Call> parked = new HashMap<>();
    private long bytes;
    private int descriptors;
    private long unparked;
    /** The value of {@link #unparked} at which waiting last proved useless. */
    private long stuckAt = -1;

    private boolean cleared;

    /** The state of one object, under the lock. */
    static final class Queue {
        private long next;
        private boolean running;
    }

    /** {@code size} and {@code descriptors} are those of the request as it came. */
    record Call(int code, int flags, @Nullable Payload request, int size, int descriptors) {
        void discard() {
            if (request != null) request.close();
        }
    }

    private record Turn(Queue queue, long number) {}

    /** Returns true if the caller is to run the call now, and then whatever {@link #next} gives it. */
    boolean admit(Export target, long number, Call call) throws ProtocolException {
        Queue queue = target.oneways;
        try (var _ = lock.lock()) {
            // The peer counts from 0 again if our latest mention crossed its last DEC_STRONG.
            if (number < queue.next && target.resent && !queue.running) queue.next = 0;
            if (number == queue.next && !queue.running) {
                queue.running = true;
                queue.next++;
                return true;
            }
            if (cleared) throw new ProtocolException("the session has ended");
            if (exceeds(1)) {
                throw new ProtocolException("the peer's one-way calls have piled up to the limit of " + MAX_CALLS
                        + " calls, " + (MAX_BYTES >> 20) + " MiB or " + MAX_DESCRIPTORS + " descriptors");
            }
            if (number < queue.next || parked.putIfAbsent(new Turn(queue, number), call) != null) {
                throw new ProtocolException("the peer repeated the number of a one-way call");
            }
            bytes += call.size;
            descriptors += call.descriptors;
            return false;
        }
    }

    @Nullable
    Call next(Export target) {
        Queue queue = target.oneways;
        try (var _ = lock.lock()) {
            Call call = parked.isEmpty() ? null : parked.remove(new Turn(queue, queue.next));
            if (call == null) {
                queue.running = false;
                return null;
            }
            queue.next++;
            unparked++;
            bytes -= call.size;
            descriptors -= call.descriptors;
            return call;
        }
    }

    /** Whether that fraction of a limit is used up. */
    private boolean exceeds(int divisor) {
        return parked.size() + 1 >= MAX_CALLS / divisor
                || bytes >= MAX_BYTES / divisor
                || descriptors >= MAX_DESCRIPTORS / divisor;
    }

    /**
     * Keeps a reader from its connection while half of a limit is used and calls are being worked off. That slows down
     * a sender that would otherwise lose its session only for being faster than the handler.
     */
    void holdBack() {
        long seen = -1;
        long since = 0;
        while (true) {
            try (var _ = lock.lock()) {
                if (!exceeds(2) || stuckAt == unparked) return;
                if (seen != unparked) {
                    seen = unparked;
                    since = System.nanoTime();
                } else if (System.nanoTime() - since > PATIENCE_NANOS) {
                    stuckAt = seen;
                }
            }
            Waits.park(PAUSE_NANOS);
        }
    }

    int parkedCalls() {
        try (var _ = lock.lock()) {
            return parked.size();
        }
    }

    void clear() {
        List<Call> lost;
        try (var _ = lock.lock()) {
            cleared = true;
            lost = new ArrayList<>(parked.values());
            parked.clear();
            bytes = 0;
            descriptors = 0;
        }
        lost.forEach(Call::discard);
    }
}
