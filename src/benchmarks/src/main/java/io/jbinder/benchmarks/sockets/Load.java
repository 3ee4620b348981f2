package io.jbinder.benchmarks.sockets;

/** What a client process does in a round, from {@code count} threads. */
record Load(Work work, int size, int count, Callers callers) {
    static final int POSTS = 1000;

    enum Work {
        CALL,
        /** {@link #POSTS} one-way calls, and a two-way call that waits for them to have run. */
        ONEWAY,
        CALLBACK,
        TEXT,
        CONTACTS,
        CONNECT;

        int calls() {
            return this == ONEWAY ? POSTS : 1;
        }
    }

    enum Callers {
        /** Platform threads on one session. */
        THREADS,
        /** Platform threads, each with a session of its own. */
        CLIENTS,
        VIRTUAL
    }

    Load(Work work, int size) {
        this(work, size, 1, Callers.THREADS);
    }

    static Load parse(String[] words) {
        return new Load(
                Work.valueOf(words[0]),
                Integer.parseInt(words[1]),
                Integer.parseInt(words[3]),
                Callers.valueOf(words[4]));
    }

    String request(int millis) {
        return work + " " + size + " " + millis + " " + count + " " + callers + "\n";
    }

    int sessions() {
        return callers == Callers.CLIENTS ? count : 1;
    }
}
