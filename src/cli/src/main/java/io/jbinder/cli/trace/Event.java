package io.jbinder.cli.trace;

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
    static final int BC_FREE_BUFFER = 0x40086303;
    static final int BC_TRANSACTION_SG = 0x40486311;
    static final int BC_REPLY_SG = 0x40486312;
    static final int BR_DEAD_REPLY = 0x7205;
    static final int BR_FAILED_REPLY = 0x7211;
    static final int BR_FROZEN_REPLY = 0x7212;

    /** The tracepoints that are read. */
    enum Kind {
        /** A thread hands the driver a call or a reply, or frees a buffer. */
        COMMAND("binder_command"),
        /** The driver has found the receiver, and numbered the transaction. */
        SENT("binder_transaction"),
        ALLOCATED("binder_transaction_alloc_buf"),
        RECEIVED("binder_transaction_received"),
        RELEASED("binder_transaction_buffer_release"),
        REFUSED("binder_return"),
        /** A thread of the pool waits for its next call. */
        IDLE("binder_wait_for_work"),
        EXIT("sched_process_exit"),
        MARK("tracing_mark_write");

        final String tracepoint;

        Kind(String tracepoint) {
            this.tracepoint = tracepoint;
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
