package io.jbinder.cli.trace;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What is known so far about one call. Times are the recording's microseconds, and an unknown id is 0. */
final class Call {
    enum Outcome {
        OK,
        /** The reply holds one, which only its data shows. */
        EXCEPTION,
        /** The reply is a status code, not data. */
        ERROR,
        FAILED,
        DEAD,
        FROZEN,
        /** The calling thread ended first. */
        ABANDONED,
        UNFINISHED,
        /** Events were lost while it was under way. */
        LOST;

        /** Whether the call's duration is more than a lower bound. */
        boolean isFinal() {
            return this != UNFINISHED && this != LOST;
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    final long start;
    final int fromTid;
    int fromPid;

    // The driver refuses a call to a dead object or a bad handle before it tells any of these.
    int id;
    int node;
    int toPid;
    long code;
    boolean oneway;
    boolean clearsBuffers;

    @Nullable
    Long bytes;

    int toTid;
    long received;
    long replied;
    int replyId;
    boolean statusReply;

    @Nullable
    Long replyBytes;

    long end;
    Outcome outcome = Outcome.UNFINISHED;

    // From NodeNames.
    @Nullable
    String fromProcess;

    @Nullable
    String toProcess;

    NodeNames.Target target = NodeNames.Target.UNKNOWN;

    @Nullable
    String method;

    /** Only with {@code --data}, and only if the call has a target. */
    @Nullable
    Contents contents;

    Call(Event first) {
        start = first.micros();
        fromPid = first.pid();
        fromTid = first.tid();
    }

    boolean hasTarget() {
        return node != 0;
    }

    long micros() {
        return end - start;
    }
}
