package io.jbinder.socket.state;

import static io.jbinder.socket.state.SimulatedPeer.check;
import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.socket.state.SimulatedPeer.Step;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Two peers whose connections overtake each other, stall and die, in schedules that a seed picks. Every step checks order,
 * counts and bounds. At the end every call that returned must have run, and every object must have been let go.
 */
class SimulationTest {
    private long calls;
    private int withoutOrder;

    @Test
    void someSchedules() {
        run(30_000);
    }

    @Test
    @Tag("slow")
    void aMillionSchedules() {
        run(1_000_000);
    }

    private void run(int schedules) {
        for (int seed = 0; seed < schedules; seed++) {
            try {
                play(new Random(seed));
            } catch (AssertionError | ProtocolException | RuntimeException fault) {
                throw new AssertionError("With seed " + seed + ": " + fault, fault);
            }
        }
        assertThat(calls).as("calls that ran").isGreaterThan(20L * schedules);
        assertThat(withoutOrder)
                .as("schedules with a guess that came too early")
                .isBetween(1, schedules / 8);
    }

    private void play(Random random) throws ProtocolException {
        boolean server = random.nextBoolean();
        Jbinder ours = new Jbinder(random, server);
        SimulatedPeer theirs = random.nextInt(3) == 0 ? new Jbinder(random, !server) : new Libbinder(random, !server);
        ours.other = theirs;
        theirs.other = ours;
        List<SimulatedPeer> peers = List.of(ours, theirs);
        // A busy program fills the queues, and a calm one lets addresses be forgotten.
        int busyness = 15 + random.nextInt(45);
        for (int steps = 100 + random.nextInt(300); steps > 0; steps--) {
            SimulatedPeer peer = ours.any(peers);
            int dice = random.nextInt(100);
            if (dice < 3) peer.any(peer.outgoing).stalled = dice == 0;
            else if (dice < 6) peer.any(peer.services).stuck = dice == 3;
            else if (dice < busyness || !step(peers)) peer.act();
        }
        if (random.nextInt(10) > 0) finish(ours, peers);
        ours.abort();
    }

    private static boolean step(List<SimulatedPeer> peers) throws ProtocolException {
        List<Step> steps = new ArrayList<>();
        for (SimulatedPeer peer : peers) peer.addSteps(steps);
        if (!steps.isEmpty()) peers.getFirst().any(steps).take();
        return !steps.isEmpty();
    }

    private void finish(Jbinder ours, List<SimulatedPeer> peers) throws ProtocolException {
        for (SimulatedPeer peer : peers) {
            peer.outgoing.forEach(pipe -> pipe.stalled = false);
            peer.services.forEach(service -> service.stuck = false);
        }
        settle(ours, peers);
        for (SimulatedPeer peer : peers) {
            check(peer.notRun() == 0, "calls that returned have not run, and nothing moves");
            calls +=
                    peer.services.stream().mapToInt(service -> service.returned).sum();
            while (!peer.held.isEmpty()) peer.drop(peer.held.removeLast());
        }
        settle(ours, peers);
        for (SimulatedPeer peer : peers) check(peer.addresses() == 0, "an object was never let go");
        if (ours.orderWaived) withoutOrder++;
    }

    private static void settle(Jbinder ours, List<SimulatedPeer> peers) throws ProtocolException {
        for (int steps = 0; step(peers) || ours.letTimePass(); steps++)
            check(steps < 100_000, "it never comes to rest");
    }
}
