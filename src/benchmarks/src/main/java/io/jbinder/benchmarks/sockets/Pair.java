package io.jbinder.benchmarks.sockets;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The server and the client process of one side, which stay up for all rounds. */
final class Pair {
    /** Both in nanoseconds. With several clients, {@code perCall} is the inverse of their joint rate. */
    record Figures(double perCall, double p99) {}

    private static final int WARM_UP_MILLIS = 300;
    private static final int PAUSE_MILLIS = 100;

    private final List<String> program;
    private final int warmUps;
    private final Process server;
    private final Process client;
    private int leastRuns;

    static Pair of(Path program, String argument, String address) throws IOException {
        List<String> command = List.of(program.toString(), argument);
        return new Pair(command, command, address, 1);
    }

    /** Our client, with another program as its server. */
    static Pair against(Path server, String argument, String address, int warmUps) throws IOException {
        return new Pair(List.of(server.toString(), argument), java(BinderSide.class, ""), address, warmUps);
    }

    /** {@code firstOnPath} is empty, or ends in a colon. */
    static Pair of(Class<?> side, String firstOnPath, String address, int warmUps) throws IOException {
        return new Pair(java(side, firstOnPath), java(side, firstOnPath), address, warmUps);
    }

    private static List<String> java(Class<?> side, String firstOnPath) {
        return List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--enable-native-access=ALL-UNNAMED",
                "-Xmx128m",
                "-Dpem=" + System.getProperty("pem"),
                "-cp",
                firstOnPath + System.getProperty("java.class.path"),
                side.getName());
    }

    private Pair(List<String> program, List<String> caller, String address, int warmUps) throws IOException {
        this.warmUps = warmUps;
        this.program = program;
        server = start(program, "serve", address);
        client = start(caller, "call", readLine(server).substring("ready ".length()));
    }

    private static Process start(List<String> program, String role, String address) throws IOException {
        List<String> command = new ArrayList<>(program);
        command.addAll(List.of(role, address));
        return new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    Figures round(Load load, int millis) throws IOException {
        Writer out = client.outputWriter(UTF_8);
        out.write(load.request(millis));
        out.flush();
        String[] words = readLine(client).split(" ", -1);
        return new Figures(Double.parseDouble(words[0]) / load.work().calls(), Double.parseDouble(words[1]));
    }

    /** Has the warm-up go on until each load has run that often. The optimizing compiler starts at 15,000. */
    Pair warmedBy(int runs) {
        leastRuns = runs;
        return this;
    }

    /** Runs each load so many times. The compilers get the machine to themselves after each turn, until they are done. */
    void warmUp(List<Load> loads) throws IOException, InterruptedException {
        Map<Load, Double> runs = new HashMap<>();
        for (int turn = 0; ; turn++) {
            boolean needsAll = turn < warmUps;
            List<Load> due = loads.stream()
                    .filter(load -> needsAll || runs.getOrDefault(load, 0.0) < leastRuns)
                    .toList();
            if (due.isEmpty()) return;
            for (Load load : due) {
                runs.merge(load, WARM_UP_MILLIS * 1e6 / round(load, WARM_UP_MILLIS).perCall, Double::sum);
            }
            Duration before;
            do {
                before = cpuTime();
                Thread.sleep(PAUSE_MILLIS);
            } while (cpuTime().minus(before).toMillis() > PAUSE_MILLIS / 5);
        }
    }

    private Duration cpuTime() {
        return server.info()
                .totalCpuDuration()
                .orElseThrow()
                .plus(client.info().totalCpuDuration().orElseThrow());
    }

    private String readLine(Process process) throws IOException {
        String line = process.inputReader(UTF_8).readLine();
        if (line == null) throw new IOException(program.getFirst() + " " + program.getLast() + " ended early");
        return line;
    }
}
