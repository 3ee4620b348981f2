package io.jbinder.cli.trace;

import static io.jbinder.cli.trace.Event.BC_FREE_BUFFER;
import static io.jbinder.cli.trace.Event.BC_REPLY;
import static io.jbinder.cli.trace.Event.BC_REPLY_SG;
import static io.jbinder.cli.trace.Event.BC_TRANSACTION;
import static io.jbinder.cli.trace.Event.BC_TRANSACTION_SG;
import static io.jbinder.cli.trace.Event.BR_DEAD_REPLY;
import static io.jbinder.cli.trace.Event.BR_FAILED_REPLY;
import static io.jbinder.cli.trace.Event.BR_FROZEN_REPLY;

import io.jbinder.cli.trace.Event.Kind;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A tracepoint to record, with tracefs's filter for it, which may be empty. */
record Tracepoint(String group, Kind kind, String filter) {
    private static final String TRANSACTIONS = anyOf(BC_TRANSACTION, BC_REPLY, BC_TRANSACTION_SG, BC_REPLY_SG);
    private static final String REFUSALS = anyOf(BR_DEAD_REPLY, BR_FAILED_REPLY, BR_FROZEN_REPLY);
    private static final Tracepoint EXIT = new Tracepoint("sched", Kind.EXIT, "");

    static final List<Tracepoint> OF_C_DRIVER = List.of(
            new Tracepoint("binder", Kind.COMMAND, TRANSACTIONS),
            new Tracepoint("binder", Kind.SENT, ""),
            new Tracepoint("binder", Kind.ALLOCATED, ""),
            new Tracepoint("binder", Kind.RECEIVED, ""),
            new Tracepoint("binder", Kind.RELEASED, ""),
            new Tracepoint("binder", Kind.REFUSED, REFUSALS),
            EXIT);

    /** It has none for buffers. So sizes are unknown, and the serving thread has to show the end of a one-way call. */
    static final List<Tracepoint> OF_RUST_DRIVER = List.of(
            new Tracepoint("rust_binder", Kind.COMMAND, TRANSACTIONS + " || " + anyOf(BC_FREE_BUFFER)),
            new Tracepoint("rust_binder", Kind.SENT, ""),
            new Tracepoint("rust_binder", Kind.RECEIVED, ""),
            new Tracepoint("rust_binder", Kind.REFUSED, REFUSALS),
            new Tracepoint("rust_binder", Kind.IDLE, "proc_work == 1"),
            EXIT);

    private static String anyOf(int... commands) {
        return IntStream.of(commands).mapToObj(command -> "cmd == " + command).collect(Collectors.joining(" || "));
    }

    /** Relative to tracefs or one of its instances. */
    String folder() {
        return "events/" + group + "/" + kind.tracepoint;
    }
}
