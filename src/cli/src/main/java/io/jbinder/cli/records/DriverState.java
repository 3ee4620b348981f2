package io.jbinder.cli.records;

import static java.lang.Integer.parseInt;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The {@code state} file of the C or the Rust driver. Kernels add fields to its lines, so each pattern takes only what
 * it needs.
 *
 * @param unread the lines of no known form
 */
public record DriverState(List<Proc> procs, List<String> unread) {
    private static final Pattern PROC = Pattern.compile("proc (\\d+)$");
    private static final Pattern THREAD = Pattern.compile(" +thread (\\d+): l (\\p{XDigit}+)");
    private static final Pattern NODE =
            Pattern.compile(" +node (-?\\d+): u(\\p{XDigit}+) c(\\p{XDigit}+)(?:.* lw (\\d+))?");
    private static final Pattern REF =
            Pattern.compile("  ref (-?\\d+): desc (\\d+) (dead )?node (-?\\d+) s (\\d+) w (\\d+)");
    // The Rust driver ends a ref without a line break.
    private static final Pattern UNENDED_REF = Pattern.compile(REF.pattern() + "(?=  |proc )");
    // The Rust driver gives one size for data and offsets, and numbers its buffers only while they are few.
    private static final Pattern BUFFER = Pattern.compile(" +buffer(?: -?\\d+)?: \\S+ size (\\d+)(?::(\\d+))?");
    // In the Rust driver, the node of a refused becomeContextManager stays until its process next reads.
    private static final Pattern UNUSED_NODE = Pattern.compile(" +node .* hs false hw false cs 0 cw 0$");
    private static final Pattern NODE_WITHOUT_REFS = Pattern.compile(" +node (-?\\d+): .* cs 1 cw 0$");
    /** Headings, and queued notices that no command shows. */
    private static final Pattern NOT_SHOWN = Pattern.compile(
            "$|binder state:|dead nodes:| +(?:\\(skipped\\) )?"
                    + "(?:node work |transaction (?:complete|error)|has (?:cleared |delivered )?(?:dead|death|frozen|freeze) )");

    private static final Pattern CALL =
            Pattern.compile(" +(outgoing|incoming|pending|pending async) transaction (-?\\d+):"
                    + " .*?from (\\d+):(\\d+) to (\\d+)(?::(\\d+))? code (\\p{XDigit}+) flags (\\p{XDigit}+)"
                    + "(?:.*? elapsed (\\d+)ms)?(?:.*? node (-?\\d+))?");
    private static final int REGISTERED_OR_ENTERED = 0x03;

    /** One open of a device. {@code context} is the device's name. */
    public record Proc(
            int pid,
            String context,
            List<Worker> threads,
            List<Node> nodes,
            List<Ref> refs,
            List<Call> calls,
            List<Long> bufferSizes) {}

    public record Worker(int tid, boolean looper) {}

    /** An object that the process serves. */
    public record Node(int id, boolean contextManager) {}

    public record Ref(int id, int handle, int node, int strong, int weak, boolean dead) {}

    /** A transaction under way. The driver names its node only in the process that receives it. */
    public record Call(
            int id,
            String state,
            int fromPid,
            int fromTid,
            int toPid,
            int toTid,
            long code,
            boolean oneway,
            @Nullable Long elapsedMillis,
            @Nullable Integer node) {}

    static DriverState parse(String text) {
        List<Proc> procs = new ArrayList<>();
        List<String> unread = new ArrayList<>();
        for (String line : head(text)) {
            // The nodes of dead processes come first.
            if (!NOT_SHOWN.matcher(line).lookingAt() && !NODE.matcher(line).lookingAt()) unread.add(line);
        }
        Map<String, Set<Integer>> managers = new HashMap<>();
        for (Section section : sections(UNENDED_REF.matcher(text).replaceAll("$0\n"))) {
            Proc proc = new Proc(
                    section.pid(),
                    section.context(),
                    new ArrayList<>(),
                    new ArrayList<>(),
                    new ArrayList<>(),
                    new ArrayList<>(),
                    new ArrayList<>());
            for (String line : section.lines()) if (!read(line, proc)) unread.add(line);
            procs.add(proc);
            findManagers(section, proc, managers.computeIfAbsent(proc.context(), _ -> new HashSet<>()));
        }
        for (Proc proc : procs) {
            Set<Integer> ids = managers.getOrDefault(proc.context(), Set.of());
            proc.nodes.replaceAll(node -> ids.contains(node.id) ? new Node(node.id, true) : node);
        }
        return new DriverState(procs, unread);
    }

    /**
     * The Rust driver shows no count of its own. But handle 0 leads to the manager, and only the manager's node has a
     * count that belongs to no reference and no buffer.
     */
    private static void findManagers(Section section, Proc proc, Set<Integer> nodes) {
        for (Ref ref : proc.refs) if (ref.handle == 0 && !ref.dead) nodes.add(ref.node);
        if (!proc.bufferSizes.isEmpty()) return;
        for (String line : section.lines()) {
            Matcher node = NODE_WITHOUT_REFS.matcher(line);
            if (node.matches() && line.contains(" hs true ")) nodes.add(number(node, 1));
        }
    }

    /** The lines before the first process. */
    static List<String> head(String text) {
        return text.lines().takeWhile(line -> !PROC.matcher(line).matches()).toList();
    }

    /** The lines about one process, in {@code state} or in {@code stats}. */
    record Section(int pid, String context, List<String> lines) {}

    static List<Section> sections(String text) {
        List<Section> sections = new ArrayList<>();
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            Matcher proc = PROC.matcher(lines.get(i));
            if (proc.matches() && i + 1 < lines.size() && lines.get(i + 1).startsWith("context ")) {
                String context = lines.get(++i).substring("context ".length());
                sections.add(new Section(parseInt(proc.group(1)), context, new ArrayList<>()));
            } else if (!sections.isEmpty()) {
                sections.getLast().lines().add(lines.get(i));
            }
        }
        return sections;
    }

    /** Returns false for a line of no known form. */
    private static boolean read(String line, Proc proc) {
        Matcher m = REF.matcher(line);
        if (m.lookingAt()) {
            proc.refs.add(
                    new Ref(number(m, 1), number(m, 2), number(m, 4), number(m, 5), number(m, 6), m.group(3) != null));
        } else if (startsWith(m, NODE)) {
            if (!UNUSED_NODE.matcher(line).matches()) proc.nodes.add(new Node(number(m, 1), isContextManager(m)));
        } else if (startsWith(m, THREAD)) {
            proc.threads.add(new Worker(number(m, 1), (hex(m, 2) & REGISTERED_OR_ENTERED) != 0));
        } else if (startsWith(m, BUFFER)) {
            proc.bufferSizes.add(Long.parseLong(m.group(1)) + (m.group(2) == null ? 0 : Long.parseLong(m.group(2))));
        } else if (startsWith(m, CALL)) {
            proc.calls.add(new Call(
                    number(m, 2),
                    m.group(1).startsWith("pending") ? "pending" : m.group(1),
                    number(m, 3),
                    number(m, 4),
                    number(m, 5),
                    m.group(6) == null ? 0 : number(m, 6),
                    hex(m, 7),
                    (hex(m, 8) & 1) != 0,
                    m.group(9) == null ? null : Long.valueOf(m.group(9)),
                    m.group(10) == null ? null : Integer.valueOf(m.group(10))));
        } else {
            return startsWith(m, NOT_SHOWN);
        }
        return true;
    }

    /**
     * The driver has no mark for this. Android's managers give their node no address, and the C driver keeps a weak count
     * of its own on any manager's node, which on other nodes lasts only the moment of their first export.
     */
    private static boolean isContextManager(Matcher node) {
        return (hex(node, 2) == 0 && hex(node, 3) == 0) || (node.group(4) != null && number(node, 4) > 0);
    }

    private static boolean startsWith(Matcher line, Pattern pattern) {
        return line.usePattern(pattern).lookingAt();
    }

    /** A transaction code as a number, or as the four letters that the system's own codes spell, such as _PNG. */
    public static String spellCode(long code) {
        if (code >>> 24 != '_') return Long.toString(code);
        return "_" + (char) (code >>> 16 & 0xff) + (char) (code >>> 8 & 0xff) + (char) (code & 0xff);
    }

    static int number(Matcher match, int group) {
        return (int) Long.parseLong(match.group(group));
    }

    private static long hex(Matcher match, int group) {
        return Long.parseUnsignedLong(match.group(group), 16);
    }
}
