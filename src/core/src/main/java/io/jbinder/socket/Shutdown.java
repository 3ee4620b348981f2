package io.jbinder.socket;

import io.jbinder.transport.TimeLimit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * Ends a server's sessions without cutting off a call. Each stays open for replies and callbacks until the calls that it
 * had are done. Its close then stops the peer's one-way calls, and runs those that came meanwhile.
 */
final class Shutdown {
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

    private Shutdown() {}

    /** Returns false if a call was lost, or may have been. */
    static boolean of(List<Session> sessions, TimeLimit limit) {
        sessions.forEach(session -> session.dispatcher.beginShutdown());
        List<Session> left = new ArrayList<>(sessions);
        left.removeIf(Shutdown::advance);
        while (!left.isEmpty() && limit.remainingNanos() > 0) {
            Waits.park(POLL_NANOS);
            left.removeIf(Shutdown::advance);
        }
        left.forEach(session -> session.lifecycle.evict("its server has shut down, and the time for that is up"));
        return left.isEmpty() && sessions.stream().allMatch(session -> session.lifecycle.hasFinishedWell());
    }

    /** Returns whether the session has finished. */
    private static boolean advance(Session session) {
        if (!session.dispatcher.hasFinishedEarlierCalls()) return false;
        session.lifecycle.beginClose();
        return session.lifecycle.isFinished();
    }
}
