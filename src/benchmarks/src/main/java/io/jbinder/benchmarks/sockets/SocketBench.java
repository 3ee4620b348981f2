package io.jbinder.benchmarks.sockets;

import io.jbinder.benchmarks.sockets.Load.Callers;
import io.jbinder.benchmarks.sockets.Load.Work;
import io.jbinder.benchmarks.sockets.Turns.Series;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Prints the tables of binder over sockets. Arguments: everyday, wide or sockets, the folder of the native sides, a folder for
 * socket files, and, to compare with it, the class path of the last release.
 */
public final class SocketBench {
    private static final int WARM_UPS = 6;
    /** gRPC has the most code to compile, and the fewest calls in a turn. */
    private static final int GRPC_WARM_UPS = 30;

    private static final String EVERYDAY = "| Microseconds per call | libbinder 14 | jbinder | Ratio |";
    private static final String SIZES =
            "| Microseconds per call | Bare socket | libbinder 14 | jbinder | Of libbinder's time | Of the bare socket's |";
    private static final String RATES =
            "| Calls a second | Bare socket | gRPC-Java | jbinder | Times gRPC's rate | gRPC's p99, µs | jbinder's p99, µs |";
    private static final String WIDE = "| Microseconds per call | Baseline | Feature | Ratio |";
    private static final String RELEASE = "| Microseconds per call | The release | Now | Ratio |";

    private static final Load SMALL = new Load(Work.CALL, 4);

    private final Turns turns = new Turns();
    private final Map<String, List<Supplier<String>>> tables = new LinkedHashMap<>();
    private final Path natives;

    private SocketBench(Path natives) {
        this.natives = natives;
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly)));
        SocketBench bench = new SocketBench(Path.of(args[1]));
        UnaryOperator<String> unix = side -> "unix:" + Path.of(args[2], side);
        if (args[0].equals("everyday")) {
            bench.planEveryday(unix);
        } else if (args[0].equals("wide")) {
            bench.planWide(unix);
        } else {
            String release = args.length > 3 ? args[3] : null;
            bench.planSizes("Unix", unix, release);
            bench.planSizes("TCP", _ -> "tcp:0", release);
        }
        bench.turns.measure();
        bench.tables.forEach((head, rows) -> {
            System.out.println(head + "\n|---|" + "--:|".repeat(head.split("\\|", -1).length - 3));
            rows.forEach(row -> System.out.println(row.get()));
            System.out.println();
        });
    }

    private void planEveryday(UnaryOperator<String> address) throws IOException {
        Pair libbinder = Pair.of(natives.resolve("libbinder"), "1", address.apply("libbinder"));
        Pair threaded = Pair.of(natives.resolve("libbinder"), "8", address.apply("threaded"));
        Pair jbinder = Pair.of(BinderSide.class, "", address.apply("jbinder"), WARM_UPS)
                .warmedBy(40_000);
        Pair young = Pair.of(BinderSide.class, "", address.apply("young"), WARM_UPS);
        everyday("a small call", libbinder, jbinder, SMALL);
        everyday("the same from 8 threads", threaded, jbinder, new Load(Work.CALL, 4, 8, Callers.THREADS));
        everyday("a stream of one-way calls", libbinder, jbinder, new Load(Work.ONEWAY, 4));
        everyday("a fresh callback, called back", libbinder, jbinder, new Load(Work.CALLBACK, 4));
        everyday("a string of 20,000 characters, there and back", libbinder, jbinder, new Load(Work.TEXT, 20_000));
        everyday("300 parcelables, there and back", libbinder, jbinder, new Load(Work.CONTACTS, 300));
        everyday("connect, call and close", libbinder, jbinder, new Load(Work.CONNECT, 4));
        everyday("the same, after only 2 seconds of it", libbinder, young, new Load(Work.CONNECT, 4));
    }

    private void everyday(String name, Pair libbinder, Pair jbinder, Load load) {
        compare(EVERYDAY, name, turns.add(libbinder, load), turns.add(jbinder, load));
    }

    private void planWide(UnaryOperator<String> address) throws IOException {
        Pair tcp = Pair.of(BinderSide.class, "", "tcp:0", WARM_UPS);
        Pair tls = Pair.of(BinderSide.class, "", "tls:0", 2 * WARM_UPS);
        Pair stub = Pair.of(BinderSide.class, "", address.apply("stub"), WARM_UPS);
        for (int size : List.of(4, 65_536)) {
            Load load = new Load(Work.CALL, size);
            Pair mock = Pair.against(natives.resolve("mock"), "" + size, address.apply("mock" + size), 2 * WARM_UPS);
            compare(WIDE, "TLS against plain TCP, " + size + " B", turns.add(tcp, load), turns.add(tls, load));
            compare(WIDE, "`mock` against a stub, " + size + " B", turns.add(stub, load), turns.add(mock, load));
        }
    }

    private void planSizes(String socket, UnaryOperator<String> address, @Nullable String release) throws IOException {
        Pair floor = Pair.of(natives.resolve("floor"), "one", address.apply("floor"));
        Pair crowdFloor = Pair.of(natives.resolve("floor"), "many", address.apply("crowd"));
        Pair libbinder = Pair.of(natives.resolve("libbinder"), "1", address.apply("libbinder"));
        Pair grpc = Pair.of(GrpcSide.class, "", address.apply("grpc"), GRPC_WARM_UPS);
        Pair jbinder = Pair.of(BinderSide.class, "", address.apply("jbinder"), WARM_UPS);
        Pair released =
                release == null ? null : Pair.of(BinderSide.class, release + ":", address.apply("released"), WARM_UPS);

        Series bare = turns.add(floor, SMALL);
        Series theirs = turns.add(libbinder, SMALL);
        Series small = ours(socket + ", 4 B", jbinder, released, SMALL);
        size(socket + ", 4 B", bare, theirs, small);
        String name = socket + ", 4 B, virtual thread";
        size(name, bare, theirs, ours(name, jbinder, released, new Load(Work.CALL, 4, 1, Callers.VIRTUAL)));
        for (int kib : List.of(4, 64)) {
            Load load = new Load(Work.CALL, kib * 1024);
            name = socket + ", " + kib + " KiB";
            size(name, turns.add(floor, load), turns.add(libbinder, load), ours(name, jbinder, released, load));
        }
        rate(socket + ", 1 client", bare, turns.add(grpc, SMALL), small);
        Load crowd = new Load(Work.CALL, 4, 64, Callers.CLIENTS);
        name = socket + ", 64 clients";
        rate(name, turns.add(crowdFloor, crowd), turns.add(grpc, crowd), ours(name, jbinder, released, crowd));
    }

    private Series ours(String name, Pair jbinder, @Nullable Pair released, Load load) {
        Series now = turns.add(jbinder, load);
        if (released != null) compare(RELEASE, name, turns.add(released, load), now);
        return now;
    }

    private void compare(String table, String name, Series theirs, Series ours) {
        row(
                table,
                () -> format("| %s | %.1f | %.1f | %s |", name, theirs.micros(), ours.micros(), ratio(ours, theirs)));
    }

    private void size(String name, Series floor, Series libbinder, Series ours) {
        row(
                SIZES,
                () -> format(
                        "| %s | %.1f | %.1f | %.1f | %s | %s |",
                        name,
                        floor.micros(),
                        libbinder.micros(),
                        ours.micros(),
                        ratio(ours, libbinder),
                        ratio(ours, floor)));
    }

    private void rate(String name, Series floor, Series grpc, Series ours) {
        row(
                RATES,
                () -> format(
                        "| %s | %,.0f | %,.0f | %,.0f | %s | %,.0f | %,.0f |",
                        name,
                        1e6 / floor.micros(),
                        1e6 / grpc.micros(),
                        1e6 / ours.micros(),
                        BigDecimal.valueOf(grpc.micros() / ours.micros()).setScale(2, RoundingMode.DOWN),
                        grpc.p99Micros(),
                        ours.p99Micros()));
    }

    private void row(String table, Supplier<String> row) {
        tables.computeIfAbsent(table, _ -> new ArrayList<>()).add(row);
    }

    /** Rounded against us, so that no miss reads as an aim. */
    private static BigDecimal ratio(Series ours, Series theirs) {
        return BigDecimal.valueOf(ours.micros() / theirs.micros()).setScale(2, RoundingMode.UP);
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static String format(String format, Object... values) {
        return String.format(Locale.ROOT, format, values);
    }
}
