package io.jbinder.system.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;

/** What the driver holds for one open of a device, as the lines that it prints about it. */
public record Books(int pid, String device, List<String> lines, int deathLinks) {
    /** The Rust driver ends a reference without a line break. */
    private static final Pattern UNENDED = Pattern.compile("( s \\d+ w \\d+)(?=  |proc )");

    private static final int LOOPER_REGISTERED_OR_ENTERED = 0x03;
    private static final int LOOPER_WAITING = 0x10;

    static List<Books> read(Path state, Collection<Path> devices) {
        List<Books> all = sections(state, devices);
        List<Books> stats = Lab.isOnRustDriver() ? sections(state.resolveSibling("stats"), devices) : null;
        // Both files have one order, but a device may be opened or closed between the two readings.
        if (stats != null && !opens(stats).equals(opens(all))) return read(state, devices);
        for (int i = 0; i < all.size(); i++) {
            Books books = all.get(i);
            int links = stats == null ? books.linksInState() : stats.get(i).linksInStats();
            all.set(i, new Books(books.pid, books.device, books.lines, links));
        }
        return all;
    }

    private static List<String> opens(List<Books> all) {
        return all.stream().map(books -> books.pid + " " + books.device).toList();
    }

    private int linksInState() {
        return (int) references().stream()
                .filter(line -> !line.endsWith(" d 0000000000000000"))
                .count();
    }

    /** The Rust driver's state shows no links, but its stats count the commands that make and clear them. */
    private int linksInStats() {
        return count("BC_REQUEST_DEATH_NOTIFICATION: ") - count("BC_CLEAR_DEATH_NOTIFICATION: ");
    }

    private int count(String label) {
        return starting(label).stream()
                .mapToInt(line -> Integer.parseInt(line.substring(label.length())))
                .sum();
    }

    private static List<Books> sections(Path file, Collection<Path> devices) {
        List<String> names =
                devices.stream().map(device -> device.getFileName().toString()).toList();
        List<Books> found = new ArrayList<>();
        int pid = 0;
        List<String> lines = new ArrayList<>();
        for (String line : UNENDED.matcher(text(file)).replaceAll("$1\n").split("\n", 0)) {
            if (line.startsWith("proc ")) {
                pid = Integer.parseInt(line.substring(5));
                lines = new ArrayList<>();
            } else if (line.startsWith("context ")) {
                if (names.contains(line.substring(8))) found.add(new Books(pid, line.substring(8), lines, 0));
            } else {
                lines.add(line.strip());
            }
        }
        return found;
    }

    static String text(Path file) {
        try (InputStream in = new FileInputStream(file.toFile())) {
            return new String(in.readAllBytes(), ISO_8859_1);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** Own objects that others hold, and the context manager's. */
    public List<String> nodes() {
        return starting("node ").stream()
                .filter(line -> !line.startsWith("node work"))
                // The Rust driver removes the node of a refused manager only when its process next reads.
                .filter(line -> !line.endsWith(" hs false hw false cs 0 cw 0"))
                .toList();
    }

    public List<String> references() {
        return starting("ref ");
    }

    /** On the Rust driver, any reference may be the one that has a link. */
    boolean mayBeLinked(String reference) {
        return deathLinks > 0 && !reference.endsWith(" d 0000000000000000");
    }

    /** Those still queued included. */
    public List<String> buffers() {
        return starting("buffer");
    }

    /** Those that the process has read, and has yet to free. */
    public int deliveredBuffers() {
        return (int) buffers().stream()
                .filter(line -> line.endsWith(" delivered") || line.endsWith(" allocated"))
                .count();
    }

    public List<Integer> threads() {
        return threadsIn(_ -> true);
    }

    /** Those that are in a read. */
    public List<Integer> readingThreads() {
        return threadsIn(state -> (state & LOOPER_WAITING) != 0);
    }

    public int loopers() {
        return threadsIn(state -> (state & LOOPER_REGISTERED_OR_ENTERED) != 0).size();
    }

    /** A line starts as in "thread 71: l 12", with the state in hex. */
    private List<Integer> threadsIn(IntPredicate state) {
        return starting("thread ").stream()
                .map(line -> line.split(":? ", 5))
                .filter(words -> state.test(Integer.parseInt(words[3], 16)))
                .map(words -> Integer.valueOf(words[1]))
                .toList();
    }

    private List<String> starting(String word) {
        return lines.stream().filter(line -> line.startsWith(word)).toList();
    }

    @Override
    public String toString() {
        List<String> first = lines.subList(0, Math.min(40, lines.size()));
        return "pid " + pid + " on " + device + "\n    " + String.join("\n    ", first);
    }
}
