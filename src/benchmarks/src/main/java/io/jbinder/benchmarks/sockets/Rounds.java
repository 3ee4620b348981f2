package io.jbinder.benchmarks.sockets;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.jbinder.benchmarks.sockets.Load.Callers;
import io.jbinder.benchmarks.sockets.Load.Work;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * How a Java side takes part in the benchmark; rounds.h is its twin. Every side is a program with the arguments {@code
 * serve|call unix:PATH|tcp:PORT|tls:PORT}. A server prints "ready ADDRESS". A client reads a line "WORK SIZE MILLIS
 * COUNT CALLERS" for each round, and answers with the nanoseconds per call and those of the 99th percentile.
 */
final class Rounds {
    /** A session or channel. */
    interface Client {
        /** Returns one call of that kind, whose answer is the size. */
        Callable<Integer> prepare(Work work, int size);
    }

    private Rounds() {}

    static SocketAddress parse(String address) {
        String place = address.substring(address.indexOf(':') + 1);
        if (address.startsWith("unix:")) return UnixDomainSocketAddress.of(place);
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(place));
    }

    static void announce(String asked, SocketAddress bound) {
        System.out.println(
                "ready " + (bound instanceof InetSocketAddress inet ? asked.substring(0, 4) + inet.getPort() : asked));
    }

    static void run(Callable<Client> connect) throws Exception {
        List<Client> clients = new ArrayList<>();
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        try (ExecutorService platform = Executors.newCachedThreadPool();
                ExecutorService virtual = Executors.newVirtualThreadPerTaskExecutor()) {
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                String[] words = line.split(" ", -1);
                Load load = Load.parse(words);
                while (clients.size() < load.sessions()) clients.add(connect.call());
                List<Callable<Integer>> calls = IntStream.range(0, load.count())
                        .mapToObj(i -> clients.get(i % load.sessions()).prepare(load.work(), load.size()))
                        .toList();
                round(
                        calls,
                        load.callers() == Callers.VIRTUAL ? virtual : platform,
                        load.size(),
                        Integer.parseInt(words[2]));
            }
        }
        System.exit(0);
    }

    private static void round(List<Callable<Integer>> calls, ExecutorService threads, int size, int millis)
            throws Exception {
        long start = System.nanoTime();
        long end = start + millis * 1_000_000L;
        List<Future<LongStream>> running = new ArrayList<>();
        for (Callable<Integer> call : calls) running.add(threads.submit(() -> callUntil(end, call, size)));
        for (Future<LongStream> each : running) each.get();
        double spent = (double) (System.nanoTime() - start);
        long[] times =
                running.stream().flatMapToLong(Future::resultNow).sorted().toArray();
        System.out.println(spent / times.length + " " + times[(int) (times.length * 99L / 100)]);
    }

    private static LongStream callUntil(long end, Callable<Integer> call, int size) throws Exception {
        LongStream.Builder times = LongStream.builder();
        long before = System.nanoTime();
        do {
            int answer = call.call();
            if (answer != size) throw new IllegalStateException("The server answered " + answer);
            long after = System.nanoTime();
            times.add(after - before);
            before = after;
        } while (before - end < 0);
        return times.build();
    }
}
