package io.jbinder.cli.trace;

/** One way to show the calls. Each is given when it has ended. */
interface Report {
    void add(Call call);

    /** The kernel dropped this many events, shortly after {@code micros}. */
    void lost(long micros, long events);

    /** Nothing more has come for now. */
    default void flush() {}

    /** The trace is over. */
    void finish();
}
