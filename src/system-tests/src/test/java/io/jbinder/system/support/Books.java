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

/** What the driver holds for one open of a device, as the lines that it prints about it. */
public record Books(int pid, String device, List<String> lines) {
    private static final int LOOPER_REGISTERED_OR_ENTERED = 0x03;
    private static final int LOOPER_WAITING = 0x10;

    static List<Books> read(Path state, Collection<Path> devices) {
        List<String> names =
                devices.stream().map(device -> device.getFileName().toString()).toList();
        List<Books> found = new ArrayList<>();
        int pid = 0;
        List<String> lines = new ArrayList<>();
        for (String line : text(state).split("\n", 0)) {
            if (line.startsWith("proc ")) {
                pid = Integer.parseInt(line.substring(5));
                lines = new ArrayList<>();
            } else if (line.startsWith("context ")) {
                if (names.contains(line.substring(8))) found.add(new Books(pid, line.substring(8), lines));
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
                .toList();
    }

    public List<String> references() {
        return starting("ref ");
    }

    public List<String> deathLinks() {
        return references().stream().filter(Books::isLinked).toList();
    }

    static boolean isLinked(String reference) {
        return !reference.endsWith(" d 0000000000000000");
    }

    /** Those still queued included. */
    public List<String> buffers() {
        return starting("buffer ");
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
