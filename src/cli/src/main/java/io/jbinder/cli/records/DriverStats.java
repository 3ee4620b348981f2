package io.jbinder.cli.records;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The driver's {@code stats} file: counts since boot for the whole driver, then for each process.
 *
 * @param unread the lines of no known form
 */
record DriverStats(Map<String, Long> commands, Map<String, Objects> objects, List<Proc> procs, List<String> unread) {
    private static final Pattern COMMAND = Pattern.compile(" *(B[CR]_\\w+): (-?\\d+)");
    private static final Pattern OBJECTS = Pattern.compile("(\\w+): active (-?\\d+) total (-?\\d+)");
    private static final Pattern KNOWN =
            Pattern.compile("$|binder stats:|proc \\d+$|context |" + COMMAND + "$|" + OBJECTS
                    + "$| +(?:(?:ready |requested )?threads|free (?:async|oneway) space|nodes|refs|buffers|pages(?: high watermark)?"
                    + "|(?:pending|outstanding) transactions):? -?\\d");

    record Objects(long active, long total) {}

    /** A figure that this kernel does not give is null. */
    record Proc(
            int pid,
            String context,
            @Nullable Long threads,
            @Nullable Long readyThreads,
            @Nullable Long maxThreads,
            @Nullable Long nodes,
            @Nullable Long refs,
            @Nullable Long buffers,
            @Nullable Long pending,
            @Nullable Long freeOnewayBytes,
            Map<String, Long> commands) {}

    static DriverStats parse(String text) {
        List<String> head = DriverState.head(text);
        Map<String, Objects> objects = new LinkedHashMap<>();
        for (String line : head) {
            Matcher m = OBJECTS.matcher(line);
            if (m.matches()) objects.put(m.group(1), new Objects(counter(m, 2), counter(m, 3)));
        }
        List<Proc> procs = new ArrayList<>();
        for (DriverState.Section section : DriverState.sections(text)) {
            List<String> lines = section.lines();
            procs.add(new Proc(
                    section.pid(),
                    section.context(),
                    figure(lines, "threads:"),
                    figure(lines, "ready threads"),
                    figure(lines, "requested threads: \\d+\\+\\d+/"),
                    figure(lines, "nodes:"),
                    figure(lines, "refs:"),
                    figure(lines, "buffers:"),
                    figure(lines, "pending transactions:"),
                    figure(lines, "free (?:async space|oneway space:)"),
                    commands(lines)));
        }
        List<String> unread =
                text.lines().filter(line -> !KNOWN.matcher(line).lookingAt()).toList();
        return new DriverStats(commands(head), objects, procs, unread);
    }

    private static Map<String, Long> commands(List<String> lines) {
        Map<String, Long> commands = new LinkedHashMap<>();
        for (String line : lines) {
            Matcher m = COMMAND.matcher(line);
            if (m.matches()) commands.put(m.group(1), counter(m, 2));
        }
        return commands;
    }

    private static @Nullable Long figure(List<String> lines, String label) {
        Pattern pattern = Pattern.compile(" +" + label + " ?(-?\\d+)");
        for (String line : lines) {
            Matcher m = pattern.matcher(line);
            if (m.lookingAt()) return counter(m, 1);
        }
        return null;
    }

    /** The driver prints its 32-bit counters signed, so a busy one turns negative. */
    private static long counter(Matcher match, int group) {
        long value = Long.parseLong(match.group(group));
        return value < 0 ? value & 0xffff_ffffL : value;
    }
}
