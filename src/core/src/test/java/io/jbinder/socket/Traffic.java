package io.jbinder.socket;

import static io.jbinder.socket.Calls.call;
import static io.jbinder.socket.Calls.post;
import static io.jbinder.socket.Calls.service;

import io.jbinder.Binder;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ParcelFileDescriptor;
import io.jbinder.RemoteException;
import io.jbinder.RpcServer;
import io.jbinder.RpcSession;
import io.jbinder.TransactionTimeoutException;
import java.net.UnixDomainSocketAddress;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A mix of all kinds of calls, in which both sides check each number for a gap or a repeat. As programs do, it drops
 * objects and fetches them again, passes fresh callbacks, and gives up on calls.
 */
final class Traffic {
    private enum Step {
        ONE_WAY,
        ECHO,
        NESTED,
        NEW_OBJECT,
        DESCRIPTOR,
        CALL_BACK_ONE_WAY,
        FRESH_CALLBACK,
        FETCH_INBOX,
        SLEEP,
        COUNT
    }

    private final IBinder server;
    private final boolean descriptors;
    private final Random random;
    private final AtomicInteger calledBack = new AtomicInteger();
    private final Binder listener = service((data, _) -> expect(data.readInt(), calledBack.getAndIncrement()));
    private final AtomicInteger freshCalledBack = new AtomicInteger();
    private int fresh;
    private int delivered;
    private int posted;
    private int callBacks;

    Traffic(IBinder root, boolean descriptors, long seed) throws RemoteException {
        this.descriptors = descriptors;
        random = new Random(seed);
        server = call(root, data -> data.writeStrongBinder(listener), Parcel::readStrongBinder);
    }

    /** Gives each caller an object of its own. */
    static Binder root() {
        return service((data, reply) -> reply.writeStrongBinder(partner(data.readStrongBinder())));
    }

    private static Binder partner(IBinder listener) {
        AtomicInteger posts = new AtomicInteger();
        AtomicInteger deliveries = new AtomicInteger();
        Binder inbox = service((data, _) -> expect(data.readInt(), deliveries.getAndIncrement()));
        return service((data, reply) -> {
            Step step = Step.values()[data.readInt()];
            int number = data.readInt();
            switch (step) {
                case ONE_WAY -> expect(number, posts.getAndIncrement());
                case ECHO -> reply.writeByteArray(data.createByteArray());
                case NESTED -> {
                    IBinder back = data.readStrongBinder();
                    reply.writeInt(call(back, next -> next.writeInt(number), Parcel::readInt));
                    back.releaseProxy();
                }
                case NEW_OBJECT -> reply.writeStrongBinder(doubler());
                case DESCRIPTOR -> {
                    try (ParcelFileDescriptor file = data.readFileDescriptor()) {
                        reply.writeFileDescriptor(file);
                    }
                }
                case CALL_BACK_ONE_WAY -> post(listener, next -> next.writeInt(number));
                case FRESH_CALLBACK -> post(data.readStrongBinder(), next -> next.writeInt(number));
                case FETCH_INBOX -> reply.writeStrongBinder(inbox);
                case SLEEP -> Thread.sleep(2);
                case COUNT -> reply.writeInt(posts.get() + deliveries.get());
            }
        });
    }

    private static Binder doubler() {
        return service((data, reply) -> reply.writeInt(2 * data.readInt()));
    }

    private static void expect(int found, int expected) {
        if (found != expected) throw new AssertionError("Expected " + expected + ", found " + found);
    }

    @SuppressWarnings("EnumOrdinal") // Both ends are this class.
    private static Calls.Writer request(Step step, int number, Calls.Writer rest) {
        return data -> {
            data.writeInt(step.ordinal());
            data.writeInt(number);
            rest.write(data);
        };
    }

    private static Calls.Writer request(Step step, int number) {
        return request(step, number, _ -> {});
    }

    /** Makes at least that many calls, counting those that the server makes in return. */
    void run(int calls) throws RemoteException {
        for (int made = 0; made < calls; ) made += step(random.nextInt(100), random.nextInt());
    }

    private int step(int dice, int number) throws RemoteException {
        if (dice < 6) {
            IBinder inbox = call(server, request(Step.FETCH_INBOX, 0), Parcel::readStrongBinder);
            for (int i = 0; i <= dice % 3; i++) post(inbox, data -> data.writeInt(delivered++));
            if (number % 4 != 0) inbox.releaseProxy();
            return 2 + dice % 3;
        }
        if (dice < 12) {
            Binder once = service((data, _) -> {
                expect(data.readInt(), number);
                freshCalledBack.incrementAndGet();
            });
            post(server, request(Step.FRESH_CALLBACK, number, data -> data.writeStrongBinder(once)));
            fresh++;
            return 2;
        }
        if (dice == 12 && number % 8 == 0) {
            try (var _ = Deadline.after(Duration.ofNanos(random.nextInt(2_000_000)))) {
                Calls.tell(server, request(Step.SLEEP, 0));
            } catch (TransactionTimeoutException late) {
                // As a rule it is.
            }
            return 1;
        }
        if (dice < 50) {
            post(server, request(Step.ONE_WAY, posted++));
            return 1;
        }
        if (dice < 56) {
            Calls.Writer request = request(Step.NESTED, number, data -> data.writeStrongBinder(doubler()));
            expect(call(server, request, Parcel::readInt), 2 * number);
            return 2;
        }
        if (dice < 62) {
            IBinder made = call(server, request(Step.NEW_OBJECT, 0), Parcel::readStrongBinder);
            if (dice < 59) post(made, data -> data.writeInt(number));
            else expect(call(made, data -> data.writeInt(number), Parcel::readInt), 2 * number);
            // The rest are left to the collector.
            if (number % 16 != 0) made.releaseProxy();
            return 2;
        }
        if (dice < 68) {
            Calls.tell(server, request(Step.CALL_BACK_ONE_WAY, callBacks++));
            return 2;
        }
        if (dice < 71 && descriptors) {
            Calls.tell(server, request(Step.DESCRIPTOR, 0, data -> {
                for (ParcelFileDescriptor end : ParcelFileDescriptor.createPipe()) {
                    data.writeFileDescriptor(end);
                    end.close();
                }
            }));
            return 1;
        }
        byte[] bytes = new byte[random.nextInt(number % 200 == 0 ? 90_000 : 200)];
        Arrays.fill(bytes, (byte) number);
        byte[] back = call(server, request(Step.ECHO, 0, data -> data.writeByteArray(bytes)), Parcel::createByteArray);
        expect(Arrays.mismatch(bytes, back), -1);
        return 1;
    }

    /** Waits for the last one-way call in each direction. */
    void finish() throws Exception {
        Calls.eventually(() -> {
            expect(call(server, request(Step.COUNT, 0), Parcel::readInt), posted + delivered);
            expect(freshCalledBack.get(), fresh);
            expect(calledBack.get(), callBacks);
        });
        server.releaseProxy();
    }

    /** A peer to kill: it serves at the second path, and keeps that many sessions with the first one busy. */
    public static void main(String[] args) throws Exception {
        RpcServer.builder().root(root()).passDescriptors(true).bind(UnixDomainSocketAddress.of(args[1]));
        for (int i = 0; i < Integer.parseInt(args[2]); i++) {
            RpcSession session = RpcSession.builder()
                    .incomingThreads(1)
                    .passDescriptors(true)
                    .maxVersion(1 + i % 2)
                    .connect(UnixDomainSocketAddress.of(args[0]));
            Traffic traffic = new Traffic(session.getRootObject(), true, i);
            Thread.ofPlatform().daemon().start(() -> {
                try {
                    traffic.run(10_000_000);
                } catch (RemoteException ended) {
                    // The test has gone.
                }
            });
        }
        System.out.println("ready");
        System.in.read();
    }
}
