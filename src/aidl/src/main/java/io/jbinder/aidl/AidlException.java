package io.jbinder.aidl;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** The input has faults. The message is a report of the first 100, ready to print. */
public final class AidlException extends Exception {
    private static final long serialVersionUID = 1;
    private static final int SHOWN = 100;

    private final transient List<Problem> problems;

    AidlException(List<Problem> problems) {
        super(problems.stream().limit(SHOWN).map(Problem::toString).collect(joining("\n", "", "\n"))
                + (problems.size() > SHOWN ? "... and " + (problems.size() - SHOWN) + " more\n" : "")
                + (problems.size() == 1 ? "1 error" : problems.size() + " errors"));
        this.problems = List.copyOf(problems);
    }

    /** {@return every fault that was found, ordered by file and position} */
    public List<Problem> problems() {
        return problems;
    }
}
