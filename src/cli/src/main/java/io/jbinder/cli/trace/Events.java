package io.jbinder.cli.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Turns the text of {@code trace_pipe} into events, in the order in which they happened. */
final class Events {
    // A line starts with its thread's name, which may hold anything, line breaks too. But it has 15 bytes at most, and
    // neither pattern fits in so few.
    private static final Pattern HEAD =
            Pattern.compile("-(\\d{1,9}) +\\( *(?:(\\d{1,9})|-+)\\) \\[\\d+] +(\\d{1,12})\\.(\\d{6}): (\\w+): ");
    private static final Pattern LOST = Pattern.compile("CPU:\\d+ \\[LOST (\\d{1,18}) EVENTS]");
    private static final Map<String, Event.Kind> KINDS =
            Arrays.stream(Event.Kind.values()).collect(Collectors.toMap(kind -> kind.tracepoint, kind -> kind));

    private static final int MOST_UNREAD = 1000;

    /** The first of the driver's lines that have no known form. */
    final List<String> unread = new ArrayList<>();

    private final Consumer<Event> events;
    private final LongConsumer losses;
    private final Matcher head = HEAD.matcher("");
    private final List<Event> held = new ArrayList<>();

    Events(Consumer<Event> events, LongConsumer losses) {
        this.events = events;
        this.losses = losses;
    }

    /** Takes the whole lines out of a buffer that is being filled, and leaves the rest at its start. */
    void take(ByteBuffer text) {
        int start = 0;
        for (int i = 0; i < text.position(); i++) {
            if (text.get(i) != '\n') continue;
            line(new String(text.array(), text.arrayOffset() + start, i - start, UTF_8));
            start = i + 1;
        }
        text.flip().position(start).compact();
    }

    void line(String line) {
        if (head.reset(line).find()) {
            Event.Kind kind = KINDS.get(head.group(5));
            if (kind == null) return;
            order(new Event(
                    Long.parseLong(head.group(3)) * 1_000_000 + Long.parseLong(head.group(4)),
                    head.group(2) == null ? 0 : Integer.parseInt(head.group(2)),
                    Integer.parseInt(head.group(1)),
                    line.substring(0, head.start()).strip(),
                    kind,
                    line.substring(head.end())));
            return;
        }
        Matcher lost = LOST.matcher(line);
        if (lost.matches()) {
            releaseBefore(Long.MAX_VALUE);
            losses.accept(Long.parseLong(lost.group(1)));
        } else if (line.contains(": binder_") && unread.size() < MOST_UNREAD) {
            unread.add(line);
        }
    }

    /**
     * For each line the kernel looks at one CPU after another, and prints the oldest event that it finds. So it can
     * miss a cause on the first CPU and find its effect on the second. Its next look finds the cause, which makes an
     * event safe to pass on once a later one has been printed.
     */
    private void order(Event event) {
        releaseBefore(event.micros());
        int place = 0;
        while (place < held.size() && held.get(place).micros() == event.micros()) place++;
        held.add(place, event);
    }

    private void releaseBefore(long micros) {
        while (!held.isEmpty() && held.getFirst().micros() < micros) events.accept(held.removeFirst());
    }
}
