package io.jbinder.socket;

import io.jbinder.socket.state.Budget;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Sockets;
import java.io.EOFException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** A server's connections that have not finished their handshake. Silent ones cannot keep the others out for long. */
final class PendingHandshakes {
    static final int MAX_OPEN = 1024;

    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    private final long maxOpen = Math.clamp(Sockets.descriptorLimit() / 8, 1, MAX_OPEN);
    private final Warnings warnings;
    private final Mutex lock = new Mutex();
    private final SequencedMap<PlainSocket, Long> began = new LinkedHashMap<>();
    /** Those that are joining a session, which would end with them. */
    private final Set<PlainSocket> joining = new HashSet<>();

    PendingHandshakes(Warnings warnings) {
        this.warnings = warnings;
    }

    /** Waits for room, which it makes by ending the oldest handshake once that has had a second. */
    void add(PlainSocket socket) {
        while (true) {
            PlainSocket dropped = null;
            try (var _ = lock.lock()) {
                if (began.size() < maxOpen) {
                    began.put(socket, System.nanoTime());
                    return;
                }
                if (System.nanoTime() - began.firstEntry().getValue() > Budget.PATIENCE_NANOS) {
                    dropped = began.pollFirstEntry().getKey();
                }
            }
            if (dropped == null) {
                Waits.park(PAUSE_NANOS);
            } else {
                dropped.shutDown(Sockets.SHUT_RDWR);
                warnings.warn("Dropped the oldest of " + maxOpen + " unfinished handshakes", null);
            }
        }
    }

    /** Keeps a connection from being dropped from here on, unless it has been. */
    void complete(PlainSocket socket) throws EOFException {
        try (var _ = lock.lock()) {
            if (began.remove(socket) == null) throw new EOFException("the handshake was dropped");
            joining.add(socket);
        }
    }

    void remove(PlainSocket socket) {
        try (var _ = lock.lock()) {
            began.remove(socket);
            joining.remove(socket);
        }
    }

    boolean isEmpty() {
        try (var _ = lock.lock()) {
            return began.isEmpty() && joining.isEmpty();
        }
    }

    void abort() {
        try (var _ = lock.lock()) {
            began.keySet().forEach(socket -> socket.shutDown(Sockets.SHUT_RDWR));
            began.clear();
        }
    }
}
