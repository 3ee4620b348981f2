package io.jbinder.cli.host;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/** What /proc, /sys and /etc say about a machine. A file that cannot be read counts as empty. */
public record Host(Path root) {
    public static final Host THIS = new Host(Path.of("/"));

    private static final int LARGEST_FILE = 16 << 20;

    public Path path(String absolute) {
        return root.resolve(absolute.substring(1));
    }

    public boolean has(String absolute) {
        return Files.exists(path(absolute));
    }

    public String read(String absolute) {
        try (InputStream file = Files.newInputStream(path(absolute));
                InputStream in = absolute.endsWith(".gz") ? new GZIPInputStream(file) : file) {
            return new String(in.readNBytes(LARGEST_FILE), UTF_8);
        } catch (IOException e) {
            return "";
        }
    }

    /** The names in a folder, sorted. */
    public List<String> list(String absolute) {
        try (Stream<Path> entries = Files.list(path(absolute))) {
            return entries.map(entry -> String.valueOf(entry.getFileName()))
                    .sorted()
                    .toList();
        } catch (IOException | UncheckedIOException e) {
            return List.of();
        }
    }

    /** The value of {@code KEY=value} in a file such as os-release, without its quotes. */
    static @Nullable String setting(String text, String key) {
        Matcher line = Pattern.compile(
                        "(?m)^\\uFEFF?[ \t]*" + Pattern.quote(key) + "[ \t]*=[ \t]*[\"']?(.*?)[\"']?[ \t]*$")
                .matcher(text);
        return line.find() ? line.group(1) : null;
    }

    /** Where file systems of a type are mounted. */
    public List<String> mounts(String type) {
        List<String> points = new ArrayList<>();
        for (String line : read("/proc/self/mounts").lines().toList()) {
            String[] fields = line.split(" ", -1);
            if (fields.length < 3 || !fields[2].equals(type)) continue;
            String point = unescape(fields[1]);
            if (!points.contains(point)) points.add(point);
        }
        return points;
    }

    /** The name that a file has in its own file system. It differs where one was mounted over another. */
    public String originalName(Path file) {
        String original = file.toString();
        for (String line : read("/proc/self/mountinfo").lines().toList()) {
            String[] fields = line.split(" ", -1);
            if (fields.length > 4 && unescape(fields[4]).equals(file.toString())) original = unescape(fields[3]);
        }
        original = original.replaceFirst("//deleted$", "");
        return original.substring(original.lastIndexOf('/') + 1);
    }

    private static String unescape(String field) {
        if (field.indexOf('\\') < 0) return field;
        return Pattern.compile("\\\\([0-7]{3})")
                .matcher(field)
                .replaceAll(m -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(m.group(1), 8))));
    }

    public boolean hasBinderFs() {
        return knowsFileSystem("binder");
    }

    public boolean knowsFileSystem(String type) {
        return read("/proc/filesystems").lines().anyMatch(line -> line.endsWith("\t" + type));
    }

    public boolean isContainer() {
        return has("/.dockerenv") || has("/run/.containerenv") || has("/run/systemd/container");
    }

    /** The driver's files count pids as the first pid namespace does, whose inode number is fixed. */
    public boolean sharesPidsWithDriver() {
        try {
            return Files.readSymbolicLink(path("/proc/self/ns/pid")).toString().equals("pid:[4026531836]");
        } catch (IOException e) {
            // Either the kernel has no pid namespaces, or this /proc is of one that we are not in.
            return has("/proc/self/status");
        }
    }

    /** Whether /proc is that of our own pid namespace, and not of one around it. */
    public boolean hasOwnProc() {
        return read("/proc/self/status").lines().anyMatch(line -> line.matches("NSpid:\\s+\\d+"));
    }

    /** Our pid as the driver counts it, or 0 where that cannot be known. */
    public int ownPidInDriver() {
        return sharesPidsWithDriver() ? (int) ProcessHandle.current().pid() : 0;
    }

    public List<String> commandLine(int pid) {
        String words = read("/proc/" + pid + "/cmdline");
        return words.isEmpty() ? List.of() : List.of(words.split("\0", 0));
    }
}
