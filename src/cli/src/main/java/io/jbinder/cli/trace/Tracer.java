package io.jbinder.cli.trace;

import io.jbinder.cli.host.Host;
import io.jbinder.cli.records.ProcessNames;
import io.jbinder.cli.trace.Call.Outcome;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Follows a recording to its end, and gives the reports each call that is wanted, with names. */
final class Tracer implements CallAssembler.Listener {
    private final NodeNames directory;
    private final ProcessNames processes;
    private final Methods methods;
    private final @Nullable ContentReader contents;
    private final Predicate<Call> wanted;
    private final List<Report> reports;
    private final CallAssembler assembler;
    private long callsLeft;
    private long lostEvents;
    private long now = System.nanoTime() / 1000;
    private int ownPid = Host.THIS.ownPidInDriver();
    private boolean stopped;

    Tracer(
            boolean seesBuffers,
            NodeNames directory,
            ProcessNames processes,
            Methods methods,
            @Nullable ContentReader contents,
            Predicate<Call> wanted,
            List<Report> reports) {
        this.assembler = new CallAssembler(this, seesBuffers);
        this.directory = directory;
        this.processes = processes;
        this.methods = methods;
        this.contents = contents;
        this.wanted = wanted;
        this.reports = reports;
    }

    /**
     * What the reports lack.
     *
     * @param lostEvents those that the kernel dropped
     * @param skippedEvents those at the end, for which a signal left no time
     * @param unread the first lines of no known form
     */
    record Gaps(long lostEvents, long skippedEvents, List<String> unread) {}

    Gaps follow(Recording recording, long mostCalls) throws IOException {
        callsLeft = mostCalls;
        Events events = new Events(this::accept, this::lost);
        ByteBuffer text = ByteBuffer.allocate(1 << 16);
        long skipped = 0;
        while (!stopped && callsLeft > 0) {
            if (recording.isOverdue()) {
                skipped = Math.max(0, recording.eventsNotRead() - lostEvents);
                reportGap(skipped);
                break;
            }
            recording.read(text);
            events.take(text);
            reports.forEach(Report::flush);
        }
        assembler.endAll(Outcome.UNFINISHED);
        reports.forEach(Report::finish);
        return new Gaps(lostEvents, skipped, events.unread);
    }

    private void accept(Event event) {
        if (stopped) return;
        now = event.micros();
        assembler.accept(event);
        if (event.kind() == Event.Kind.EXIT) {
            // The id may be given to another process next.
            processes.forget(event.tid());
            directory.forgetProcess(event.tid());
        } else if (event.kind() == Event.Kind.MARK) {
            // In a container, only our marks tell us our pid as the kernel counts it.
            if (event.pid() != 0) ownPid = event.pid();
            if (contents != null) contents.keepUpWith(now);
            stopped = event.fields().startsWith(Recording.LAST_MARK);
        }
    }

    private void lost(long events) {
        if (stopped || callsLeft == 0) return;
        reportGap(events);
        processes.forgetAll();
        lostEvents += events;
    }

    private void reportGap(long events) {
        assembler.endAll(Outcome.LOST);
        for (Report report : reports) report.lost(now, events);
    }

    @Override
    public void sent(Call call, Event event) {
        if (isOwn(call)) return;
        call.fromProcess = processes.of(call.fromPid);
        // A short-lived caller has left /proc by now, but the kernel has noted the name of its first thread.
        if (call.fromProcess == null
                && call.fromTid == call.fromPid
                && !event.thread().equals("<...>")) {
            call.fromProcess = event.thread();
        }
        call.toProcess = processes.of(call.toPid);
        call.target = directory.target(call);
    }

    @Override
    public void ended(Call call) {
        if (callsLeft == 0) return;
        if (isOwn(call) || !wanted.test(call)) {
            if (contents != null) contents.skip(call);
            return;
        }
        callsLeft--;
        if (call.fromProcess == null) call.fromProcess = processes.of(call.fromPid);
        if (contents != null) contents.read(call);
        call.method = methods.of(call);
        for (Report report : reports) report.add(call);
    }

    private boolean isOwn(Call call) {
        return ownPid != 0 && call.fromPid == ownPid;
    }
}
