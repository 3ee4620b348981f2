package io.jbinder.socket;

import io.jbinder.BinderStatusException;
import io.jbinder.socket.state.AddressTable;
import io.jbinder.socket.state.Budget;
import io.jbinder.socket.state.Export;
import io.jbinder.socket.state.ReceiveQueue;
import io.jbinder.sys.Native;
import io.jbinder.transport.Payload;
import io.jbinder.transport.TimeLimit;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Decides when the peer's calls run. A two-way call runs on the thread that read it. One-way calls are queued and run on
 * other threads, so that their connection is read on whatever their handlers do.
 */
final class Dispatcher implements ReceiveQueue.Doubts {
    private static final long LOOK_NANOS = TimeUnit.MICROSECONDS.toNanos(100);

    /** Whether loopers must keep {@link Connection#caughtUp} exact, which costs them a system call. */
    volatile boolean watchesInput;

    private final Session session;
    private final ReceiveQueue<Call> queue;
    private final Waiters waiters;
    /** The calls after which a reader has paused. */
    private final List<Call> pausedAfter = new ArrayList<>();

    private volatile long started;
    private long finished;
    /** Set by a shutdown: the value of {@link #finished} once the one-way calls that it found have run. */
    private long lastToFinish = -1;

    static final class Call extends ReceiveQueue.Call {
        final Connection connection;
        final int code;
        final int flags;
        final IncomingParcel parcel;
        /** Whether its connection must not be read for now. */
        boolean fillsQueue;

        private Call(Connection connection, Export target, long number, int code, int flags, IncomingParcel parcel) {
            super(target, number, parcel.size(), parcel.descriptors());
            this.connection = connection;
            this.code = code;
            this.flags = flags;
            this.parcel = parcel;
        }
    }

    Dispatcher(Session session, int threads) {
        this.session = session;
        queue = new ReceiveQueue<>(session.addresses, session.account, threads, this);
        waiters = new Waiters(session.lock);
    }

    /** Waits until there is room for a call. */
    void admit() throws IOException {
        session.host.admission().admit(session, null);
        if (!Admission.admitObjects(session, 0, null)) {
            throw new ProtocolException(
                    "the session has passed its limit of " + AddressTable.MAX_ADDRESSES + " objects");
        }
    }

    /** Runs the two-way call that is first in the connection's input. A nested one has its thread already. */
    Reply serve(Connection connection, boolean nested) throws ProtocolException {
        long body = connection.input.body();
        long address = Native.getLong(body);
        int code = Native.getInt(body, Wire.CALL_CODE);
        int flags = Native.getInt(body, Wire.CALL_FLAGS) & Wire.CLEAR_BUF;
        Export target = null;
        boolean mayRun;
        try (var _ = session.lock.lock()) {
            if (address != 0) target = session.addresses.target(address);
            mayRun = target == null || (nested ? !session.isClosed() : awaitThread());
            if (mayRun && target != null && !nested) connection.answering.setRelease(true);
        }
        Thread outer = connection.servingThread;
        connection.servingThread = Thread.currentThread();
        try (Payload request = session.blank()) {
            int status = IncomingParcel.unpack(connection, Wire.CALL_BYTES, Wire.CALL_PARCEL_SIZE, flags, request);
            if (!mayRun) status = BinderStatusException.DEAD_OBJECT;
            if (status != 0) return Reply.ofStatus(session, address, flags, status);
            if (target == null) return Handlers.answerForSession(session, code);
            return Handlers.answer(connection, target, code, request, flags);
        } finally {
            connection.servingThread = outer;
            if (mayRun && target != null && !nested) finishTwoWay();
        }
    }

    /** Returns false if the session is closed, since then the caller would hear of nothing that the call did. */
    private boolean awaitThread() {
        if (refuses()) return false;
        if (queue.tryStartTwoWay()) return true;
        long ticket = queue.ticket();
        try {
            while (!refuses()) {
                if (queue.tryStartTwoWay(ticket)) return true;
                waiters.await(Waits.FOR_EVER);
            }
            return false;
        } finally {
            queue.returnTicket(ticket);
            startCalls();
        }
    }

    private boolean refuses() {
        return lastToFinish >= 0 || session.isClosed();
    }

    /** Starts no more two-way calls, but for those that are nested in one of ours. */
    void beginShutdown() {
        try (var _ = session.lock.lock()) {
            if (lastToFinish < 0) lastToFinish = started + queue.size();
            waiters.wakeAll();
        }
    }

    /** Whether the calls that {@link #beginShutdown} found have run, and their replies are sent. */
    boolean hasFinishedEarlierCalls() {
        try (var _ = session.lock.lock()) {
            if (finished < lastToFinish && queue.hasWork()) return false;
            return session.connections.stream().noneMatch(connection -> connection.answering.get());
        }
    }

    private void finishTwoWay() {
        session.lifecycle.noteProgress();
        try (var _ = session.lock.lock()) {
            queue.finishTwoWay();
            startCalls();
        }
    }

    /** Queues the one-way call that is first in the connection's input. */
    @Nullable
    Call enqueue(Connection connection) throws ProtocolException {
        long body = connection.input.body();
        long address = Native.getLong(body);
        int code = Native.getInt(body, Wire.CALL_CODE);
        int flags = Native.getInt(body, Wire.CALL_FLAGS) & (Wire.ONE_WAY | Wire.CLEAR_BUF);
        long number = Native.getLong(body, Wire.CALL_ASYNC_NUMBER);
        IncomingParcel parcel = IncomingParcel.copy(connection, flags);
        boolean queued = false;
        try (var _ = session.lock.lock()) {
            if (address == 0) {
                session.peerIsJbinder = true;
                return null;
            }
            Call call = new Call(connection, session.addresses.target(address), number, code, flags, parcel);
            queue.add(call);
            queued = true;
            if (!watchesInput && mayOvertake()) watchesInput = true;
            startCalls();
            call.fillsQueue = queue.mustPauseAfter(call);
            return call;
        } finally {
            if (!queued) parcel.close();
        }
    }

    private void startCalls() {
        for (Call call; (call = poll()) != null; ) {
            Call first = call;
            session.async(() -> runFrom(first));
        }
        boolean wake = queue.hasTickets();
        for (int i = 0; i < pausedAfter.size(); i++) wake |= queue.mayResumeAfter(pausedAfter.get(i));
        if (wake) waiters.wakeAll();
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
    private @Nullable Call poll() {
        Call call = queue.poll();
        if (call != null) started++;
        return call;
    }

    private void runFrom(Call first) {
        for (Call call = first; call != null; ) {
            try (Payload request = session.blank()) {
                if (call.parcel.unpack(session, request) == 0) Handlers.run(call, request);
            } catch (ProtocolException | RuntimeException | Error failure) {
                session.fail(failure);
            }
            Thread.interrupted();
            session.lifecycle.noteProgress();
            try (var _ = session.lock.lock()) {
                queue.finish(call);
                finished++;
                call = poll();
                startCalls();
            }
        }
        if (session.lifecycle.hasEnded()) session.lifecycle.finishIfDrained();
    }

    /** Waits at most that long, and returns whether the connection that brought the call may be read again. */
    boolean awaitRoom(Call call, long nanos) {
        try (var _ = session.lock.lock()) {
            if (queue.mayResumeAfter(call)) return true;
            pausedAfter.add(call);
            try {
                waiters.await(nanos);
            } finally {
                pausedAfter.remove(call);
            }
            return queue.mayResumeAfter(call);
        }
    }

    long startedCalls() {
        return started;
    }

    /** Judges a peer whose calls have not been read for the whole timeout, at whose start that many had started. */
    void checkProgress(long startedBefore) throws ProtocolException {
        try (var _ = session.lock.lock()) {
            if (!queue.hasWork() && session.lifecycle.stalledNanos() >= session.settings.timeoutNanos) {
                throw new ProtocolException("the peer's one-way calls have piled up behind one that never came");
            }
            // Android's server ends such a session as soon as the calls are that many, and its tests insist on an end.
            boolean hopeless = mayOvertake()
                    && queue.size() > ReceiveQueue.MAX_CALLS - ReceiveQueue.CALLS_TO_RESUME
                    && started - startedBefore < ReceiveQueue.CALLS_TO_RESUME;
            if (!hopeless) return;
        }
        session.lifecycle.end(
                ReceiveQueue.MAX_CALLS + " one-way calls have piled up, and their handler hardly gets on", false);
    }

    @Override
    public boolean mayOvertake() {
        return !session.peerIsJbinder && session.count(false) > 1;
    }

    @Override
    public void ofRestart(ReceiveQueue.Call call, Runnable settle) {
        Connection origin = ((Call) call).connection;
        session.async(() -> {
            TimeLimit patience = new TimeLimit(Budget.PATIENCE_NANOS / 4, null);
            for (Connection other : session.connections) {
                if (other == origin || other.outgoing) continue;
                while (other.hasUnreadInput() && patience.remainingNanos() > 0) Waits.park(LOOK_NANOS);
            }
            settle(settle);
        });
    }

    @Override
    public void ofGap(Runnable settle) {
        session.after(Budget.PATIENCE_NANOS, () -> settle(settle));
    }

    private void settle(Runnable step) {
        try (var _ = session.lock.lock()) {
            step.run();
            startCalls();
        }
    }

    /** The caller holds the lock, as for the methods below. */
    int queuedCalls() {
        return queue.size();
    }

    boolean isRunning() {
        return queue.isRunning();
    }

    void wakeAll() {
        waiters.wakeAll();
    }

    void beginClose() {
        queue.beginClose();
        waiters.wakeAll();
    }

    /** Call it when no more can come. Returns whether all calls that can run have finished. */
    boolean endOfInput() {
        queue.endOfInput();
        startCalls();
        return !queue.hasWork();
    }

    /** Returns the number of calls that will not run. */
    int discard() {
        List<Call> lost = queue.clear();
        for (Call call : lost) call.parcel.close();
        waiters.wakeAll();
        return lost.size();
    }
}
