package io.jbinder.cli.call;

import io.jbinder.DeadObjectException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.RemoteException;
import io.jbinder.cli.call.CallArguments.Step;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import io.jbinder.cli.services.HwServices;
import io.jbinder.cli.services.Reply;
import io.jbinder.cli.services.ServiceCommand;
import io.jbinder.cli.services.Source;
import io.jbinder.cli.socket.SocketOptions;
import io.jbinder.cli.socket.SocketOptions.Descriptors;
import io.jbinder.hidl.IHwBinder;
import io.jbinder.invoke.Interfaces;
import io.jbinder.invoke.Outcome;
import io.jbinder.invoke.Thrown;
import java.io.IOException;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "call",
        header = "Call a service, by transaction code or by method name.",
        description = {
            "By code, the arguments are those of Android's 'service call', and the reply is a hex dump:",
            "  i32 N, i64 N, f N, d N, s16 TEXT, null, fd FILE, nfd NUMBER, afd FILE",
            "By name, with --aidl, --framework or --android-root, there is one JSON value for each parameter, and the"
                    + " result is JSON."
                    + " Strings and enum members need no quotes, a binder is @NAME, new or null, and an out array is its length.",
            "Put -- before arguments that start with a dash."
        },
        footer = {
            "  jbinder call register 2 i32 42",
            "  jbinder call phone 7 i32 0 --reply s16",
            "  jbinder call register set 42 --aidl src/main/aidl",
            "  jbinder call shop order '{\"item\": \"tea\", \"size\": \"LARGE\"}' --aidl aidl --json",
            "  jbinder call shop order --arg-file order.json --aidl aidl",
            "  jbinder call --socket unix:/run/register set 42 --aidl src/main/aidl",
            "  jbinder call power isInteractive --framework android-all-14.jar --android 14",
            "  jbinder call shop openTill --then total --aidl aidl",
            "  jbinder call shop addListener new --follow --aidl aidl"
        })
public final class CallCommand extends ServiceCommand {
    @Parameters(index = "1", paramLabel = "CODE|METHOD", description = "A transaction code, or a method's name.")
    String method = "";

    @Parameters(index = "2..*", paramLabel = CallArguments.LABEL, description = "The arguments.")
    List<String> arguments = new ArrayList<>();

    @Option(
            names = CallArguments.FROM_FILE,
            paramLabel = "FILE",
            description = "Stands for one argument, whose text is in the file; - is standard input. May be repeated.")
    List<String> files = new ArrayList<>();

    @Spec
    @Nullable
    CommandSpec spec;

    @Mixin
    final InterfaceOptions declarations = new InterfaceOptions();

    @Option(names = "--oneway", description = "With a code: send it one-way, and expect no reply.")
    boolean oneway;

    @Option(
            names = "--reply",
            paramLabel = "TYPE",
            split = "[, ]",
            splitSynopsisLabel = ",",
            description = "With a code: print the values that follow the reply's exception header. The types are "
                    + ReplyTypes.NAMES + ".")
    List<String> replyTypes = new ArrayList<>();

    @Option(
            names = CallArguments.THEN,
            paramLabel = "CODE|METHOD",
            description = "Call the binder that came back, with the arguments that follow. May be repeated.")
    List<String> later = new ArrayList<>();

    @Option(
            names = "--follow",
            description = "Stay, and print each call to an argument 'new' as a line of JSON, until the service dies.")
    boolean follow;

    @Option(names = "--count", paramLabel = "N", description = "With --follow: stop after this many calls.")
    @Nullable
    Long count;

    @Mixin
    final SocketOptions socket = new SocketOptions();

    @Override
    protected Source open() {
        if (follow) socket.acceptCalls();
        return Source.open(device, socket, name, timeout, Descriptors.IF_ALLOWED);
    }

    @Override
    public Exit run(Source source, Terminal terminal) throws IOException, RemoteException {
        List<Step> steps = steps(terminal);
        if (steps.getFirst().isByCode()) new CallByCode(this, terminal).run(source, steps);
        else byName(source, steps, terminal);
        return Exit.OK;
    }

    @Override
    public Exit run(HwServices services, Terminal terminal) throws IOException, RemoteException {
        if (new Step(method, arguments).isByCode())
            throw usage("A HIDL method is called by name, with --framework JAR.");
        List<Step> steps = steps(terminal);
        if (follow || steps.size() > 1) throw usage("--follow and --then are not for a HIDL service.");
        try (Interfaces interfaces = declarations.openForHidl(timeout)) {
            IHwBinder service;
            try (Deadline _ = deadline()) {
                service = services.require(name);
            }
            show(interfaces.call(service, method, steps.getFirst().words()), terminal, null);
        }
        return Exit.OK;
    }

    private List<Step> steps(Terminal terminal) throws IOException {
        List<Step> steps =
                CallArguments.of(Objects.requireNonNull(spec).commandLine().getParseResult(), terminal.in());
        boolean byCode = steps.getFirst().isByCode();
        for (Step step : steps) {
            if (step.isByCode() != byCode) throw usage("With --then, give every call by code, or every call by name.");
        }
        if (oneway && !byCode) throw usage("--oneway goes with a code. A method is one-way if it is declared so.");
        if (!replyTypes.isEmpty() && (oneway || !byCode))
            throw usage("--reply goes with a code, and not with --oneway.");
        if (byCode && declarations.isGiven()) {
            throw usage("With --aidl, --framework or --android-root, name the method instead of its code.");
        }
        if (count != null && !follow) throw usage("--count goes with --follow.");
        if (follow
                && (byCode
                        || steps.stream()
                                .flatMap(step -> step.words().stream())
                                .noneMatch(word -> word.contains("new")))) {
            throw usage("--follow goes with a method's name, and with 'new' as the argument for its listener.");
        }
        return steps;
    }

    private void byName(Source source, List<Step> steps, Terminal terminal) throws IOException, RemoteException {
        CallLog log = follow ? new CallLog(terminal, count) : null;
        // A service may end a session when its binder is dropped, so each is held to the end.
        List<IBinder> targets = new ArrayList<>(List.of(declarations.find(source, name, timeout)));
        try (Interfaces interfaces = declarations.open(source, timeout)) {
            if (follow && source instanceof Source.Device driver)
                driver.process().startThreadPool();
            for (int i = 0; i < steps.size(); i++) {
                Step step = steps.get(i);
                Outcome outcome = interfaces.service(targets.getLast()).call(step.method(), step.words(), log);
                if (i < steps.size() - 1 && outcome.thrown() == null) {
                    targets.add(step.onlyOf(outcome.binders()));
                } else {
                    targets.addAll(outcome.binders());
                    show(outcome, terminal, log);
                }
            }
            if (log == null) return;
            follow(targets.get(steps.size() - 1), log);
            // The last caller may still be waiting for its reply.
            if (source instanceof Source.Device driver) driver.process().shutdown(timeout);
        } finally {
            Reference.reachabilityFence(targets);
        }
    }

    private void follow(IBinder target, CallLog log) throws RemoteException {
        Failure death = new Failure(Exit.SERVICE, Text.line("Service '" + name + "' has died."));
        try {
            target.linkToDeath(() -> log.fail(death), 0);
        } catch (DeadObjectException e) {
            log.fail(death);
        }
        log.awaitEnd();
    }

    /** Among the lines of a log, the outcome is one more. */
    private void show(Outcome outcome, Terminal terminal, @Nullable CallLog log) {
        Map<String, @Nullable Object> fields;
        try (Deadline _ = deadline()) {
            fields = outcome.json();
        }
        Thrown thrown = outcome.thrown();
        if (log != null) {
            if (!fields.isEmpty()) log.print(fields);
        } else if (output.json) {
            terminal.json(fields);
        } else if (thrown == null && !fields.isEmpty()) {
            terminal.println(Json.indented(fields.containsKey("out") ? fields : fields.get("result")));
        }
        if (thrown != null) throw Reply.failure(name, thrown);
    }

    private static Failure usage(String message) {
        return new Failure(Exit.USAGE, message);
    }
}
