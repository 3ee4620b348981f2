package io.jbinder.benchmarks.sockets;

import io.jbinder.benchmarks.sockets.Pair.Figures;
import io.jbinder.benchmarks.sockets.Pair.Load;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/**
 * Runs all sides in turns and prints the tables. Arguments: the folder of the native sides, a folder for socket files,
 * and, to compare with it, the core jar of the last release. Every process inherits this one's CPU.
 */
public final class SocketBench {
    private static final int ROUNDS = 11;
    private static final int ROUND_MILLIS = 120;
    /** Long enough that the first call of each client is well under one in a hundred. */
    private static final int CROWD_MILLIS = 600;
    /** gRPC, which has the most code to compile, stops gaining after about half as many. */
    private static final int WARM_UP_CALLS = 400_000;

    private static final Load SMALL = new Load(4, 1, false);
    private static final Load CROWD = new Load(4, 64, false);

    private final List<Series> all = new ArrayList<>();
    private final Map<Pair, Integer> warmUps = new LinkedHashMap<>();
    private final List<Runnable> timeRows = new ArrayList<>();
    private final List<Runnable> rateRows = new ArrayList<>();
    private final List<Runnable> releaseRows = new ArrayList<>();
    private double cpuShare;

    /** The rounds of one side under one load. */
    private record Series(Pair pair, Load load, List<Figures> rounds) {
        double micros() {
            return median(Figures::perCall) / 1000;
        }

        double p99Micros() {
            return median(Figures::p99) / 1000;
        }

        private double median(ToDoubleFunction<Figures> figure) {
            return rounds.stream().mapToDouble(figure).sorted().toArray()[rounds.size() / 2];
        }
    }

    private SocketBench() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly)));
        SocketBench bench = new SocketBench();
        Optional<String> release = Arrays.stream(args).skip(2).findFirst();
        bench.plan("Unix", Path.of(args[0]), release, side -> "unix:" + Path.of(args[1], side));
        bench.plan("TCP", Path.of(args[0]), release, _ -> "tcp:0");
        bench.measure();
        bench.print();
    }

    private void plan(String socket, Path natives, Optional<String> release, UnaryOperator<String> address)
            throws IOException {
        Pair floor = new Pair(List.of(natives.resolve("floor").toString(), "one"), address.apply("floor"));
        Pair crowdFloor = new Pair(List.of(natives.resolve("floor").toString(), "many"), address.apply("crowd"));
        Pair libbinder = new Pair(List.of(natives.resolve("libbinder").toString()), address.apply("libbinder"));
        Pair jbinder = new Pair(java("", BinderSide.class), address.apply("jbinder"));
        Pair grpc = new Pair(java("", GrpcSide.class), address.apply("grpc"));

        Series bare = add(floor, SMALL);
        Series theirs = add(libbinder, SMALL);
        Series ours = add(jbinder, SMALL);
        Series virtual = add(jbinder, new Load(4, 1, true));
        timeRow(socket + ", 4 B", bare, theirs, ours, 0.80, 1.3);
        timeRow(socket + ", 4 B, virtual thread", bare, theirs, virtual, 1.0, 0);
        for (int kib : List.of(4, 64)) {
            Load load = new Load(kib * 1024, 1, false);
            timeRow(
                    socket + ", " + kib + " KiB",
                    add(floor, load),
                    add(libbinder, load),
                    add(jbinder, load),
                    kib == 4 ? 0.80 : 0.90,
                    kib == 4 ? 1.3 : 0);
        }
        rateRow(socket + ", 1 client", bare, add(grpc, SMALL), ours);
        rateRow(socket + ", 64 clients", add(crowdFloor, CROWD), add(grpc, CROWD), add(jbinder, CROWD));

        warmUps.put(floor, 0);
        warmUps.put(crowdFloor, 0);
        warmUps.put(libbinder, 0);
        warmUps.put(jbinder, WARM_UP_CALLS);
        warmUps.put(grpc, WARM_UP_CALLS);
        if (release.isEmpty()) return;

        Pair released = new Pair(java(release.get() + ":", BinderSide.class), address.apply("released"));
        warmUps.put(released, WARM_UP_CALLS);
        for (Series now : all.stream().filter(series -> series.pair == jbinder).toList()) {
            Series then = new Series(released, now.load, new ArrayList<>());
            all.add(all.indexOf(now), then);
            releaseRows.add(() -> printf(
                    "| %s, %s | %.1f | %.1f | %s |",
                    socket, now.load, then.micros(), now.micros(), atMost(now.micros() / then.micros(), 1.1)));
        }
    }

    private static List<String> java(String firstOnPath, Class<?> side) {
        return List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                firstOnPath + System.getProperty("java.class.path"),
                side.getName());
    }

    private Series add(Pair pair, Load load) {
        Series series = new Series(pair, load, new ArrayList<>());
        all.add(series);
        return series;
    }

    private void measure() throws IOException, InterruptedException {
        for (var each : warmUps.entrySet()) {
            Pair pair = each.getKey();
            pair.warmUp(
                    all.stream()
                            .filter(series -> series.pair == pair)
                            .map(Series::load)
                            .toList(),
                    each.getValue());
        }
        long start = System.nanoTime();
        long cpuAtStart = cpuNanos();
        for (int round = 0; round < ROUNDS; round++) {
            for (Series series : round % 2 == 0 ? all : all.reversed()) {
                series.rounds.add(
                        series.pair.round(series.load, series.load.clients() > 1 ? CROWD_MILLIS : ROUND_MILLIS));
            }
        }
        cpuShare = (double) (cpuNanos() - cpuAtStart) / (double) (System.nanoTime() - start);
    }

    private long cpuNanos() {
        return warmUps.keySet().stream()
                .mapToLong(pair -> pair.cpuTime().toNanos())
                .sum();
    }

    /** An aim of 0 is none. */
    private void timeRow(String name, Series floor, Series libbinder, Series ours, double aim, double floorAim) {
        timeRows.add(() -> printf(
                "| %s | %.1f | %.1f | %.1f | %s | %s |",
                name,
                floor.micros(),
                libbinder.micros(),
                ours.micros(),
                atMost(ours.micros() / libbinder.micros(), aim),
                atMost(ours.micros() / floor.micros(), floorAim)));
    }

    private void rateRow(String name, Series floor, Series grpc, Series ours) {
        rateRows.add(() -> {
            double times = grpc.micros() / ours.micros();
            printf(
                    "| %s | %,.0f | %,.0f | %,.0f | %s | %,.0f | %,.0f (lower: %s) |",
                    name,
                    1e6 / floor.micros(),
                    1e6 / grpc.micros(),
                    1e6 / ours.micros(),
                    rounded(times, RoundingMode.DOWN),
                    grpc.p99Micros(),
                    ours.p99Micros(),
                    verdict(ours.p99Micros() < grpc.p99Micros()));
        });
    }

    private void print() {
        printf("Microseconds per two-way call, as the median of %d rounds. The aims are in brackets.%n", ROUNDS);
        printf("| Call | Bare socket | libbinder 14 | jbinder | Of libbinder's time | Of the bare socket's |");
        printf("|---|--:|--:|--:|---|---|");
        timeRows.forEach(Runnable::run);
        printf("%nCalls of 4 B a second, and their 99th percentile in microseconds.%n");
        printf("| Load | Bare socket | gRPC-Java | jbinder | Times gRPC's rate | gRPC's p99 | jbinder's p99 |");
        printf("|---|--:|--:|--:|---|--:|---|");
        rateRows.forEach(Runnable::run);
        if (!releaseRows.isEmpty()) {
            printf("%n| Microseconds per call | The release | Now | Of the release's time |%n|---|--:|--:|---|");
            releaseRows.forEach(Runnable::run);
        }
        printf(
                "%nThe sides had %.0f%% of their CPU. Far below 100%%, other programs took part in the figures.",
                100 * cpuShare);
    }

    private static String atMost(double ratio, double aim) {
        String shown = rounded(ratio, RoundingMode.UP);
        return aim == 0 ? shown : shown + " (" + aim + ": " + verdict(ratio <= aim) + ")";
    }

    /** Callers round against us, so that no miss reads as the aim. */
    private static String rounded(double ratio, RoundingMode direction) {
        return BigDecimal.valueOf(ratio).setScale(2, direction).toString();
    }

    private static String verdict(boolean met) {
        return met ? "met" : "missed";
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static void printf(String format, Object... values) {
        System.out.println(String.format(Locale.ROOT, format, values));
    }
}
