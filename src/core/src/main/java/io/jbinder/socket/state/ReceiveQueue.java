package io.jbinder.socket.state;

import java.net.ProtocolException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The calls that a session has read and not yet started. They start in the order in which they came, up to a number at
 * once. The one-way calls to an object run one at a time, in the order of their async numbers.
 *
 * <p>libbinder restarts those numbers at 0 when it has forgotten an address and learns it anew, and its calls overtake
 * each other. So the number that is next may also be an early call of a new series. Such a call is held until the other
 * connections have been read. If it is mistaken all the same, its number is missing from the new series, and is skipped.
 */
public final class ReceiveQueue<C extends ReceiveQueue.Call> {
    /** Android's server ends a session at this many. */
    public static final int MAX_CALLS = 10_000;

    private static final int RESUME_PERCENT = 1;
    /** How many calls must leave a queue that has {@link #MAX_CALLS} before it takes more. */
    public static final int CALLS_TO_RESUME = MAX_CALLS * RESUME_PERCENT / 100;

    private final AddressTable addresses;
    private final QueuedCall.Totals totals;
    private final int maxRunning;
    private final Doubts doubts;
    private final Map<Export, Mailbox> mailboxes = new HashMap<>();
    private final Queue<Mailbox> runnable =
            new PriorityQueue<>(Comparator.comparingLong(box -> box.ready.getFirst().sequence));
    private final Deque<Long> waitingTwoWay = new ArrayDeque<>();

    private long sequence;
    private int runningTwoWay;
    private int runningOneway;
    private boolean closing;

    public static class Call extends QueuedCall {
        public final Export target;
        final long number;
        boolean acknowledged;

        public Call(Export target, long number, int parcelBytes, int descriptors) {
            super(parcelBytes, descriptors);
            this.target = target;
            this.number = number;
        }
    }

    /** Each method runs {@code settle} later, under the lock, and then polls. */
    public interface Doubts {
        /** Whether the peer's calls can overtake each other across a restart. */
        boolean mayOvertake();

        /** Settles once what lies on the other connections has been read. */
        void ofRestart(Call call, Runnable settle);

        /** Settles once a call that is only late would have come. */
        void ofGap(Runnable settle);
    }

    /** The calls to one object. It exists only while there are any. */
    private final class Mailbox {
        final Export target;
        final NavigableMap<Long, C> early = new TreeMap<>();
        final Deque<C> ready = new ArrayDeque<>();

        @Nullable
        C running;

        boolean held;
        /** Changes with the next number and with each hold, so that a doubt that is out of date does nothing. */
        long version;

        long gapVersion = -1;

        Mailbox(Export target) {
            this.target = target;
        }

        boolean hasDoubtfulGap() {
            return !held && !early.isEmpty() && target.nextNumber < target.doubtfulBelow;
        }

        void setNext(long number) {
            target.nextNumber = number;
            version++;
        }
    }

    public ReceiveQueue(AddressTable addresses, Budget.Account account, int maxRunning, Doubts doubts) {
        this.addresses = addresses;
        totals = new QueuedCall.Totals(account);
        this.maxRunning = maxRunning;
        this.doubts = doubts;
    }

    public void add(C call) throws ProtocolException {
        Export target = call.target;
        boolean restart = call.number < target.nextNumber;
        if (call.number < 0 || (restart && !target.resent)) throw repeated();
        Mailbox box = mailboxes.computeIfAbsent(target, Mailbox::new);
        if (box.early.containsKey(call.number)) throw repeated();
        call.sequence = sequence++;
        totals.add(call);
        if (restart) {
            target.doubtfulBelow = target.guessed ? Math.max(target.nextNumber, target.doubtfulBelow) : 0;
            target.guessed = false;
            box.held = false;
            box.setNext(0);
        } else if (call.number == target.nextNumber && call.number > 0 && target.resent && target.unacknowledged == 0) {
            box.held = doubts.mayOvertake();
            box.version++;
            if (box.held) doubts.ofRestart(call, ifUnchanged(box, () -> release(box)));
            else target.guessed = true;
        }
        if (call.number == target.nextNumber && !box.held) makeReady(box, call);
        else box.early.put(call.number, call);
        advance(box);
    }

    private static ProtocolException repeated() {
        return new ProtocolException("the peer repeated the number of a one-way call");
    }

    private Runnable ifUnchanged(Mailbox box, Runnable step) {
        long version = box.version;
        return () -> {
            if (box.version == version) step.run();
        };
    }

    private void release(Mailbox box) {
        box.held = false;
        box.target.guessed = true;
        advance(box);
    }

    private void skipGap(Mailbox box) {
        box.target.guessed = true;
        box.setNext(Math.min(box.early.firstKey(), box.target.doubtfulBelow));
        advance(box);
    }

    private void advance(Mailbox box) {
        while (!box.held && !box.early.isEmpty() && box.early.firstKey() == box.target.nextNumber) {
            makeReady(box, box.early.pollFirstEntry().getValue());
        }
        if (box.hasDoubtfulGap() && box.gapVersion != box.version) {
            box.gapVersion = box.version;
            doubts.ofGap(ifUnchanged(box, () -> skipGap(box)));
        }
    }

    private void makeReady(Mailbox box, C call) {
        box.ready.add(call);
        if (box.ready.size() == 1 && box.running == null) runnable.add(box);
        box.setNext(call.number + 1);
        box.target.unacknowledged++;
        if (closing) acknowledge(call);
    }

    /** Returns a one-way call that is to start now, and that the caller will {@link #finish}. */
    public @Nullable C poll() {
        Mailbox box = runnable.peek();
        if (box == null || !hasThread()) return null;
        if (!waitingTwoWay.isEmpty() && waitingTwoWay.getFirst() < box.ready.getFirst().sequence) return null;
        runnable.remove();
        C call = box.ready.removeFirst();
        box.running = call;
        runningOneway++;
        totals.remove(call);
        return call;
    }

    /** The call's count goes back only now: until then the address stays, and with it the order of its calls. */
    public void finish(C call) {
        runningOneway--;
        acknowledge(call);
        Mailbox box = Objects.requireNonNull(mailboxes.get(call.target));
        box.running = null;
        if (!box.ready.isEmpty()) runnable.add(box);
        else if (box.early.isEmpty()) mailboxes.remove(call.target);
    }

    private void acknowledge(Call call) {
        if (!call.acknowledged) addresses.acknowledge(call.target);
        call.acknowledged = true;
    }

    private boolean hasThread() {
        return runningOneway + runningTwoWay < maxRunning;
    }

    /** Starts a two-way call if nothing is ahead of it. Otherwise the caller takes a {@link #ticket}. */
    public boolean tryStartTwoWay() {
        if (!hasThread() || !runnable.isEmpty() || !waitingTwoWay.isEmpty()) return false;
        runningTwoWay++;
        return true;
    }

    public long ticket() {
        waitingTwoWay.add(sequence);
        return sequence++;
    }

    /** The caller gives the ticket back either way. */
    public boolean tryStartTwoWay(long ticket) {
        if (!hasThread() || waitingTwoWay.getFirst() != ticket) return false;
        Mailbox box = runnable.peek();
        if (box != null && box.ready.getFirst().sequence < ticket) return false;
        runningTwoWay++;
        return true;
    }

    public void returnTicket(long ticket) {
        waitingTwoWay.remove(ticket);
    }

    public boolean hasTickets() {
        return !waitingTwoWay.isEmpty();
    }

    public void finishTwoWay() {
        runningTwoWay--;
    }

    /**
     * Whether the connection that brought this call must not be read for now. A call that is missing from an earlier place
     * lies on another connection, whose own last call can start before it, so readers never wait for each other in a ring.
     */
    public boolean mustPauseAfter(Call call) {
        return call.isQueued() && (totals.calls >= MAX_CALLS || totals.isFull(0));
    }

    public boolean mayResumeAfter(Call call) {
        return !call.isQueued() || (totals.calls <= MAX_CALLS - CALLS_TO_RESUME && !totals.isFull(RESUME_PERCENT));
    }

    /** The one-way calls that wait. */
    public int size() {
        return totals.calls;
    }

    public boolean isRunning() {
        return runningOneway + runningTwoWay > 0;
    }

    /** Whether a one-way call runs, or waits only for a thread. */
    public boolean hasWork() {
        return runningOneway > 0 || !runnable.isEmpty();
    }

    /** Acknowledges calls before they have run, from now on, so that a peer that sees us close counts none as lost. */
    public void beginClose() {
        closing = true;
        for (Mailbox box : mailboxes.values()) {
            if (box.running != null) acknowledge(box.running);
            box.ready.forEach(this::acknowledge);
        }
    }

    /** Call it when no more can come. It settles all doubts. */
    public void endOfInput() {
        for (Mailbox box : mailboxes.values()) {
            if (box.held) release(box);
            while (box.hasDoubtfulGap()) skipGap(box);
        }
    }

    /** Returns the calls that will not run. */
    public List<C> clear() {
        List<C> lost = new ArrayList<>();
        for (Mailbox box : mailboxes.values()) {
            lost.addAll(box.ready);
            lost.addAll(box.early.values());
            box.ready.clear();
            box.early.clear();
            box.version++;
        }
        lost.forEach(totals::remove);
        runnable.clear();
        mailboxes.values().removeIf(box -> box.running == null);
        return lost;
    }
}
