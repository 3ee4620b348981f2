package io.jbinder.servicemanager;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SequencedMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * The log of refusals. It is rate-limited for each uid, so that nobody can fill the disk or bury another uid's lines. A client
 * that polls is refused the same thing again and again, so a line is not repeated for a while.
 */
final class Log {
    static final int LINES_PER_UID = 100;
    static final long WINDOW_SECONDS = 10;
    static final long REPEAT_SECONDS = 600;

    private static final int MOST_REMEMBERED = 4096;

    private final Consumer<String> sink;
    private final LongSupplier nanoClock;
    private final Map<Integer, Integer> lines = new HashMap<>();
    private final SequencedMap<String, Long> loggedAt = new LinkedHashMap<>();
    private long windowStart;

    Log(Consumer<String> sink, LongSupplier nanoClock) {
        this.sink = sink;
        this.nanoClock = nanoClock;
        windowStart = nanoClock.getAsLong();
    }

    /** Logs a refusal and returns the same words for the caller. */
    String refused(String action, int uid, String name, String rule) {
        String who = "uid " + Integer.toUnsignedString(uid);
        String text = "refused: " + who + " may not " + action + " " + Names.quote(name) + ": " + rule;
        long now = nanoClock.getAsLong();
        Long last = loggedAt.get(text);
        if (last != null && now - last < REPEAT_SECONDS * 1_000_000_000) {
            return text;
        }
        if (now - windowStart >= WINDOW_SECONDS * 1_000_000_000) {
            windowStart = now;
            lines.clear();
        }
        int count = lines.merge(uid, 1, Integer::sum);
        if (count <= LINES_PER_UID) {
            sink.accept(text);
            loggedAt.putLast(text, now);
            if (loggedAt.size() > MOST_REMEMBERED) {
                loggedAt.pollFirstEntry();
            }
        } else if (count == LINES_PER_UID + 1) {
            sink.accept("further refusals of " + who + " are not logged for up to " + WINDOW_SECONDS + " s");
        }
        return text;
    }

    /** Whoever has just changed the policy wants to see what it refuses. */
    void allowRepeats() {
        loggedAt.clear();
    }
}
