package io.jbinder.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Turns the figures that scripts/bench leaves in a folder into Markdown tables, and draws the chart there. */
public final class Report {
    private static final Map<String, String> SIDES = new LinkedHashMap<>();
    private static final List<String> SIZES = List.of("4", "4096", "65536");
    private static final List<String> SIZE_NAMES = List.of("4 B", "4 KiB", "64 KiB");

    static {
        SIDES.put("floor", "bare ioctls in C");
        SIDES.put("jbinder", "jbinder");
        SIDES.put("libbinder", "Android 14 libbinder");
        SIDES.put("socket", "JDK Unix socket");
        SIDES.put("grpc", "gRPC-Java, Unix socket");
    }

    private final Map<String, Double> figures = new LinkedHashMap<>();

    private Report(Path file) throws IOException {
        for (String line : Files.readAllLines(file)) {
            int last = line.lastIndexOf(' ');
            figures.merge(line.substring(0, last), Double.valueOf(line.substring(last + 1)), Math::min);
        }
    }

    public static void main(String[] args) throws IOException {
        Path folder = Path.of(args[0]);
        Report report = new Report(folder.resolve("figures"));
        report.printTransports();
        report.printTargets();
        report.printOthers();
        report.printAgainstRelease();
        Map<String, Double> bars = new LinkedHashMap<>();
        SIDES.forEach((side, name) -> bars.put(name, report.get(side + " call:4")));
        bars.values().removeIf(value -> value.isNaN());
        if (!bars.isEmpty()) Files.writeString(folder.resolve("calls.svg"), Chart.draw(bars, "jbinder"));
    }

    /** NaN for a part that was not run, which also leaves out the rows that need it. */
    private double get(String key) {
        return figures.getOrDefault(key, Double.NaN);
    }

    private void printTransports() {
        String clock = figures.containsKey("clock emulated") ? "µs, emulated" : "µs";
        row("Two-way call", "4 B, instructions", "4 KiB", "64 KiB", "4 B median, " + clock, "4 B p99, " + clock);
        row("---", "---:", "---:", "---:", "---:", "---:");
        SIDES.forEach((side, name) -> row(
                name,
                number(get(side + " call:4")),
                number(get(side + " call:4096")),
                number(get(side + " call:65536")),
                number(get(side + " latency:4-median") / 1000),
                number(get(side + " latency:4-p99") / 1000)));
    }

    private void printTargets() {
        System.out.println();
        row("Measure", "jbinder", "Against", "Ratio", "Target", "Holds");
        row("---", "---:", "---:", "---:", "---:", "---");
        for (int i = 0; i < SIZES.size(); i++) {
            againstLibbinder("two-way, " + SIZE_NAMES.get(i), "call:" + SIZES.get(i), 0.85);
        }
        target("two-way, 4 B, against bare ioctls", get("jbinder call:4"), get("floor call:4"), 1.25);
        target("hwbinder, 4 B, against libgbinder", get("hidl call:4"), get("gbinder call:4"), 0.85);
        target("hwbinder, a string, against libgbinder", get("hidl string:16"), get("gbinder string:16"), 0.85);
        againstLibbinder("one-way stream", "oneway", 1);
        againstLibbinder("with a fresh binder", "binder", 1);
        againstLibbinder("with a descriptor", "descriptor", 1);
        for (int i = 0; i < SIZES.size(); i++) {
            target(
                    "generated stubs, " + SIZE_NAMES.get(i) + ", against hand-written calls",
                    get("jbinder generated:" + SIZES.get(i)),
                    get("jbinder call:" + SIZES.get(i)),
                    1.03);
        }
        for (String names : List.of("100", "10000")) {
            target(
                    "lookup among " + names + " names, against Android 14's manager",
                    get("our-manager lookup:" + names),
                    get("android-manager lookup:" + names),
                    1);
        }
        target("lookup, 10000 names against 100", get("our-manager lookup:10000"), get("our-manager lookup:100"), 1.1);
        for (String threads : List.of("8", "64")) growth("threads", threads);
        for (String proxies : List.of("1000", "10000")) growth("proxies", proxies);
        for (String kind : List.of("ints", "strings", "arrays", "parcelables")) {
            target("Parcel " + kind + ", ns, against C++", get("java-parcel " + kind), get("cpp-parcel " + kind), 1);
        }
        target(
                "`jbinder list`, millions, against a JVM that prints",
                get("list start") / 1e6,
                get("hello start") / 1e6,
                3);
        for (String side : List.of("client", "server")) {
            limit("garbage per call, " + side + ", bytes", get("jbinder heap-" + side), 256);
            limit("native allocations per call, " + side, get("jbinder native-" + side), 0);
        }
        limit("idle manager, resident MiB", get("idle resident") / 1024, 64);
        limit("idle manager, CPU ticks in 20 s", get("idle ticks"), 0);
    }

    private void printOthers() {
        System.out.println();
        row("Also measured", "jbinder", "Against");
        row("---", "---:", "---:");
        for (String scale :
                List.of("threads:1", "threads:8", "threads:64", "proxies:1", "proxies:1000", "proxies:10000")) {
            also(scale.replace(":", ": ") + ", against libbinder", get("jbinder " + scale), get("libbinder " + scale));
        }
        for (int i = 1; i < SIZES.size(); i++) {
            String scenario = " call:" + SIZES.get(i);
            also(
                    "two-way, " + SIZE_NAMES.get(i) + ", with 16-byte copies, against libbinder",
                    get("jbinder-sse2" + scenario),
                    get("libbinder" + scenario));
        }
        also(
                "allocating the arrays alone, ns, against all of C++",
                get("java-parcel allocation"),
                get("cpp-parcel arrays"));
        also("idle manager, wake-ups by the JVM's timers in 20 s", get("idle wakeups"), Double.NaN);
        also("call from a virtual thread", get("jbinder virtual"), Double.NaN);
        also("each of the first 1,000 calls, both JVMs cold", get("jbinder first:1000"), Double.NaN);
        also("`jbinder list` by the clock, ms", get("clock-list start") / 1e6, get("clock-hello start") / 1e6);
    }

    private void printAgainstRelease() {
        List<String> released = figures.keySet().stream()
                .filter(key -> key.startsWith("released "))
                .toList();
        if (released.isEmpty()) return;
        System.out.println();
        row("Against the last release", "Now", "Then", "Ratio", "Target", "Holds");
        row("---", "---:", "---:", "---:", "---:", "---");
        for (String key : released) {
            String scenario = key.substring(key.indexOf(' ') + 1);
            target(scenario, get("current " + scenario), get(key), 1.01);
        }
    }

    private void againstLibbinder(String name, String scenario, double most) {
        target(name + ", against libbinder", get("jbinder " + scenario), get("libbinder " + scenario), most);
    }

    /** Compares what each side adds, since the kernel's growth would be a larger share of the cheaper call. */
    private void growth(String kind, String count) {
        double base = get("jbinder " + kind + ":1");
        double theirGrowth = get("libbinder " + kind + ":" + count) - get("libbinder " + kind + ":1");
        target(
                count + " " + kind + ", against 1 plus what libbinder adds",
                get("jbinder " + kind + ":" + count),
                base + theirGrowth,
                1);
    }

    private static void target(String name, double ours, double theirs, double most) {
        double ratio = ours / theirs;
        if (Double.isNaN(ratio)) return;
        String shown = String.format(Locale.ROOT, "%.3f", ratio);
        row(name, number(ours), number(theirs), shown, decimal(most), ratio <= most ? "yes" : "**no**");
    }

    private static void limit(String name, double ours, double most) {
        if (!Double.isNaN(ours)) row(name, number(ours), "", "", number(most), ours <= most ? "yes" : "**no**");
    }

    private static void also(String name, double ours, double theirs) {
        if (!Double.isNaN(ours)) row(name, number(ours), number(theirs));
    }

    static String number(double value) {
        if (Double.isNaN(value)) return "";
        return value > 0 && value < 1 ? decimal(value) : String.format(Locale.ROOT, "%,.0f", value);
    }

    private static String decimal(double value) {
        return String.format(Locale.ROOT, "%.2f", value);
    }

    private static void row(String... cells) {
        System.out.println("| " + String.join(" | ", cells) + " |");
    }
}
