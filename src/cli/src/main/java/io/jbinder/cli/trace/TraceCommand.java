package io.jbinder.cli.trace;

import io.jbinder.cli.call.InterfaceOptions;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.host.Host;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import io.jbinder.cli.records.DriverCommand;
import io.jbinder.cli.records.DriverFiles;
import io.jbinder.cli.records.ProcessNames;
import io.jbinder.invoke.Interfaces;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "trace",
        header = "Show calls as they happen, with their durations, outcomes and data.",
        description = "It reads the driver's tracepoints, and so needs root and tracefs. A call is printed when it"
                + " ends. Ctrl-C ends the trace.",
        footer = {
            "  sudo jbinder trace",
            "  sudo jbinder trace --data --service register --aidl src/main/aidl",
            "  sudo jbinder trace --summary --duration 10",
            "  sudo jbinder trace --pid 1234 --out timeline.json"
        })
public final class TraceCommand extends DriverCommand {
    private static final int LEAST_BUFFER_KIB = 16;
    private static final int MOST_BUFFER_KIB = 1 << 18;

    @Option(names = "--service", paramLabel = "NAME", description = "Only calls to this service. May be repeated.")
    List<String> services = new ArrayList<>();

    @Option(names = "--pid", paramLabel = "PID", description = "Only calls from or to this process. May be repeated.")
    List<Integer> pids = new ArrayList<>();

    @Mixin
    final InterfaceOptions declarations = new InterfaceOptions();

    @Option(names = "--data", description = "Also show arguments, results and exceptions. This needs bpftrace.")
    boolean data;

    @Option(names = "--bpftrace", paramLabel = "FILE", description = "The bpftrace for --data. Default: that on PATH.")
    String bpftrace = "bpftrace";

    @Option(names = "--summary", description = "Print counts and percentiles by method at the end, and no calls.")
    boolean summary;

    @Option(names = "--out", paramLabel = "FILE", description = "Also write a timeline that Perfetto opens.")
    @Nullable
    Path out;

    @Option(names = "--count", paramLabel = "N", description = "Stop after this many calls. Default: never.")
    long count = Long.MAX_VALUE;

    @Option(names = "--duration", paramLabel = "SECONDS", description = "Stop after this time. Default: never.")
    @Nullable
    Duration duration;

    @Option(
            names = "--buffer",
            paramLabel = "KIB",
            description = "The kernel's buffer for each CPU. A larger one loses fewer events. Default: 4096.")
    int bufferKib = 4096;

    @Override
    public int run(Terminal terminal) throws IOException {
        checkOptions();
        if (data) Bpftrace.check(bpftrace);
        TraceFs fs = TraceFs.find(Host.THIS);
        Predicate<String> contexts = contexts();
        if (data && !summary && terminal.out() instanceof FileOutputStream) {
            PrivateFiles.restrict(Path.of("/proc/self/fd/1"));
        }
        try (Interfaces interfaces = declarations.isGiven()
                        ? declarations.openForTrace(device.path())
                        : Interfaces.builder().open();
                Bpftrace copier = data ? new Bpftrace(bpftrace, fs.group(), bufferKib) : null;
                ShutdownHook shutdownHook = new ShutdownHook();
                Recording recording = shutdownHook.ends(new Recording(fs, bufferKib))) {
            NodeNames directory = directory(terminal);
            Methods methods = new Methods(interfaces, mayAskForInterface(), device, timeout, terminal);
            ContentReader contents = copier == null
                    ? null
                    : new ContentReader(
                            new Captures(copier::nextLine),
                            methods,
                            new DeviceFormat(device, !noNames, timeout, terminal));
            ProcessNames processes = new ProcessNames(Host.THIS);
            try (Writer timeline = openTimeline()) {
                Tracer tracer = new Tracer(
                        fs.tracepoints().stream().anyMatch(each -> each.kind() == Event.Kind.RELEASED),
                        directory,
                        processes,
                        methods,
                        contents,
                        call -> isChosen(call) && directory.mayBeOn(contexts, call),
                        reports(terminal, new Labels(processes), timeline));
                recording.start(duration);
                terminal.warn("jbinder: tracing "
                        + (all ? "all devices" : Text.line(device.path().toString())));
                noteGaps(tracer.follow(recording, count), terminal);
                if (contents != null && contents.callsWithLostData() > 0) {
                    terminal.warn("jbinder: the data of " + contents.callsWithLostData() + " calls was lost, because it"
                            + " came faster than it was read. Use a larger --buffer.");
                }
                noteUnread("state", directory.unread(), terminal);
            }
        }
        return Exit.OK.code;
    }

    private @Nullable Writer openTimeline() throws IOException {
        if (out == null) return null;
        return data ? PrivateFiles.create(out) : Files.newBufferedWriter(out);
    }

    private void noteGaps(Tracer.Gaps gaps, Terminal terminal) {
        if (gaps.lostEvents() > 0) {
            terminal.warn("jbinder: " + gaps.lostEvents() + " events were lost, because they came faster than they were"
                    + " read. Use a larger --buffer" + (summary ? "." : ", or --summary."));
        }
        if (gaps.skippedEvents() > 0) {
            terminal.warn(
                    "jbinder: the calls of the last " + gaps.skippedEvents() + " events are missing, because the trace"
                            + " was stopped before it had caught up. With --duration it reads to the end.");
        }
        noteUnread("events", gaps.unread(), terminal);
    }

    private void checkOptions() {
        if (count < 1) throw new Failure(Exit.USAGE, "--count must be at least 1.");
        if (bufferKib < LEAST_BUFFER_KIB || bufferKib > MOST_BUFFER_KIB) {
            throw new Failure(Exit.USAGE, "--buffer takes " + LEAST_BUFFER_KIB + " to " + MOST_BUFFER_KIB + " KiB.");
        }
        if (pids.stream().anyMatch(pid -> pid < 1)) throw new Failure(Exit.USAGE, "--pid must be at least 1.");
        if (noNames && needsNames()) {
            throw new Failure(Exit.USAGE, "--no-names leaves no names for --service, or for finding methods.");
        }
        if (!pids.isEmpty() && !Host.THIS.sharesPidsWithDriver()) {
            throw new Failure(
                    Exit.USAGE,
                    "The kernel's events have the host's pids, not this container's, so --pid would pick the wrong"
                            + " process. Use --service, or trace on the host.");
        }
    }

    private boolean needsNames() {
        return !services.isEmpty() || (declarations.isGiven() && !data);
    }

    private NodeNames directory(Terminal terminal) throws IOException {
        noteForeignPids(terminal);
        DriverFiles files;
        try {
            files = DriverFiles.find(Host.THIS);
        } catch (Failure e) {
            if (needsNames()) throw e;
            terminal.warn("jbinder: showing all devices, without service names. " + Failure.messageOf(e));
            return new NodeNames(null, _ -> false, _ -> Map.of());
        }
        NodeNames directory = new NodeNames(files, namedContext(), state -> serviceNames(files, state, terminal));
        for (String name : services) {
            if (!directory.knows(name)) terminal.warn("jbinder: there is no service '" + Text.line(name) + "' yet");
        }
        return directory;
    }

    /** Every device has a "manager", but only one device is asked for interfaces. */
    private Predicate<Call> mayAskForInterface() throws IOException {
        if (noNames || !declarations.isGiven()) return _ -> false;
        Predicate<String> named = namedContext();
        return call -> named.test(String.valueOf(call.target.context()));
    }

    private boolean isChosen(Call call) {
        return (services.isEmpty() || !Collections.disjoint(services, call.target.services()))
                && (pids.isEmpty() || pids.contains(call.fromPid) || pids.contains(call.toPid));
    }

    private List<Report> reports(Terminal terminal, Labels labels, @Nullable Writer timeline) {
        Report printed = summary
                ? new Summary(terminal, output.json, labels)
                : new Lines(terminal, output.json, data, labels, services);
        // The file comes first, so that it has every call even if the reader of the output has gone.
        return timeline == null
                ? List.of(printed)
                : List.of(new Timeline(timeline, String.valueOf(out), labels), printed);
    }
}
