package io.jbinder.system.rpc;

import io.jbinder.Binder;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** The object that {@link LibbinderLoadTest} calls, as a root, a fetched object or a callback. Its twin is in load.h. */
final class Hub extends Binder {
    /** (index): returns the object that is kept under that index, or for {@link #FRESH} a new one. */
    static final int FETCH = 1;
    /** (thread, number, microseconds), one-way: sleeps, and is counted. A thread's numbers rise. */
    static final int NOTE = 2;
    /** Returns how many notes have run, the sum of their numbers, and how many came after a higher one. */
    static final int REPORT = 3;
    /** (binder, whether to ping it): forgets the binder. */
    static final int PASS = 4;
    /**
     * (binder, hops), one-way: unless no hop is left, makes the same call on the binder, with a new object. One that came
     * twice could crash libbinder 14; see load.h.
     */
    static final int RELAY = 5;
    /** (microseconds) */
    static final int SLEEP = 6;

    static final int FRESH = -1;

    /** What all the hubs of one side have seen. */
    static final class Tally {
        final AtomicLong ran = new AtomicLong();
        final AtomicLong sum = new AtomicLong();
        final AtomicLong swapped = new AtomicLong();
        final AtomicLong relaysEnded = new AtomicLong();
    }

    private final Tally tally;
    private final Map<Integer, Hub> kept = new ConcurrentHashMap<>();
    private final Map<Integer, Integer> latest = new ConcurrentHashMap<>();

    Hub(Tally tally) {
        this.tally = tally;
    }

    /** It is one-way if there is no {@code reply}. */
    static void send(IBinder target, int code, IBinder binder, Parcel reply, int... words) throws RemoteException {
        try (Parcel data = Parcel.obtain(target)) {
            if (binder != null) data.writeStrongBinder(binder);
            for (int word : words) data.writeInt(word);
            if (!target.transact(code, data, reply, reply == null ? FLAG_ONEWAY : 0)) {
                throw new AssertionError(target + " does not know code " + code);
            }
        }
    }

    @Override
    protected boolean onTransact(int code, Parcel data, Parcel reply, int flags) throws RemoteException {
        switch (code) {
            case FETCH -> {
                int index = data.readInt();
                reply.writeStrongBinder(
                        index == FRESH ? new Hub(tally) : kept.computeIfAbsent(index, _ -> new Hub(tally)));
            }
            case NOTE -> note(data.readInt(), data.readInt(), data.readInt());
            case REPORT -> {
                reply.writeLong(tally.ran.get());
                reply.writeLong(tally.sum.get());
                reply.writeLong(tally.swapped.get());
            }
            case PASS, RELAY -> use(code, data.readStrongBinder(), data.readInt());
            case SLEEP -> LockSupport.parkNanos(1000L * data.readInt());
            default -> {
                return false;
            }
        }
        return true;
    }

    private void note(int thread, int number, int micros) {
        LockSupport.parkNanos(1000L * micros);
        Integer before = latest.put(thread, number);
        if (before != null && number <= before) tally.swapped.incrementAndGet();
        tally.sum.addAndGet(number);
        tally.ran.incrementAndGet();
    }

    private void use(int code, IBinder passed, int word) throws RemoteException {
        try {
            if (code == RELAY && word == 0) tally.relaysEnded.incrementAndGet();
            else if (code == RELAY) send(passed, RELAY, new Hub(tally), null, word - 1);
            else if (word != 0 && !passed.pingBinder()) throw new IllegalStateException(passed + " does not answer");
        } finally {
            passed.releaseProxy();
        }
    }
}
