package io.jbinder.cli.call;

import io.jbinder.BadParcelableException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.cli.call.CallArguments.Step;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.services.Reply;
import io.jbinder.cli.services.Source;
import java.io.IOException;
import java.lang.ref.Reference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The form of {@code call} that works as Android's {@code service call} does. */
final class CallByCode {
    private final CallCommand command;
    private final Terminal terminal;
    private final @Nullable ReplyTypes types;

    CallByCode(CallCommand command, Terminal terminal) {
        this.command = command;
        this.terminal = terminal;
        types = command.replyTypes.isEmpty() ? null : new ReplyTypes(command.replyTypes);
    }

    void run(Source source, List<Step> steps) throws IOException, RemoteException {
        List<Integer> codes = new ArrayList<>();
        for (Step step : steps) codes.add((int) RawArguments.integer(step.method(), Integer.SIZE));
        List<IBinder> targets = new ArrayList<>();
        try (Deadline _ = command.deadline()) {
            targets.add(source.require(command.name));
        }
        try {
            for (int i = 0; i < steps.size(); i++) {
                boolean isLast = i == steps.size() - 1;
                try (Parcel reply = Parcel.obtain()) {
                    int flags = isLast && command.oneway ? IBinder.FLAG_ONEWAY : 0;
                    RawReply result = transact(
                            targets.getLast(), codes.get(i), steps.get(i).words(), reply, flags);
                    if (isLast || result.exception != null) show(result, reply);
                    else targets.add(steps.get(i).onlyOf(result.binders.isEmpty() ? unlisted(reply) : result.binders));
                }
            }
        } finally {
            Reference.reachabilityFence(targets);
        }
    }

    private RawReply transact(IBinder service, int code, List<String> words, Parcel reply, int flags)
            throws IOException, RemoteException {
        String descriptor;
        try (Deadline _ = command.deadline()) {
            descriptor = service.getInterfaceDescriptor();
        }
        try (Parcel data = Parcel.obtain(service)) {
            if (descriptor != null && !descriptor.isEmpty()) data.writeInterfaceToken(descriptor);
            RawArguments.write(words, data);
            try (Deadline _ = command.deadline()) {
                Reply.transact(service, code, data, reply, flags);
                return new RawReply(reply);
            }
        }
    }

    /** Before wire version 2, a socket's reply does not list its binders. One that is the result can still be read. */
    private static List<IBinder> unlisted(Parcel reply) {
        try {
            reply.setDataPosition(0);
            reply.readException();
            IBinder binder = reply.readStrongBinder();
            return binder == null ? List.of() : List.of(binder);
        } catch (BadParcelableException none) {
            return List.of();
        }
    }

    private void show(RawReply result, Parcel reply) {
        Map<String, @Nullable Object> fields = result.json();
        if (types != null && result.exception == null) {
            try (Deadline _ = command.deadline()) {
                fields.put("result", types.read(reply));
            }
        }
        if (command.output.json) terminal.json(fields);
        else if (fields.containsKey("result")) terminal.println(Json.indented(fields.get("result")));
        else if (!command.oneway && types == null) terminal.print(result.text());
        if (result.exception != null) throw Reply.failure(command.name, result.exception);
    }
}
