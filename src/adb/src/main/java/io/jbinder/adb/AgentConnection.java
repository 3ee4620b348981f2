package io.jbinder.adb;

import java.io.InputStream;
import java.io.OutputStream;

/** The standard streams of an agent that has said hello. */
interface AgentConnection {
    InputStream in();

    OutputStream out();

    /** Ends both streams, and with them the agent. It does not wait. */
    void hangUp();

    /** Frees the streams, after {@link #hangUp}. */
    void close();

    /** The end of what adb and the agent have written to standard error, on one line. */
    String lastWords();
}
