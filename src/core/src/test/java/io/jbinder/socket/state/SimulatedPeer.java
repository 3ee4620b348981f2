package io.jbinder.socket.state;

import io.jbinder.transport.CallContext;
import io.jbinder.transport.LocalObject;
import io.jbinder.transport.Payload;
import java.net.ProtocolException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** One side of a simulated session, and the program on it, which fetches objects, calls them one-way and drops them. */
abstract class SimulatedPeer {
    static final int SOCKET_MESSAGES = 3;

    final Random random;
    final List<Pipe> outgoing = new ArrayList<>();
    final List<Service> services = new ArrayList<>();
    /** The addresses of the program's proxies. */
    final List<Long> held = new ArrayList<>();

    final Map<Long, Service> behindAddress = new HashMap<>();
    SimulatedPeer other;
    /** Set once a doubt has been settled too early, after which the numbers need not allow the order. */
    boolean orderWaived;

    sealed interface Message {}

    /** A binder in a parcel. */
    record Binder(long address, Service service) implements Message {}

    /** A handler answers a call that has {@code hops} left with a call of its own. */
    record Oneway(long address, long number, Service service, int serial, int bytes, int hops) implements Message {}

    record DecStrong(long address, int amount) implements Message {}

    interface Step {
        void take() throws ProtocolException;
    }

    /** One direction of a connection. */
    static final class Pipe {
        final Deque<Message> messages = new ArrayDeque<>();
        boolean stalled;
        long read;

        boolean hasRoom() {
            return messages.size() < SOCKET_MESSAGES;
        }

        boolean isReadable() {
            return !stalled && !messages.isEmpty();
        }

        Message take() {
            read++;
            return messages.remove();
        }
    }

    /** An object, which checks the calls that it gets. */
    static final class Service extends LocalObject {
        final BitSet ran = new BitSet();
        int returned;
        boolean running;
        boolean stuck;

        void start(int serial, boolean inOrder) {
            check(!running, "two one-way calls to an object run at once");
            check(!ran.get(serial), "a call ran twice");
            check(!inOrder || serial == ran.cardinality(), "a call ran out of order");
            ran.set(serial);
            running = true;
        }

        @Override
        public boolean wantsSecurityContext() {
            return false;
        }

        @Override
        protected Payload handle(CallContext context, int code, Payload request, int flags) {
            throw new UnsupportedOperationException();
        }

        @Override
        public int explain(Throwable failure, int code, int flags, Payload reply) {
            throw new UnsupportedOperationException();
        }
    }

    SimulatedPeer(Random random) {
        this.random = random;
        for (int i = 1 + random.nextInt(3); i > 0; i--) outgoing.add(new Pipe());
        for (int i = 1 + random.nextInt(2); i > 0; i--) services.add(new Service());
    }

    static void check(boolean holds, String otherwise) {
        if (!holds) throw new AssertionError(otherwise);
    }

    <T> T any(List<T> list) {
        return list.get(random.nextInt(list.size()));
    }

    /** Does one thing that the program might. */
    final void act() {
        int dice = random.nextInt(100);
        if (dice < 25 || held.isEmpty()) {
            if (dice < 3) services.add(new Service());
            Service service = dice < 3 ? services.getLast() : any(services);
            any(outgoing).messages.add(new Binder(export(service), service));
        } else if (dice < 70) {
            call(any(held), random.nextInt(3), false);
        } else if (dice < 75) {
            long address = any(held);
            mention(address);
            any(outgoing).messages.add(new Binder(address, null));
        } else {
            drop(held.remove(random.nextInt(held.size())));
        }
    }

    /** Returns whether the program has a new proxy. */
    final boolean hold(Binder binder) {
        behindAddress.put(binder.address, binder.service);
        return !held.contains(binder.address) && held.add(binder.address);
    }

    final int someBytes() {
        return random.nextInt(4) == 0 ? 60_000 : 100;
    }

    final long notRun() {
        return services.stream()
                .mapToLong(service -> service.returned - service.ran.cardinality())
                .sum();
    }

    abstract long export(Service service);

    abstract void mention(long address);

    /** It may do nothing, as when the sender would have to wait. */
    abstract void call(long address, int hops, boolean inHandler);

    abstract void drop(long address);

    /** Adds whatever one of its threads could do now. */
    abstract void addSteps(List<Step> steps);

    abstract int addresses();
}
