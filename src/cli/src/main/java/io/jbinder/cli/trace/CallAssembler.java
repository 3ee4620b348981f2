package io.jbinder.cli.trace;

import io.jbinder.IBinder;
import io.jbinder.cli.trace.Call.Outcome;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.SequencedSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Makes calls of events. No event says which call a reply or a refusal belongs to. The driver knows that from each
 * thread's stack of the calls that it makes and serves, so the same stacks are kept here.
 */
final class CallAssembler {
    static final int MOST_OPEN_CALLS = 50_000;

    private static final int TF_STATUS_CODE = 0x08;

    interface Listener {
        /** The call's target is known, and both processes most likely still exist. */
        void sent(Call call, Event event);

        void ended(Call call);
    }

    private record Frame(Call call, boolean serving) {}

    private static final class Strand {
        final Deque<Frame> stack = new ArrayDeque<>(2);

        @Nullable
        Call answering;

        /** The one-way call that it handles, where no event tells which buffer is freed. */
        @Nullable
        Call handling;

        /** The buffers that it has received since that call, and will most likely free before the call's own. */
        int laterBuffers;
    }

    private final Listener listener;
    private final boolean seesBuffers;
    private final SequencedSet<Call> open = new LinkedHashSet<>();
    private final Map<Integer, Call> byTransaction = new HashMap<>();
    private final Map<Integer, Set<Call>> onewayByReceiver = new HashMap<>();
    private final Map<Integer, Strand> threads = new HashMap<>();
    private long now;

    /** {@code seesBuffers} is whether there are events of the kind {@link Event.Kind#RELEASED}. */
    CallAssembler(Listener listener, boolean seesBuffers) {
        this.seesBuffers = seesBuffers;
        this.listener = listener;
    }

    void accept(Event event) {
        now = event.micros();
        switch (event.kind()) {
            case COMMAND -> {
                if (event.number("cmd=") == Event.BC_FREE_BUFFER) freed(strand(event));
                else command(event);
            }
            case IDLE -> handled(strand(event));
            case SENT -> {
                if (event.number("reply=") == 0) sent(event);
                else replySent(event);
            }
            case ALLOCATED -> allocated(event);
            case RECEIVED -> received(event);
            case RELEASED -> released(event);
            case REFUSED -> refused(event);
            case EXIT -> exited(event.tid());
            case MARK -> {}
        }
    }

    /** Ends every call that is under way, and forgets the stacks. */
    void endAll(Outcome outcome) {
        while (!open.isEmpty()) end(open.getFirst(), outcome);
        threads.clear();
    }

    private void command(Event event) {
        Strand thread = strand(event);
        // A thread that is not serving can only go on once its last call is one-way or over.
        Call last = popOwnCall(thread);
        if (last != null && !last.oneway) end(last, Outcome.LOST);
        long command = event.number("cmd=");
        if (command == Event.BC_TRANSACTION || command == Event.BC_TRANSACTION_SG) {
            begin(thread, event);
            return;
        }
        Frame served = thread.stack.poll();
        thread.answering = served == null ? null : served.call;
        if (served != null) served.call.replied = now;
    }

    private Call begin(Strand thread, Event event) {
        if (open.size() == MOST_OPEN_CALLS) end(open.getFirst(), Outcome.UNFINISHED);
        Call call = new Call(event);
        open.add(call);
        thread.stack.push(new Frame(call, false));
        return call;
    }

    private void sent(Event event) {
        Strand thread = strand(event);
        Frame top = thread.stack.peek();
        // The recording may have begun after the command.
        Call call = top != null && !top.call.hasTarget() && open.contains(top.call) ? top.call : begin(thread, event);
        call.id = event.transaction();
        call.node = (int) event.number("dest_node=");
        call.toPid = (int) event.number("dest_proc=");
        call.code = event.number("code=");
        call.oneway = (event.number("flags=") & IBinder.FLAG_ONEWAY) != 0;
        call.clearsBuffers = (event.number("flags=") & IBinder.FLAG_CLEAR_BUF) != 0;
        if (call.fromPid == 0) call.fromPid = event.pid();
        byTransaction.put(call.id, call);
        if (call.oneway) {
            onewayByReceiver
                    .computeIfAbsent(call.toPid, _ -> new LinkedHashSet<>())
                    .add(call);
        }
        listener.sent(call, event);
    }

    private void replySent(Event event) {
        Strand thread = strand(event);
        Call call = thread.answering;
        thread.answering = null;
        if (call == null || !open.contains(call) || call.fromTid != event.number("dest_thread=")) return;
        call.fromPid = (int) event.number("dest_proc=");
        call.replyId = event.transaction();
        call.statusReply = (event.number("flags=") & TF_STATUS_CODE) != 0;
        byTransaction.put(call.replyId, call);
    }

    private void allocated(Event event) {
        Call call = byTransaction.get(event.transaction());
        if (call == null) return;
        long bytes = event.number("data_size=") + event.number("extra_buffers_size=");
        if (event.transaction() == call.id) call.bytes = bytes;
        else call.replyBytes = bytes;
    }

    private void received(Event event) {
        Call call = byTransaction.get(event.transaction());
        Strand thread = strand(event);
        thread.laterBuffers++;
        if (call == null) return;
        if (event.transaction() == call.replyId) {
            popOwnCall(thread);
            end(call, call.statusReply ? Outcome.ERROR : Outcome.OK);
            return;
        }
        call.toTid = event.tid();
        call.received = now;
        if (!call.oneway) {
            thread.stack.push(new Frame(call, true));
        } else if (!seesBuffers) {
            handled(thread);
            thread.handling = call;
            thread.laterBuffers = 0;
        }
    }

    private void freed(Strand thread) {
        if (thread.laterBuffers > 0) thread.laterBuffers--;
        else handled(thread);
    }

    /** A handler may keep a reply or leave it to another thread, so the wait for more work also ends its call. */
    private void handled(Strand thread) {
        if (thread.handling != null) end(thread.handling, Outcome.OK);
        thread.handling = null;
    }

    /** A one-way call is over when its buffer is freed: by its handler, or by the driver if it cannot be delivered. */
    private void released(Event event) {
        Call call = byTransaction.get(event.transaction());
        if (call != null && call.oneway) end(call, call.toTid == 0 ? Outcome.FAILED : Outcome.OK);
    }

    private void refused(Event event) {
        Call call = popOwnCall(strand(event));
        if (call == null) return;
        end(
                call,
                switch ((int) event.number("cmd=")) {
                    case Event.BR_DEAD_REPLY -> Outcome.DEAD;
                    case Event.BR_FROZEN_REPLY -> Outcome.FROZEN;
                    default -> Outcome.FAILED;
                });
    }

    private void exited(int tid) {
        Strand thread = threads.remove(tid);
        if (thread != null) {
            for (Frame frame : thread.stack) {
                if (!frame.serving && !frame.call.oneway) end(frame.call, Outcome.ABANDONED);
            }
        }
        // A process has the id of its first thread. Nobody is told of the one-way calls that die with it.
        for (Call call : List.copyOf(onewayByReceiver.getOrDefault(tid, Set.of()))) end(call, Outcome.DEAD);
    }

    private void end(Call call, Outcome outcome) {
        if (!open.remove(call)) return;
        byTransaction.remove(call.id);
        byTransaction.remove(call.replyId);
        onewayByReceiver.computeIfPresent(
                call.toPid, (_, calls) -> calls.remove(call) && calls.isEmpty() ? null : calls);
        call.end = now;
        call.outcome = outcome;
        listener.ended(call);
    }

    private static @Nullable Call popOwnCall(Strand thread) {
        Frame top = thread.stack.peek();
        return top == null || top.serving ? null : thread.stack.pop().call;
    }

    private Strand strand(Event event) {
        return threads.computeIfAbsent(event.tid(), _ -> new Strand());
    }
}
