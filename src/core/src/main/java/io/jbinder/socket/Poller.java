package io.jbinder.socket;

import io.jbinder.sys.Errno;
import io.jbinder.sys.Libc;
import io.jbinder.sys.Mutex;
import io.jbinder.sys.Native;
import io.jbinder.sys.RateLimit;
import io.jbinder.sys.Sockets;
import io.jbinder.sys.Support;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The one thread that watches all sockets on which no platform thread waits. */
final class Poller {
    private static final int BATCH = 256;
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
    private static final Mutex START = new Mutex();
    private static volatile @Nullable Poller instance;

    private final int epoll;
    private final RateLimit warnings = new RateLimit();
    private final Map<Integer, PlainSocket> sockets = new ConcurrentHashMap<>();

    private Poller(int epoll) {
        this.epoll = epoll;
    }

    /** A failure to start is not final, as that of a class's initializer would be. */
    static Poller get() throws IOException {
        Poller running = instance;
        if (running != null) return running;
        try (var _ = START.lock()) {
            running = instance;
            if (running == null) {
                Workers.start();
                running = new Poller((int) Errno.check(Sockets.epollCreate(), "Cannot watch sockets"));
                Support.daemon("jbinder-socket-poller", running::run).start();
                instance = running;
            }
            return running;
        }
    }

    /** Has {@link PlainSocket#wake} called once, when one of poll's {@code events} occurs or the peer hangs up. */
    void arm(PlainSocket socket, int events) throws IOException {
        int operation = sockets.put(socket.fd, socket) == socket ? Sockets.EPOLL_CTL_MOD : Sockets.EPOLL_CTL_ADD;
        int hangUp = (events & Libc.POLLIN) != 0 ? Sockets.EPOLLRDHUP : 0;
        int result = Sockets.epollControl(epoll, operation, socket.fd, events | hangUp | Sockets.EPOLLONESHOT);
        Errno.check(result, "Cannot watch a socket");
    }

    void forget(PlainSocket socket) {
        if (sockets.remove(socket.fd, socket)) Sockets.epollControl(epoll, Sockets.EPOLL_CTL_DEL, socket.fd, 0);
    }

    private void run() {
        MemorySegment state = Arena.global().allocate(Libc.CALL_STATE);
        long events = Arena.global()
                .allocate((long) BATCH * Sockets.EPOLL_EVENT_BYTES, Long.BYTES)
                .address();
        for (int next = 0, count = 0; ; ) {
            try {
                if (next >= count) {
                    count = Sockets.epollWait(epoll, events, BATCH, state);
                    next = 0;
                } else {
                    long event = events + (long) next * Sockets.EPOLL_EVENT_BYTES;
                    PlainSocket socket = sockets.get(Native.getInt(event, Sockets.EPOLL_DATA_OFFSET));
                    if (socket != null) socket.wake();
                    next++;
                }
            } catch (RuntimeException | Error failure) {
                // The kernel reports an event only once, so it is tried again. As a rule the heap is full.
                if (warnings.allows()) Support.warn("Cannot wake a socket's thread", failure);
                Waits.park(RETRY_NANOS);
            }
        }
    }
}
