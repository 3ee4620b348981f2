package io.jbinder.benchmarks.sockets;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.util.stream.LongStream;

/**
 * How a Java side takes part in the benchmark; rounds.h is its twin. Every side is a program with the arguments {@code
 * serve|call unix:PATH|tcp:PORT}. A server prints "ready ADDRESS". A client reads a line "BYTES MILLIS CLIENTS
 * platform|virtual" for each round, and answers with the nanoseconds per call and those of the 99th percentile.
 */
final class Rounds {
    /** One client, on a connection of its own. The answer is the size of the payload. */
    interface Client {
        int call(byte[] payload) throws Exception;
    }

    private Rounds() {}

    static SocketAddress parse(String address) {
        String place = address.substring(address.indexOf(':') + 1);
        if (address.startsWith("unix:")) return UnixDomainSocketAddress.of(place);
        return new InetSocketAddress(InetAddress.getLoopbackAddress(), Integer.parseInt(place));
    }

    static void announce(String asked, SocketAddress bound) {
        System.out.println("ready " + (bound instanceof InetSocketAddress inet ? "tcp:" + inet.getPort() : asked));
    }

    static void run(Callable<Client> connect) throws Exception {
        List<Client> clients = new ArrayList<>();
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        try (ExecutorService platform = Executors.newCachedThreadPool();
                ExecutorService virtual = Executors.newVirtualThreadPerTaskExecutor()) {
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                String[] words = line.split(" ", -1);
                int count = Integer.parseInt(words[2]);
                while (clients.size() < count) clients.add(connect.call());
                round(
                        clients.subList(0, count),
                        words[3].equals("virtual") ? virtual : platform,
                        new byte[Integer.parseInt(words[0])],
                        Integer.parseInt(words[1]));
            }
        }
        System.exit(0);
    }

    private static void round(List<Client> clients, ExecutorService threads, byte[] payload, int millis)
            throws Exception {
        long start = System.nanoTime();
        long end = start + millis * 1_000_000L;
        List<Future<LongStream>> running = new ArrayList<>();
        for (Client client : clients) running.add(threads.submit(() -> callUntil(end, client, payload)));
        for (Future<LongStream> each : running) each.get();
        double spent = (double) (System.nanoTime() - start);
        long[] times =
                running.stream().flatMapToLong(Future::resultNow).sorted().toArray();
        System.out.println(spent / times.length + " " + times[(int) (times.length * 99L / 100)]);
    }

    private static LongStream callUntil(long end, Client client, byte[] payload) throws Exception {
        LongStream.Builder times = LongStream.builder();
        long before = System.nanoTime();
        do {
            int answer = client.call(payload);
            if (answer != payload.length) throw new IllegalStateException("The server answered " + answer);
            long after = System.nanoTime();
            times.add(after - before);
            before = after;
        } while (before - end < 0);
        return times.build();
    }
}
