package io.jbinder.socket;

import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A connection in the {@link ConnectionPool}, and the work on it that no caller waits for: writing queued calls and
 * DEC_STRONGs, reading the peer's, and seeing calls through that were given up. That work holds a thread only while it
 * gets on. Callers hold the session's lock.
 */
final class Slot implements PlainSocket.Watcher {
    /** Each reply would wake the poller, so a connection is watched only once it has been unused for this long. */
    private static final long IDLE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);
    /** How long a thread waits for the socket before it leaves that to the poller. */
    private static final long STEP_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    final Connection connection;
    /** The one-way calls in the output whose senders wait. */
    final List<OnewaySender.Call> unwritten = new ArrayList<>();

    private final Session session;
    private boolean held;
    private boolean inCall;
    /** Whether it has output or a reply outstanding, and so takes no call. */
    private boolean busy;

    private boolean abandoned;
    private long abandonedAt;
    private boolean idleCheckDue;
    private boolean answeredLately;
    /** Whether the last work on it ended with nothing to do until the socket is ready. */
    private boolean foundNothing;

    Slot(Connection connection) {
        this.connection = connection;
        session = connection.session;
    }

    boolean isFree() {
        return !held && !busy;
    }

    boolean isSoonFree() {
        return held && !inCall && !busy;
    }

    boolean isInCall() {
        return inCall;
    }

    boolean isLoaded() {
        return !connection.backlog.isEmpty();
    }

    boolean isAbandoned() {
        return abandoned;
    }

    boolean isAbandonedFor(long nanos, long now) {
        return abandoned && now - abandonedAt > nanos;
    }

    OnewaySender.@Nullable Call nextOneway() {
        if (session.oneways.queuedCalls() == 0) return null;
        return isLoaded() || session.pool.mayLoadAnother() ? session.oneways.peek(connection.backlog) : null;
    }

    void hold() {
        held = true;
    }

    boolean tryHold() {
        if (held) return false;
        held = true;
        return true;
    }

    void holdForCall() {
        held = true;
        inCall = true;
    }

    /** Returns false if the session has ended, and then the caller closes it. */
    boolean release() {
        boolean wasInCall = inCall;
        boolean quiet = foundNothing;
        inCall = false;
        foundNothing = false;
        update();
        if (session.lifecycle.hasEnded()) return false;
        held = false;
        if (busy && wasInCall) {
            abandoned = true;
            abandonedAt = System.nanoTime();
        }
        if (quiet) watch();
        else if (busy) service();
        else checkIdleLater();
        return true;
    }

    /** Takes note of what the holder has done. */
    private void update() {
        busy = !connection.isSettled();
        if (!busy) abandoned = false;
        if (connection.takeReplied()) {
            connection.backlog.clear();
            answeredLately = true;
        }
        if (unwritten.isEmpty() || !connection.output.isFlushed()) return;
        unwritten.forEach(OnewaySender.Call::markWritten);
        unwritten.clear();
    }

    void wakeSenders() {
        unwritten.forEach(OnewaySender.Call::wakeSender);
    }

    private void checkIdleLater() {
        if (idleCheckDue) return;
        idleCheckDue = true;
        session.after(IDLE_NANOS, () -> {
            try (var _ = session.lock.lock()) {
                idleCheckDue = false;
                // A reply has brought all that lay before it.
                if (answeredLately && !held) checkIdleLater();
                else if (!held) service();
                answeredLately = false;
            }
        });
    }

    private void watch() {
        try {
            connection.rest(this);
        } catch (IOException unwatched) {
            session.async(() -> session.fail(unwatched));
        }
    }

    @Override
    public void ready() {
        try (var _ = session.lock.lock()) {
            if (!held) service();
        }
    }

    /** Hands the connection, which nobody holds, to a thread that does what there is to do. */
    void service() {
        held = true;
        Workers.run(this::work);
    }

    private void work() {
        try {
            boolean nothing = !busy;
            for (boolean first = true; ; first = false) {
                connection.settle(new TimeLimit(STEP_NANOS, null));
                if (connection.readDecStrongs()) nothing = false;
                if (!refill(first)) break;
                nothing = false;
            }
            foundNothing = nothing;
        } catch (SocketTimeoutException blocked) {
            foundNothing = true;
        } catch (IOException | RuntimeException | Error failure) {
            session.fail(failure);
        } finally {
            session.pool.release(this);
        }
    }

    /** Returns whether there is something new in the output. */
    private boolean refill(boolean first) {
        try (var _ = session.lock.lock()) {
            update();
            if (session.lifecycle.hasEnded() || (!first && session.pool.hasWaiters())) return false;
            session.counts.putDecStrongs(connection.output);
            OnewaySender.Call next = nextOneway();
            if (isLoaded() && session.pool.wantsPing(next)) connection.putPing();
            else if (next != null) session.oneways.fill(this);
            return !connection.isSettled();
        }
    }

    /** The caller holds the connection, and not the lock. */
    void close() {
        try {
            // They tell which of our one-way calls have run.
            connection.readDecStrongs();
        } catch (IOException end) {
            // There is no more to learn.
        } finally {
            connection.close();
        }
    }
}
