package io.jbinder.aidl.internal.syntax;

import io.jbinder.aidl.Problem;
import io.jbinder.aidl.internal.syntax.Syntax.Name;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Collects faults, so that one run can report them all. */
public final class Problems {
    private static final int QUOTE_LENGTH = 120;

    private final List<Problem> found = new ArrayList<>();

    public void add(Position at, String message, String hint) {
        String excerpt = at.source().excerpt(at.offset(), at.column());
        found.add(new Problem(at.source().path(), at.line(), at.column(), message, excerpt, hint));
    }

    public void add(Path file, String message, String hint) {
        found.add(new Problem(file, 0, 0, message, "", hint));
    }

    public void unreadable(Path file, IOException cause) {
        String reason = cause instanceof NoSuchFileException
                ? "no such file or folder"
                : cause instanceof AccessDeniedException ? "permission denied" : String.valueOf(cause.getMessage());
        add(file, "cannot read it: " + reason, "check the path and its permissions");
    }

    /** Drops the other faults, which may be what fills the heap. */
    public void outOfMemory(Path file) {
        found.clear();
        add(
                file,
                "the compiler ran out of its " + (Runtime.getRuntime().maxMemory() >> 20)
                        + " MiB of memory at this file",
                "give it more, as with -Xmx1g in JBINDER_JAVA_OPTS or MAVEN_OPTS, or split the file");
    }

    /** Reports a count that is past its limit, and returns whether it was. */
    public boolean tooMany(Position at, long count, int limit, String what) {
        if (count > limit) {
            add(at, "too many " + what + ": " + count + ", and the limit is " + limit, "split it or make it smaller");
        }
        return count > limit;
    }

    /** Reports each name that repeats an earlier one. */
    public void unique(Stream<Name> names, String what) {
        Map<String, Name> seen = new HashMap<>();
        names.forEachOrdered(name -> {
            Name first = seen.putIfAbsent(name.text(), name);
            if (first != null) {
                add(
                        name.at(),
                        "there is already a " + what + " " + quote(name.text()) + ", on line "
                                + first.at().line(),
                        "rename one of them; AIDL has no overloading");
            }
        });
    }

    public void addAll(Problems others) {
        found.addAll(others.found);
    }

    public boolean isEmpty() {
        return found.isEmpty();
    }

    public List<Problem> sorted() {
        return found.stream()
                .distinct()
                .sorted(Comparator.comparing(Problem::file)
                        .thenComparingInt(Problem::line)
                        .thenComparingInt(Problem::column))
                .toList();
    }

    /** Puts text from the input into a message. */
    public static String quote(Object value) {
        String text = value.toString();
        return "'" + (text.length() > QUOTE_LENGTH ? text.substring(0, QUOTE_LENGTH) + "..." : text) + "'";
    }
}
