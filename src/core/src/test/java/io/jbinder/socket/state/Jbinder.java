package io.jbinder.socket.state;

import io.jbinder.socket.state.Budget.Resource;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** A peer that runs on the real bookkeeping. Each of its steps is what one thread of the transport does under the lock. */
final class Jbinder extends SimulatedPeer implements ReceiveQueue.Doubts {
    /** Small, so that a few large calls fill a queue. */
    private static final int BUDGET_BYTES = 512 * 1024;

    private static final int LARGEST_CALL = 61_000;

    final Budget budget = new Budget(BUDGET_BYTES, 100, 1000);

    private final Budget.Account account = budget.open(null);
    private final AddressTable table;
    private final SendQueue<Outgoing> sending = new SendQueue<>(account);
    private final ReceiveQueue<Incoming> receiving;
    private final int threads;
    /** Whether a restart is doubted for as long as it should be, and no timer runs out before a late call comes. */
    private final boolean timely;

    private final Map<Long, Import> proxies = new HashMap<>();
    private final Map<Pipe, Backlog> backlogs = new HashMap<>();
    private final Map<Pipe, Incoming> paused = new HashMap<>();
    private final List<Incoming> running = new ArrayList<>();
    private final List<Doubt> doubts = new ArrayList<>();
    private long arrived;
    private long started;

    private static final class Outgoing extends SendQueue.Call {
        final Oneway content;

        Outgoing(Import target, Oneway content) {
            super(target, content.bytes(), 0);
            this.content = content;
        }
    }

    private static final class Incoming extends ReceiveQueue.Call {
        final Oneway content;

        Incoming(Export target, Oneway content) {
            super(target, content.number(), content.bytes(), 0);
            this.content = content;
        }
    }

    /** {@code mustRead} is how far each pipe had been written; a gap has none, and waits for a timer. */
    private record Doubt(Runnable settle, Map<Pipe, Long> mustRead) {
        boolean isResolved() {
            return mustRead != null && mustRead.entrySet().stream().allMatch(e -> e.getKey().read >= e.getValue());
        }
    }

    Jbinder(Random random, boolean server) {
        super(random);
        table = new AddressTable(server, account, () -> {});
        threads = 1 + random.nextInt(3);
        receiving = new ReceiveQueue<>(table, account, threads, this);
        timely = random.nextInt(4) > 0;
        for (Pipe pipe : outgoing) backlogs.put(pipe, new Backlog());
    }

    @Override
    long export(Service service) {
        return table.send(service);
    }

    @Override
    void mention(long address) {
        table.send(proxies.get(address));
    }

    @Override
    void call(long address, int hops, boolean inHandler) {
        if (sending.isFull()) return;
        Service service = behindAddress.get(address);
        Import target = proxies.get(address);
        // A queued call holds its target.
        table.addProxy(target);
        sending.add(new Outgoing(target, new Oneway(address, 0, service, service.returned++, someBytes(), hops)));
    }

    @Override
    void drop(long address) {
        table.removeProxy(proxies.remove(address));
    }

    @Override
    void addSteps(List<Step> steps) {
        checkInvariants();
        for (Pipe pipe : outgoing) {
            Backlog backlog = backlogs.get(pipe);
            if (pipe.hasRoom() && sending.peek(backlog) != null) steps.add(() -> write(pipe, backlog));
            // The reply to a ping.
            if (!backlog.isEmpty() && pipe.messages.isEmpty() && other instanceof Jbinder) steps.add(backlog::clear);
        }
        if (table.isDecStrongDue()) steps.add(this::writeDecStrongs);
        for (Pipe pipe : other.outgoing) {
            Incoming last = paused.get(pipe);
            if (last != null && receiving.mayResumeAfter(last)) steps.add(() -> paused.remove(pipe));
            if (last == null && pipe.isReadable()) steps.add(() -> read(pipe));
        }
        for (Incoming call : running) {
            if (!call.content.service().stuck) steps.add(() -> finish(call));
        }
        for (Doubt doubt : doubts) {
            if (!timely || doubt.isResolved()) steps.add(() -> settle(doubt));
        }
    }

    private void checkInvariants() {
        check(running.size() <= threads, "more calls run than there are threads");
        check(receiving.size() == arrived - started, "the queue has lost count");
        check(budget.used(Resource.OBJECTS) == table.size(), "the budget has lost count of objects");
        // Each queue passes its mark by one call at most, and each connection brings one more.
        long mostBytes = BUDGET_BYTES / 2 + (2L + other.outgoing.size()) * LARGEST_CALL;
        check(budget.used(Resource.BYTES) <= mostBytes, "the queues are over their share of the budget");
        long begun = other.services.stream().filter(service -> service.running).count();
        check(sending.size() + table.unacknowledgedCalls() >= other.notRun() + begun, "a loss would go unreported");
    }

    private void write(Pipe pipe, Backlog backlog) {
        Outgoing call = sending.peek(backlog);
        Oneway c = call.content;
        long number = table.sendOneway(call.target, backlog);
        pipe.messages.add(new Oneway(c.address(), number, c.service(), c.serial(), c.bytes(), c.hops()));
        sending.remove(call);
        table.removeProxy(call.target);
    }

    private void writeDecStrongs() {
        Pipe pipe = any(outgoing);
        table.drainDecStrongs((address, amount) -> pipe.messages.add(new DecStrong(address, amount)));
    }

    private void read(Pipe pipe) throws ProtocolException {
        switch (pipe.take()) {
            case Binder binder -> {
                Node node = table.receive(binder.address());
                check(node != null, "an object was forgotten while the peer could still pass it");
                if (node instanceof Import proxy && hold(binder)) {
                    proxies.put(binder.address(), proxy);
                    table.addProxy(proxy);
                }
            }
            case Oneway content -> {
                Incoming call = new Incoming(table.target(content.address()), content);
                receiving.add(call);
                arrived++;
                startCalls();
                if (receiving.mustPauseAfter(call)) paused.put(pipe, call);
            }
            case DecStrong(long address, int amount) -> check(table.decStrong(address, amount), "a count is off");
        }
    }

    private void startCalls() {
        for (Incoming call; (call = receiving.poll()) != null; started++) {
            check(call.target.object == call.content.service(), "a call reached another object");
            call.content.service().start(call.content.serial(), !orderWaived);
            running.add(call);
        }
    }

    private void finish(Incoming call) {
        if (call.content.hops() > 0 && !held.isEmpty()) call(any(held), call.content.hops() - 1, true);
        call.content.service().running = false;
        running.remove(call);
        receiving.finish(call);
        startCalls();
    }

    @Override
    public boolean mayOvertake() {
        return other instanceof Libbinder && other.outgoing.size() > 1;
    }

    @Override
    public void ofRestart(ReceiveQueue.Call call, Runnable settle) {
        Map<Pipe, Long> mustRead = new HashMap<>();
        for (Pipe pipe : other.outgoing) mustRead.put(pipe, pipe.read + pipe.messages.size());
        doubts.add(new Doubt(settle, mustRead));
    }

    @Override
    public void ofGap(Runnable settle) {
        doubts.add(new Doubt(settle, null));
    }

    private void settle(Doubt doubt) {
        doubts.remove(doubt);
        orderWaived |= !doubt.isResolved() && receiving.size() > 0;
        doubt.settle.run();
        startCalls();
    }

    /** Lets a timer run out, and returns false if there is none. */
    boolean letTimePass() {
        if (doubts.isEmpty()) return false;
        settle(doubts.getFirst());
        return true;
    }

    /** Breaks the session. */
    void abort() {
        check(receiving.clear().size() == arrived - started, "the number of lost calls is wrong");
        sending.clear();
        table.clear();
        for (Incoming call : running) receiving.finish(call);
        check(receiving.poll() == null && !table.isDecStrongDue(), "a session goes on after its end");
        check(budget.used(Resource.BYTES) + budget.used(Resource.OBJECTS) == 0, "an ended session holds something");
    }

    @Override
    int addresses() {
        return table.size();
    }
}
