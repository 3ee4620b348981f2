package io.jbinder.cli.trace;

import java.util.List;

/**
 * One line of the recording.
 *
 * @param pid 0 if the kernel has not noted the thread's process yet
 * @param thread the thread's name
 * @param fields the rest of the line, mostly as {@code key=value}
 */
record Event(long micros, int pid, int tid, String thread, Kind kind, String fields) {
    static final int BC_TRANSACTION = 0x40406300;
    static final int BC_REPLY = 0x40406301;
    static final int BC_TRANSACTION_SG = 0x40486311;
    static final int BC_REPLY_SG = 0x40486312;
    static final int BR_DEAD_REPLY = 0x7205;
    static final int BR_FAILED_REPLY = 0x7211;
    static final int BR_FROZEN_REPLY = 0x7212;

    /** The tracepoints that are recorded, some only for certain commands. */
    enum Kind {
        /** A thread hands the driver a call or a reply. */
        COMMAND("binder", "binder_command", BC_TRANSACTION, BC_REPLY, BC_TRANSACTION_SG, BC_REPLY_SG),
        /** The driver has found the receiver, and numbered the transaction. */
        SENT("binder", "binder_transaction"),
        ALLOCATED("binder", "binder_transaction_alloc_buf"),
        RECEIVED("binder", "binder_transaction_received"),
        RELEASED("binder", "binder_transaction_buffer_release"),
        REFUSED("binder", "binder_return", BR_DEAD_REPLY, BR_FAILED_REPLY, BR_FROZEN_REPLY),
        EXIT("sched", "sched_process_exit"),
        MARK("", "tracing_mark_write");

        final String group;
        final String tracepoint;

        @SuppressWarnings("ImmutableEnumChecker") // It comes from List.of.
        final List<Integer> commands;

        Kind(String group, String tracepoint, Integer... commands) {
            this.group = group;
            this.tracepoint = tracepoint;
            this.commands = List.of(commands);
        }
    }

    /** The decimal or {@code 0x} value after {@code key}, such as "code="; 0 if this kernel does not print it. */
    long number(String key) {
        int start = fields.indexOf(key);
        if (start < 0) return 0;
        start += key.length();
        int space = fields.indexOf(' ', start);
        int end = space < 0 ? fields.length() : space;
        return fields.startsWith("0x", start)
                ? Long.parseLong(fields, start + 2, end, 16)
                : Long.parseLong(fields, start, end, 10);
    }

    int transaction() {
        return (int) number("transaction=");
    }
}
