package io.jbinder.socket;

import io.jbinder.sys.Mutex;
import io.jbinder.sys.Sockets;
import io.jbinder.sys.Support;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;
import java.util.concurrent.TimeUnit;

/** A server's connections that have not finished their handshake. Silent ones cannot keep the others out for long. */
final class Handshakes {
    static final int MAX_OPEN = 1024;

    private static final long SAFE_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private final Mutex lock = new Mutex();
    private final SequencedMap<PlainSocket, Long> began = new LinkedHashMap<>();

    /** Waits for room, which it makes by ending the oldest handshake once that has had a second. */
    void add(PlainSocket socket) {
        while (true) {
            try (var _ = lock.lock()) {
                Map.Entry<PlainSocket, Long> oldest = began.size() < MAX_OPEN ? null : began.firstEntry();
                if (oldest == null) {
                    began.put(socket, System.nanoTime());
                    return;
                }
                if (System.nanoTime() - oldest.getValue() > SAFE_NANOS) {
                    began.remove(oldest.getKey());
                    oldest.getKey().shutDown(Sockets.SHUT_RDWR);
                    Support.log().log(
                            System.Logger.Level.WARNING,
                            "Dropped the oldest of " + MAX_OPEN + " unfinished handshakes");
                    continue;
                }
            }
            Waits.park(PAUSE_NANOS);
        }
    }

    void remove(PlainSocket socket) {
        try (var _ = lock.lock()) {
            began.remove(socket);
        }
    }

    boolean isEmpty() {
        try (var _ = lock.lock()) {
            return began.isEmpty();
        }
    }

    void abort() {
        try (var _ = lock.lock()) {
            began.keySet().forEach(socket -> socket.shutDown(Sockets.SHUT_RDWR));
        }
    }
}
