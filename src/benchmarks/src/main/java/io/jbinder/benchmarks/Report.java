package io.jbinder.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the figures that scripts/bench leaves in a folder into Markdown tables, and draws the chart there. */
public final class Report {
    private static final Map<String, String> SIDES = new LinkedHashMap<>();
    private static final Map<String, String> SIZES = new LinkedHashMap<>();

    static {
        SIDES.put("floor", "bare ioctls in C");
        SIDES.put("jbinder", "jbinder");
        SIDES.put("libbinder", "Android 14 libbinder");
        SIDES.put("socket", "JDK Unix socket");
        SIDES.put("grpc", "gRPC-Java, Unix socket");
        SIZES.put("4", "4 B");
        SIZES.put("4096", "4 KiB");
        SIZES.put("65536", "64 KiB");
        SIZES.put("524288", "512 KiB");
    }

    private final Map<String, Double> figures = new LinkedHashMap<>();
    /** The title of a table that has no row yet. */
    private @Nullable String pending;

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
        report.printCalls();
        report.printViews();
        report.printStartUp();
        report.printHost();
        report.printSingleFigures();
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
        if (SIDES.keySet().stream().noneMatch(side -> figures.containsKey(side + " call:4"))) return;
        row(Stream.concat(Stream.of("Two-way call"), SIZES.values().stream()).toArray(String[]::new));
        row("---", "---:", "---:", "---:", "---:");
        SIDES.forEach((side, name) -> row(Stream.concat(
                        Stream.of(name), SIZES.keySet().stream().map(size -> number(get(side + " call:" + size))))
                .toArray(String[]::new)));
    }

    private void printCalls() {
        pending = "Against libbinder";
        SIZES.forEach((size, name) -> againstLibbinder("two-way, " + name, "call:" + size));
        for (String size : List.of("4", "4096")) {
            compare(
                    "two-way, " + SIZES.get(size) + ", right after a new JVM's first 32,000 calls",
                    "jbinder early:" + size,
                    "libbinder call:" + size);
        }
        againstLibbinder("one-way stream", "oneway");
        againstLibbinder("with a fresh binder", "binder");
        againstLibbinder("with a descriptor", "descriptor");
        for (String count : List.of("8", "64")) againstLibbinder("from " + count + " threads", "threads:" + count);
        againstLibbinder("to 10,000 proxies in turn", "proxies:10000");
        compare("lookup among 100 names, by each manager", "our-manager lookup:100", "android-manager lookup:100");
        compare("lookup among 10,000 names", "our-manager lookup:10000", "android-manager lookup:10000");

        pending = "Other calls";
        compare("4 B, against bare ioctls", "jbinder call:4", "floor call:4");
        compare("4 B through generated code, against plain parcels", "jbinder generated:4", "jbinder call:4");
        compare("4 B from a virtual thread, against a platform thread", "jbinder virtual", "jbinder call:4");
        compare("hwbinder, 4 B, against libgbinder", "hidl call:4", "gbinder call:4");
        compare("hwbinder, a string, against libgbinder", "hidl string:16", "gbinder string:16");
    }

    private void printViews() {
        pending = "Views";
        for (String size : List.of("65536", "524288")) {
            for (String kind : List.of("view", "resend")) {
                String name = SIZES.get(size) + (kind.equals("view") ? ", new parcel" : ", same parcel");
                String ours = "jbinder " + kind + ":" + size;
                compare(name + ", against bare ioctls", ours, "floor call:" + size);
                compare(name + ", against libbinder in place", ours, "libbinder view:" + size);
            }
        }
    }

    private void printStartUp() {
        pending = "Start-up";
        compare(
                "each of the first 1,000 calls with an AOT cache, against none",
                "aot first:1000",
                "jbinder first:1000");
        pending = "CPU time in µs, against a JVM that prints";
        compare("`ping`", "start ping", "start hello");
        compare("`call --aidl`", "start call", "start hello");
        compare("`call --framework`", "start framework", "start hello");
        compare("`call --android-root`, 300 methods", "start root:1:10", "start hello");
        compare("`call --android-root`, 300,000 methods", "start root:5:2000", "start hello");
        compare("`aidl`, one file", "start aidl", "start hello");
    }

    private void printHost() {
        pending = "In real time";
        for (String kind : List.of("ints", "strings", "arrays", "reused", "parcelables")) {
            String name = kind.equals("reused") ? "arrays into a reused array" : kind;
            compare("Parcel " + name + ", ns, against C++", "java-parcel " + kind, "cpp-parcel " + kind);
        }
        for (String kind : List.of("bundle", "map", "unions")) {
            for (String pairs : List.of("10", "10000")) {
                compare(
                        kind + " of " + pairs + " pairs, ns, against writing them by hand",
                        "values " + kind + ":" + pairs,
                        "values byHand:" + pairs);
            }
        }
        for (String kind : List.of("request", "ints")) {
            compare(
                    "android.os.Parcel " + kind + ", ns, against ours",
                    "android-parcel theirs:" + kind,
                    "android-parcel ours:" + kind);
        }
        compare("6,000 AIDL files, ms, against 600", "aidl millis:6000", "aidl millis:600");
        compare("the same, peak KiB", "aidl peak:6000", "aidl peak:600");
        compare("6,000 AIDL files, ms, against the last release", "aidl millis:6000", "old-aidl millis:6000");
        compare("the same, peak KiB", "aidl peak:6000", "old-aidl peak:6000");
        for (String tool : List.of("Maven", "Gradle")) {
            for (String files : List.of("2", "600")) {
                for (String state : List.of("changed", "unchanged")) {
                    compare(
                            tool + ", " + files + " AIDL files, " + state + ", ms, against none",
                            tool + " " + state + ":" + files,
                            tool + " " + state + ":0");
                }
            }
        }
        compare("an AIDL expression of 1 MB, ms, against 100 kB", "aidl millis:1000000", "aidl millis:100000");
        compare("the same, peak KiB", "aidl peak:1000000", "aidl peak:100000");
        String clock = figures.containsKey("clock emulated") ? ", emulated ns, against " : ", ns, against ";
        SIDES.forEach((side, name) -> {
            if (side.equals("jbinder")) return;
            for (String kind : List.of("median", "p99")) {
                compare("4 B, " + kind + clock + name, "jbinder latency:4-" + kind, side + " latency:4-" + kind);
            }
        });
    }

    private void printSingleFigures() {
        if (!figures.containsKey("idle resident")) return;
        System.out.println();
        row("Memory", "jbinder");
        row("---", "---:");
        for (String side : List.of("client", "server")) {
            row("garbage per call, " + side + ", bytes", number(get("jbinder heap-" + side)));
            row("native allocations per call, " + side, number(get("jbinder native-" + side)));
        }
        row("idle manager, resident MiB", number(get("idle resident") / 1024));
        row("idle manager, CPU ticks in 20 s", number(get("idle ticks")));
        row("idle manager, wake-ups by the JVM's timers in 20 s", number(get("idle wakeups")));
    }

    private void printAgainstRelease() {
        pending = "Against the last release";
        for (String key : figures.keySet()) {
            String scenario = key.substring(key.indexOf(' ') + 1);
            if (key.startsWith("released ")) compare(scenario, "jbinder " + scenario, key);
        }
    }

    private void againstLibbinder(String name, String scenario) {
        compare(name, "jbinder " + scenario, "libbinder " + scenario);
    }

    private void compare(String name, String ours, String theirs) {
        double ratio = get(ours) / get(theirs);
        if (Double.isNaN(ratio)) return;
        if (pending != null) {
            System.out.println();
            row(pending, "jbinder", "Against", "Ratio");
            row("---", "---:", "---:", "---:");
            pending = null;
        }
        row(name, number(get(ours)), number(get(theirs)), String.format(Locale.ROOT, "%.3f", ratio));
    }

    static String number(double value) {
        if (Double.isNaN(value)) return "";
        return String.format(Locale.ROOT, value > 0 && value < 1 ? "%.2f" : "%,.0f", value);
    }

    private static void row(String... cells) {
        System.out.println("| " + String.join(" | ", cells) + " |");
    }
}
