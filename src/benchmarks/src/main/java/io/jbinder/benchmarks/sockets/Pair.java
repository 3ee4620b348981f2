package io.jbinder.benchmarks.sockets;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** The server and the client process of one side, which stay up for all rounds. */
final class Pair {
    record Load(int bytes, int clients, boolean virtual) {
        @Override
        public String toString() {
            return bytes + " B" + (clients > 1 ? ", " + clients + " clients" : "")
                    + (virtual ? ", virtual thread" : "");
        }
    }

    /** Both in nanoseconds. With several clients, {@code perCall} is the inverse of their joint rate. */
    record Figures(double perCall, double p99) {}

    private static final int WARM_UP_MILLIS = 400;
    private static final int PAUSE_MILLIS = 100;

    private final List<String> program;
    private final Process server;
    private final Process client;

    Pair(List<String> program, String address) throws IOException {
        this.program = program;
        server = start("serve", address);
        client = start("call", readLine(server).substring("ready ".length()));
    }

    private Process start(String role, String address) throws IOException {
        List<String> command = new ArrayList<>(program);
        command.addAll(List.of(role, address));
        return new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }

    Figures round(Load load, int millis) throws IOException {
        Writer out = client.outputWriter(UTF_8);
        out.write(load.bytes + " " + millis + " " + load.clients + (load.virtual ? " virtual\n" : " platform\n"));
        out.flush();
        String[] words = readLine(client).split(" ", -1);
        return new Figures(Double.parseDouble(words[0]), Double.parseDouble(words[1]));
    }

    /**
     * Counts calls, not time, which on a slow machine would end before the larger side is compiled. The compilers share
     * the CPU with the calls, so they get it to themselves after each round, until they are done.
     */
    void warmUp(List<Load> loads, int calls) throws IOException, InterruptedException {
        int millis = calls == 0 ? 0 : WARM_UP_MILLIS;
        double made = 0;
        do {
            for (Load load : loads) made += millis * 1e6 / round(load, millis).perCall;
            Duration before;
            do {
                before = cpuTime();
                Thread.sleep(PAUSE_MILLIS);
            } while (cpuTime().minus(before).toMillis() > PAUSE_MILLIS / 5);
        } while (made < calls);
    }

    Duration cpuTime() {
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
