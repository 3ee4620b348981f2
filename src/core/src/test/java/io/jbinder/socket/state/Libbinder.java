package io.jbinder.socket.state;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * A peer that behaves as libbinder is known to. Its one-way calls take turns on the connections, and their numbers restart
 * with the address. It runs a call on the thread that read it, and that thread blocks when it writes to a full socket.
 */
final class Libbinder extends SimulatedPeer {
    private final int ownOptions;
    private final Map<Long, Counts> nodes = new HashMap<>();
    private final Map<Service, Long> exported = new HashMap<>();
    private final Map<Pipe, Oneway> running = new HashMap<>();
    private int nextAddress;
    private int turn;

    private static final class Counts {
        Service own;
        int sent;
        int received;
        long asyncNumber;
    }

    Libbinder(Random random, boolean server) {
        super(random);
        ownOptions = server ? 3 : 1;
    }

    @Override
    long export(Service service) {
        long address = exported.computeIfAbsent(service, _ -> (long) nextAddress++ << 32 | ownOptions);
        Counts node = nodes.computeIfAbsent(address, _ -> new Counts());
        node.own = service;
        node.sent++;
        return address;
    }

    @Override
    void mention(long address) {
        nodes.get(address).sent++;
    }

    private Pipe nextPipe() {
        return outgoing.get(turn % outgoing.size());
    }

    @Override
    void call(long address, int hops, boolean inHandler) {
        Pipe pipe = nextPipe();
        if (!pipe.hasRoom()) return;
        turn++;
        Counts node = nodes.get(address);
        Service service = behindAddress.get(address);
        node.sent++;
        pipe.messages.add(new Oneway(address, node.asyncNumber++, service, service.returned++, someBytes(), hops));
    }

    @Override
    void drop(long address) {
        Counts node = nodes.get(address);
        if (node.sent > 0 || held.contains(address)) return;
        nodes.remove(address);
        any(outgoing).messages.add(new DecStrong(address, node.received));
    }

    @Override
    void addSteps(List<Step> steps) {
        for (Pipe pipe : other.outgoing) {
            Oneway call = running.get(pipe);
            if (call == null && pipe.isReadable()) steps.add(() -> read(pipe));
            boolean blocked = call != null && answers(call) && !nextPipe().hasRoom();
            if (call != null && !call.service().stuck && !blocked) steps.add(() -> finish(running.remove(pipe)));
        }
    }

    private boolean answers(Oneway call) {
        return call.hops() > 0 && !held.isEmpty();
    }

    private void read(Pipe pipe) {
        switch (pipe.take()) {
            case Binder binder
            when binder.service() == null -> {
                known(binder.address());
                any(outgoing).messages.add(new DecStrong(binder.address(), 1));
            }
            case Binder binder -> {
                nodes.computeIfAbsent(binder.address(), _ -> new Counts()).received++;
                hold(binder);
            }
            case Oneway call -> {
                Counts node = known(call.address());
                check(call.number() == node.asyncNumber, "libbinder has to park a call");
                node.own.start(call.serial(), true);
                running.put(pipe, call);
            }
            case DecStrong(long address, int amount) -> {
                Counts node = known(address);
                check(amount <= node.sent, "libbinder got back more than it sent");
                node.sent -= amount;
                if (node.own == null) drop(address);
                else if (node.sent == 0) exported.remove(nodes.remove(address).own);
            }
        }
    }

    private Counts known(long address) {
        check(nodes.containsKey(address), "libbinder ends the session, since it has forgotten the address");
        return nodes.get(address);
    }

    private void finish(Oneway call) {
        if (answers(call)) call(any(held), call.hops() - 1, true);
        call.service().running = false;
        known(call.address()).asyncNumber++;
        any(outgoing).messages.add(new DecStrong(call.address(), 1));
    }

    @Override
    int addresses() {
        return nodes.size();
    }
}
