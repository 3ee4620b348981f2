package io.jbinder.cli.records;

import io.jbinder.cli.host.Host;
import io.jbinder.cli.host.Kernel;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Short names for the pids in the driver's files. A JVM is named after what it runs. */
public final class ProcessNames {
    private static final Set<String> JAVA_OPTIONS_WITH_VALUE = Set.of(
            "-cp",
            "-classpath",
            "--class-path",
            "-p",
            "--module-path",
            "--upgrade-module-path",
            "--add-modules",
            "--add-opens",
            "--add-exports",
            "--add-reads",
            "--patch-module",
            "--enable-native-access",
            "--source");
    private static final int LONGEST = 64;

    private final Host host;
    private final boolean visible;
    private final Map<Integer, Optional<String>> known = new HashMap<>();

    public ProcessNames(Host host) {
        this(host, host.sharesPidsWithDriver());
    }

    private ProcessNames(Host host, boolean visible) {
        this.host = host;
        this.visible = visible;
    }

    /**
     * For the pid that heads a process in {@code state} and {@code stats}. The Rust driver counts that one in the
     * reader's pid namespace, and gives 0 for a process outside it.
     */
    static ProcessNames ofRecords(Host host) {
        return new ProcessNames(host, host.sharesPidsWithDriver() || new Kernel(host).hasRustDriver());
    }

    boolean areKnown() {
        return visible;
    }

    static @Nullable Integer pidOrNull(int pid) {
        return pid == 0 ? null : pid;
    }

    /** Null for a process that has ended, and for all of them where /proc counts pids differently. */
    public @Nullable String of(int pid) {
        if (!visible) return null;
        return known.computeIfAbsent(pid, _ -> Optional.ofNullable(read(pid))).orElse(null);
    }

    /** "name[pid]", or "[pid]" alone. */
    public String label(int pid) {
        return label(of(pid), pid);
    }

    public String label(@Nullable String name, int pid) {
        return (name == null ? "" : name) + "[" + number(pid) + "]";
    }

    /** The pid, with a mark where it is not one of our own namespace. */
    String number(int pid) {
        if (pid == 0) return "?";
        return visible ? Integer.toString(pid) : pid + "@host";
    }

    /** For a process that has ended. */
    public void forget(int pid) {
        known.remove(pid);
    }

    public void forgetAll() {
        known.clear();
    }

    private @Nullable String read(int pid) {
        if (!host.sharesPidsWithDriver() && !host.hasOwnProc()) return null;
        List<String> words = host.commandLine(pid);
        String name = words.isEmpty() ? host.read("/proc/" + pid + "/comm").strip() : after('/', words.getFirst());
        if (name.equals("java")) name = javaProgram(words);
        if (name.length() > LONGEST) name = name.substring(0, LONGEST) + "...";
        return name.isEmpty() ? null : name;
    }

    private static String javaProgram(List<String> words) {
        for (int i = 1; i < words.size(); i++) {
            String word = words.get(i);
            if (JAVA_OPTIONS_WITH_VALUE.contains(word)) {
                i++;
            } else if (!word.startsWith("-") && !word.startsWith("@")) {
                String program = after('/', word);
                if (program.equals("io.jbinder.cli.Main")) {
                    return i + 1 < words.size() ? "jbinder " + words.get(i + 1) : "jbinder";
                }
                return program.endsWith(".jar") || program.endsWith(".java") ? program : after('.', program);
            }
        }
        return "java";
    }

    private static String after(char separator, String text) {
        return text.substring(text.lastIndexOf(separator) + 1);
    }
}
