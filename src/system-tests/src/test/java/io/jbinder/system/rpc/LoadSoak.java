package io.jbinder.system.rpc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Java's side of the soak: it serves at the first path, and calls the second for as many seconds as each line of its
 * input says.
 */
public final class LoadSoak {
    private static final int THREADS = 4;

    private final AtomicInteger timeouts = new AtomicInteger();
    private int sessions;

    private LoadSoak() {}

    public static void main(String[] args) throws Exception {
        Hub.Tally tally = new Hub.Tally();
        try (RpcServer server =
                RpcServer.builder().rootPerSession(_ -> new Hub(tally)).bind(UnixDomainSocketAddress.of(args[0]))) {
            System.out.println("serving");
            LoadSoak soak = new LoadSoak();
            BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
            for (String line = in.readLine(); line != null; line = in.readLine()) {
                long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(Integer.parseInt(line));
                while (System.nanoTime() < end) soak.runSession(UnixDomainSocketAddress.of(args[1]));
                System.out.println("soak: ok");
            }
            LoadClient.awaitNone("sessions outlive their clients", () ->
                    (long) server.sessions().size());
            assertThat(soak.timeouts).hasPositiveValue();
            assertThat(tally.ran).hasPositiveValue();
            System.out.println(soak.sessions + " sessions, " + soak.timeouts + " timeouts, " + tally.ran + " notes");
        }
    }

    private void runSession(SocketAddress address) throws Exception {
        int seed = sessions++;
        int incoming = seed % 3;
        try (RpcSession session = RpcSession.builder().incomingThreads(incoming).connect(address)) {
            LoadClient client = new LoadClient(session);
            LoadClient.inThreads(THREADS, thread -> {
                Random random = new Random((long) seed * THREADS + thread);
                for (int step = 0; step < 200; step++) {
                    int choice = random.nextInt(100);
                    if (choice < 60)
                        client.refetch(choice < 40 ? choice % 3 : Hub.FRESH, thread, 1 + random.nextInt(3), 0);
                    else if (choice == 60) timeouts.addAndGet(client.timeOut() ? 1 : 0);
                    else if (choice < 90 || incoming == 0) client.pass(choice % 2 == 0);
                    else client.relay();
                }
            });
            client.settle();
        }
    }
}
