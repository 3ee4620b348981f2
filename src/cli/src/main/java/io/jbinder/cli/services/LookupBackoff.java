package io.jbinder.cli.services;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Spaces out the look-ups of names that the manager lists and has never handed out. Most likely this user may not find
 * them, and a manager logs each refusal.
 */
final class LookupBackoff {
    private static final int LONGEST_PAUSE = 256;

    private final Map<String, Long> polls = new HashMap<>();
    private final Set<String> allowed = new HashSet<>();

    /** Call this once in each poll. It is true in the 1st, 2nd, 4th, 8th and so on, until the name is handed out. */
    boolean isDue(String name) {
        if (allowed.contains(name)) return true;
        long poll = polls.merge(name, 1L, Long::sum);
        return Long.bitCount(poll) == 1 || poll % LONGEST_PAUSE == 0;
    }

    /** Up to Android 10 a name stays listed after its service has died, and its return must not be noticed late. */
    void handedOut(String name) {
        allowed.add(name);
    }

    void keepOnly(Collection<String> listed) {
        Set<String> names = new HashSet<>(listed);
        polls.keySet().retainAll(names);
        allowed.retainAll(names);
    }
}
