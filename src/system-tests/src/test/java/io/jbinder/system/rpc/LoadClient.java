package io.jbinder.system.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.RpcSession;
import io.jbinder.TransactionTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;

/** Calls a {@link Hub} through one session, and checks that all it sent has run. Its twin is in load.h. */
final class LoadClient {
    private static final Duration STALL = Duration.ofSeconds(10);

    /** What one of several threads does. */
    interface Work {
        void run(int thread) throws Exception;
    }

    /** The answer to {@link Hub#REPORT}. */
    record Report(long ran, long sum, long swapped) {}

    private final RpcSession session;
    private final IBinder root;
    private final Report before;
    private final Hub.Tally own = new Hub.Tally();
    private final AtomicLong sent = new AtomicLong();
    private final AtomicLong sum = new AtomicLong();
    private final AtomicLong relays = new AtomicLong();
    private final int[] numbers = new int[8];

    LoadClient(RpcSession session) throws RemoteException {
        this.session = session;
        root = session.getRootObject();
        before = report();
    }

    static void inThreads(int count, Work work) throws Exception {
        List<FutureTask<Void>> running = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int thread = i;
            running.add(new FutureTask<>(() -> {
                work.run(thread);
                return null;
            }));
            (i % 2 == 0 ? Thread.ofVirtual() : Thread.ofPlatform().daemon()).start(running.getLast());
        }
        for (FutureTask<Void> task : running) task.get();
    }

    /** Counts for all the server's sessions. */
    Report report() throws RemoteException {
        try (Parcel reply = Parcel.obtain()) {
            Hub.send(root, Hub.REPORT, null, reply);
            return new Report(reply.readLong(), reply.readLong(), reply.readLong());
        }
    }

    /** Fetches an object, calls it one-way, and drops it. */
    void refetch(int object, int thread, int calls, int micros) throws RemoteException {
        IBinder target;
        try (Parcel reply = Parcel.obtain()) {
            Hub.send(root, Hub.FETCH, null, reply, object);
            target = reply.readStrongBinder();
        }
        for (int i = 0; i < calls; i++) {
            Hub.send(target, Hub.NOTE, null, null, thread, ++numbers[thread], micros);
            sent.incrementAndGet();
            sum.addAndGet(numbers[thread]);
        }
        target.releaseProxy();
    }

    void pass(boolean oneway) throws RemoteException {
        try (Parcel reply = oneway ? null : Parcel.obtain()) {
            Hub.send(root, Hub.PASS, new Hub(own), reply, oneway ? 0 : 1);
        }
    }

    /** The count of hops is odd, so that the last ends here. */
    void relay() throws RemoteException {
        Hub.send(root, Hub.RELAY, new Hub(own), null, 5);
        relays.incrementAndGet();
    }

    /** Returns whether the call timed out, as it does unless this thread is held up until the reply is there. */
    boolean timeOut() throws RemoteException {
        try (var _ = Deadline.after(Duration.ofMillis(1));
                Parcel reply = Parcel.obtain()) {
            Hub.send(root, Hub.SLEEP, null, reply, 5000);
            return false;
        } catch (TransactionTimeoutException expected) {
            return true;
        }
    }

    void settle() throws Exception {
        awaitNone("of " + sent + " one-way calls have not run", () -> before.ran + sent.get() - report().ran);
        awaitNone("relays have not ended", () -> relays.get() - own.relaysEnded.get());
        awaitNone("callbacks are still exported", () -> (long) session.stats().exportedObjects());
        assertThat(report()).isEqualTo(new Report(before.ran + sent.get(), before.sum + sum.get(), before.swapped));
    }

    /** Gives up when the count has not fallen for a while. */
    static void awaitNone(String what, Callable<Long> count) throws Exception {
        long least = Long.MAX_VALUE;
        long changed = 0;
        for (long left = count.call(); left != 0; left = count.call()) {
            if (left < least) {
                least = left;
                changed = System.nanoTime();
            }
            if (System.nanoTime() - changed > STALL.toNanos()) throw new AssertionError(left + " " + what);
            Thread.sleep(2);
        }
    }
}
