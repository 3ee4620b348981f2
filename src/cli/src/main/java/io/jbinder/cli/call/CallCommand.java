package io.jbinder.cli.call;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.android.internal.call.FrameworkJar;
import io.jbinder.android.internal.call.HidlCalls;
import io.jbinder.android.internal.json.JsonValues;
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
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
            "By name, with --aidl or --framework, there is one JSON value for each parameter, and the result is JSON."
                    + " Strings and enum members need no quotes, a binder is @NAME or null, and an out array is its length.",
            "Put -- before arguments that start with a dash."
        },
        footer = {
            "  jbinder call register 2 i32 42",
            "  jbinder call register set 42 --aidl src/main/aidl",
            "  jbinder call shop order '{\"item\": \"tea\", \"size\": \"LARGE\"}' --aidl aidl --json",
            "  jbinder call shop order --arg-file order.json --aidl aidl",
            "  jbinder call --socket unix:/run/register set 42 --aidl src/main/aidl",
            "  jbinder call power isInteractive --framework android-all-14.jar --android 14"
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

    @Mixin
    final SocketOptions socket = new SocketOptions();

    @Override
    protected Source open() {
        return Source.open(device, socket, name, timeout, Descriptors.IF_ALLOWED);
    }

    @Override
    public Exit run(Source source, Terminal terminal) throws IOException, RemoteException {
        if (method.matches("[-+\\d].*")) return byCode(source, terminal);
        if (oneway)
            throw new Failure(Exit.USAGE, "--oneway goes with a code. A method is one-way if it is declared so.");
        List<String> words = words(terminal);
        Interfaces.Target target = declarations.find(source, name, timeout);
        Interfaces.Outcome outcome;
        try (Interfaces interfaces = declarations.open(target)) {
            outcome = interfaces.call(target, method, words);
        }
        return show(outcome, terminal);
    }

    @Override
    public Exit run(HwServices services, Terminal terminal) throws IOException, RemoteException {
        if (method.matches("[-+\\d].*") || oneway) {
            throw new Failure(Exit.USAGE, "A HIDL method is called by name, with --framework JAR.");
        }
        List<String> words = words(terminal);
        try (FrameworkJar jar = declarations.openForHidl()) {
            IHwBinder service;
            List<String> chain;
            try (Deadline _ = deadline()) {
                service = services.require(name);
                chain = service.interfaceChain();
            }
            HidlCalls calls = InputStep.run(() -> new HidlCalls(jar.framework(), service, chain));
            try (Deadline _ = deadline()) {
                return show(new Interfaces.Outcome(calls.call(method, words)), terminal);
            }
        } catch (FrameworkJar.Misuse e) {
            throw new Failure(Exit.USAGE, Text.line(Failure.messageOf(e)));
        }
    }

    private Exit show(Interfaces.Outcome outcome, Terminal terminal) {
        Map<?, ?> fields;
        try (Deadline _ = deadline()) {
            fields = JsonValues.of(outcome.fields(), CoreValues::open) instanceof Map<?, ?> plain ? plain : Map.of();
        }
        if (output.json) terminal.json(fields);
        if (fields.get("exception") instanceof Reply.Thrown thrown) throw thrown.failure(name);
        if (!output.json && !fields.isEmpty()) {
            terminal.println(Json.indented(fields.containsKey("out") ? fields : fields.get("result")));
        }
        return Exit.OK;
    }

    private List<String> words(Terminal terminal) throws IOException {
        if (files.isEmpty() || spec == null) return arguments;
        return CallArguments.of(spec.commandLine().getParseResult(), terminal.in());
    }

    private Exit byCode(Source source, Terminal terminal) throws IOException, RemoteException {
        if (declarations.isGiven()) {
            throw new Failure(
                    Exit.USAGE, "With --aidl, --framework or --android-root, name the method instead of its code.");
        }
        int code = (int) RawArguments.integer(method, Integer.SIZE);
        List<String> words = words(terminal);
        IBinder service;
        String descriptor;
        try (Deadline _ = deadline()) {
            service = source.require(name);
            descriptor = service.getInterfaceDescriptor();
        }
        RawReply result;
        try (Parcel data = Parcel.obtain(service);
                Parcel reply = Parcel.obtain()) {
            if (descriptor != null && !descriptor.isEmpty()) data.writeInterfaceToken(descriptor);
            RawArguments.write(words, data);
            try (Deadline _ = deadline()) {
                Reply.transact(service, code, data, reply, oneway ? IBinder.FLAG_ONEWAY : 0);
                result = new RawReply(reply);
            }
        }
        if (output.json) terminal.json(result.json());
        else if (!oneway) terminal.print(result.text());
        if (result.exception != null) throw result.exception.failure(name);
        return Exit.OK;
    }
}
