package io.jbinder.system.android;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a sweep met. */
public final class SweepReport {
    /** Calls by the missing native, class or initialiser that stopped them. */
    private final Map<String, Set<String>> blocked = new TreeMap<>();
    /** Calls by the exception with which Android's own code refused an argument or result. */
    private final Map<String, Set<String>> refused = new TreeMap<>();

    private Set<String> leftNull = Set.of();
    private int arrived;
    private int failed;

    public void leftNull(Set<String> parcelables) {
        leftNull = parcelables;
    }

    public void arrived() {
        arrived++;
    }

    public void failed(String name, Throwable failure) {
        failed++;
        boolean isLinkage = false;
        Throwable root = failure;
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            isLinkage |= cause instanceof LinkageError || cause instanceof ClassNotFoundException;
            root = cause;
        }
        String reason = isLinkage
                ? root.toString().replaceFirst(" is native on Android.*", "").replaceFirst(".*Error: ", "")
                : root.getClass().getName();
        (isLinkage ? blocked : refused)
                .computeIfAbsent(reason, _ -> new TreeSet<>())
                .add(name);
    }

    /** Each as INTERFACE#METHOD. */
    List<String> failedCalls() {
        return Stream.of(blocked, refused)
                .flatMap(reasons -> reasons.values().stream())
                .flatMap(Set::stream)
                .toList();
    }

    int parcelablesLeftNull() {
        return leftNull.size();
    }

    double shareOfCallsThatArrived() {
        return (double) arrived / (arrived + failed);
    }

    @Override
    public String toString() {
        return "%d of %d calls arrived and returned; %d parcelables were left null.%n"
                        .formatted(arrived, arrived + failed, leftNull.size())
                + list("blocked", blocked)
                + list("refused", refused);
    }

    private static String list(String what, Map<String, Set<String>> reasons) {
        return reasons.entrySet().stream()
                .map(entry -> "  %s by %s: %d, such as %s%n"
                        .formatted(
                                what,
                                entry.getKey(),
                                entry.getValue().size(),
                                entry.getValue().stream().limit(3).toList()))
                .collect(Collectors.joining());
    }
}
