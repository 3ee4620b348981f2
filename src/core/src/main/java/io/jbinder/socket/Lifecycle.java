package io.jbinder.socket;

import io.jbinder.DeadObjectException;
import io.jbinder.socket.state.Budget;
import io.jbinder.sys.Sockets;
import io.jbinder.transport.CallContext;
import io.jbinder.transport.TimeLimit;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * How a session ends. The end of any connection is the end of all, and the protocol has no goodbye. So a side that closes
 * first sees its one-way calls arrive, and either side reads all connections to their end and runs the calls on them.
 * Only a broken rule or an eviction skips that. Callers do not hold the lock.
 */
final class Lifecycle implements Budget.Holder {
    private static final long FIRST_POLL_NANOS = TimeUnit.MICROSECONDS.toNanos(250);
    private static final long LAST_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(10);
    /** A connection's thread looks for DEC_STRONGs at least twice in this time. */
    private static final long ACKNOWLEDGING_NANOS = 2 * Looper.LINGER_NANOS;

    private enum State {
        OPEN,
        /** This side has closed, and its one-way calls are on their way. */
        CLOSING,
        /** The sockets are shut down, and the peer's last calls are being read and run. */
        DRAINING,
        FINISHED
    }

    private final Session session;
    private final Waiters closers;
    private volatile State state = State.OPEN;
    private volatile String reason = "";
    private volatile long lastActive = System.nanoTime();

    private long since;
    private boolean byPeer;
    /** Whether the peer is known to have all our one-way calls. */
    private boolean delivered;

    private long unsent;
    private boolean joinCheckDue;
    private boolean aborting;
    private boolean lossless;
    private @Nullable Future<?> watchdog;

    Lifecycle(Session session) {
        this.session = session;
        closers = new Waiters(session.lock);
    }

    boolean isOpen() {
        return state == State.OPEN;
    }

    boolean isClosing() {
        return state == State.CLOSING;
    }

    boolean hasEnded() {
        State now = state;
        return now == State.DRAINING || now == State.FINISHED;
    }

    boolean isFinished() {
        return state == State.FINISHED;
    }

    /** Whether it has finished by the rules, and lost no call. */
    boolean hasFinishedWell() {
        try (var _ = session.lock.lock()) {
            return lossless;
        }
    }

    DeadObjectException dead() {
        return new DeadObjectException(session + " has ended: " + reason);
    }

    void beginClose() {
        try (var _ = session.lock.lock()) {
            if (!isOpen()) return;
            reason = "it was closed on this side";
            state = State.CLOSING;
            since = System.nanoTime();
            session.dispatcher.beginClose();
            session.oneways.wakeAll();
            session.pool.beginClose();
            if (session.addresses.isAcknowledgementDue()) session.counts.flush();
        }
        if (isFlushed()) drain(reason, false);
        else awaitFlush(Long.MAX_VALUE, System.nanoTime(), FIRST_POLL_NANOS);
    }

    private boolean isFlushed() {
        try (var _ = session.lock.lock()) {
            delivered = session.oneways.queuedCalls() == 0 && !session.pool.hasBacklog();
            boolean acknowledging = session.addresses.isAcknowledgementDue() || session.pool.isWriting();
            return delivered
                    && (!acknowledging
                            || !session.counts.canFlush()
                            || System.nanoTime() - since > ACKNOWLEDGING_NANOS);
        }
    }

    /** Goes on for as long as the peer keeps taking calls. */
    private void awaitFlush(long leastLeft, long lastProgress, long pause) {
        session.after(pause, () -> {
            if (!isClosing()) return;
            long left;
            try (var _ = session.lock.lock()) {
                left = session.oneways.queuedCalls() + session.addresses.unacknowledgedCalls();
            }
            long progress = left < leastLeft ? System.nanoTime() : lastProgress;
            if (isFlushed() || System.nanoTime() - progress > session.settings.timeoutNanos) {
                session.async(() -> drain(reason, false));
            } else {
                awaitFlush(Math.min(left, leastLeft), progress, Math.min(2 * pause, LAST_POLL_NANOS));
            }
        });
    }

    /** Waits for a close, unless this thread has a connection that the close needs. */
    void awaitEnd() {
        for (Connection connection : session.connections) {
            if (connection.outgoing && connection.servingThread == Thread.currentThread()) return;
        }
        TimeLimit limit = CallContext.current().caller().limit;
        try (var _ = session.lock.lock()) {
            while (isClosing() && (limit == null || limit.remainingNanos() > 0)) {
                closers.await(limit == null ? Waits.FOR_EVER : limit.remainingNanos());
            }
        }
    }

    void fail(Throwable cause) {
        String text = cause instanceof IOException ? String.valueOf(cause.getMessage()) : cause.toString();
        if (cause instanceof EOFException) drain(text, true);
        else if (cause instanceof ProtocolException) abort(text, null);
        else if (cause instanceof IOException) end(text, true);
        else abort(text, cause);
    }

    /** Ends the session with a warning, but runs the calls that have come. */
    void end(String why, boolean peersFault) {
        if (!hasEnded()) session.host.warnings().warn("Ended " + session + ": " + why, null);
        drain(why, peersFault);
    }

    private void drain(String why, boolean peerLeft) {
        if (stop(why, peerLeft) && !Addresses.isUnix(session.peer.address())) watch();
        finishIfDrained();
    }

    /** Returns whether the session had not ended before. */
    private boolean stop(String why, boolean peerLeft) {
        try (var _ = session.lock.lock()) {
            if (hasEnded()) return false;
            if (isOpen()) reason = why;
            state = State.DRAINING;
            since = System.nanoTime();
            byPeer = peerLeft;
            unsent = session.oneways.queuedCalls();
            session.dispatcher.wakeAll();
        }
        try {
            session.connections.forEach(connection -> connection.shutDown(peerLeft));
            session.oneways.discard();
            session.pool.close();
            session.host.ended(session);
            session.links.die();
        } finally {
            try (var _ = session.lock.lock()) {
                closers.wakeAll();
            }
        }
        return true;
    }

    /** Over a network, calls may still be on their way, so reading goes on until the peer closes or falls silent. */
    private void watch() {
        try (var _ = session.lock.lock()) {
            if (isFinished()) return;
            watchdog = session.schedule(session.settings.timeoutNanos, () -> {
                // libbinder notices a close only when it reads, and might never stop sending.
                boolean stops = byPeer || session.peerIsJbinder;
                if (stops && (isWorking() || stalledNanos() < session.settings.timeoutNanos)) watch();
                else cutOff();
            });
        }
    }

    private void cutOff() {
        for (Connection connection : session.connections) connection.channel.socket.shutDown(Sockets.SHUT_RDWR);
    }

    void finishIfDrained() {
        try (var _ = session.lock.lock()) {
            if (state != State.DRAINING || mayStillBeJoined()) return;
            // Nothing comes behind a two-way call, so a handler that is stuck in one keeps nothing alive.
            for (Connection connection : session.connections) {
                if (connection.servingThread == null) return;
            }
            if (!session.dispatcher.endOfInput()) return;
        }
        finish(null, null);
    }

    /** libbinder does not wait for its connections to join before it sends calls on them. */
    private boolean mayStillBeJoined() {
        if (!byPeer || session.peerIsJbinder || System.nanoTime() - since > Budget.PATIENCE_NANOS) return false;
        if (!session.host.hasPendingConnections()) return false;
        if (!joinCheckDue) {
            joinCheckDue = true;
            session.after(LAST_POLL_NANOS, () -> session.async(this::checkJoins));
        }
        return true;
    }

    private void checkJoins() {
        try (var _ = session.lock.lock()) {
            joinCheckDue = false;
        }
        finishIfDrained();
    }

    @Override
    public void evict(String why) {
        abort(why, null);
    }

    private void abort(String why, @Nullable Throwable cause) {
        try {
            // First, so that the close of the last connection does not finish it without the reason.
            try (var _ = session.lock.lock()) {
                aborting = true;
            }
            stop(why, false);
        } finally {
            finish(why, cause);
        }
    }

    private void finish(@Nullable String fault, @Nullable Throwable cause) {
        long notRun;
        long notDelivered;
        try (var _ = session.lock.lock()) {
            if (isFinished() || (aborting && fault == null)) return;
            state = State.FINISHED;
            if (watchdog != null) watchdog.cancel(false);
            session.offer = null;
            notRun = session.dispatcher.discard();
            notDelivered = delivered ? 0 : unsent + session.addresses.unacknowledgedCalls();
            lossless = fault == null && notRun + notDelivered == 0;
            session.addresses.clear();
            session.account.close();
        }
        cutOff();
        session.host.finished(session);
        if (lossless) return;
        String text = "Ended " + session + ": " + (fault == null ? reason : fault)
                + (notRun == 0 ? "" : ". Lost " + notRun + " one-way calls that had come from the peer")
                + (notDelivered == 0 ? "" : ". Lost up to " + notDelivered + " one-way calls to the peer");
        session.host.warnings().warn(text, cause, notRun + notDelivered);
    }

    /** A call has finished, or has got the room that it waited for. */
    void noteProgress() {
        lastActive = System.nanoTime();
    }

    @Override
    public long stalledNanos() {
        return System.nanoTime() - lastActive;
    }

    @Override
    public boolean isWorking() {
        try (var _ = session.lock.lock()) {
            return session.dispatcher.isRunning();
        }
    }
}
