package io.jbinder.cli.call;

import static java.util.stream.Collectors.joining;

import io.jbinder.BadParcelableException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.RemoteException;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.android.internal.device.AndroidRoot;
import io.jbinder.android.internal.json.Argument;
import io.jbinder.android.internal.json.BadArgument;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Text;
import io.jbinder.cli.services.Reply;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Calls services straight from the model of their .aidl files. */
final class AidlCalls implements Interfaces {
    private final AidlTypes types;
    private final @Nullable AndroidRoot root;
    private final boolean rootHasAll;

    /** {@code rootHasAll} is as for {@link AidlCodes}. */
    AidlCalls(AidlTypes types, @Nullable AndroidRoot root, boolean rootHasAll) {
        this.types = types;
        this.root = root;
        this.rootHasAll = rootHasAll;
    }

    @Override
    public boolean declares(String descriptor) {
        return types.declaresInterface(descriptor);
    }

    @Override
    public List<Method> methods(String descriptor) {
        Declaration declaration = types.findInterface(descriptor);
        AidlCodes codes = new AidlCodes(declaration, root, rootHasAll);
        codes.requireInterface();
        return declaration.methods().stream()
                .filter(codes::has)
                .map(method -> new Method(method.name(), codes.of(method), signature(method)))
                .toList();
    }

    @Override
    public Outcome call(Target target, String name, List<String> arguments) throws IOException, RemoteException {
        Declaration declaration = types.findInterface(target.descriptor());
        var method = declaration.methods().stream()
                .filter(candidate -> candidate.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new Failure(
                        Exit.USAGE,
                        Text.line(target.descriptor() + " has no method '" + name
                                + "'. 'jbinder describe' lists its methods.")));
        int code = new AidlCodes(declaration, root, rootHasAll).of(method);
        int flags = (method.oneway() ? IBinder.FLAG_ONEWAY : 0)
                | (declaration.symbol().is(Symbol.Trait.SENSITIVE) ? IBinder.FLAG_CLEAR_BUF : 0);
        try (Parcel data = Parcel.obtain(target.service());
                Parcel reply = Parcel.obtain()) {
            if ((flags & IBinder.FLAG_CLEAR_BUF) != 0) data.markSensitive();
            data.writeInterfaceToken(target.descriptor());
            writeArguments(target, method, arguments, data);
            try (Deadline _ = Deadline.after(target.timeout())) {
                Reply.transact(target.service(), code, data, reply, flags);
            }
            if (method.oneway()) return new Outcome(Json.object());
            try {
                reply.readException();
            } catch (RuntimeException e) {
                if (e instanceof BadParcelableException && Reply.guessException(reply) == null) throw e;
                return Outcome.thrown(e);
            }
            return new Outcome(readResults(method, reply));
        }
    }

    private void writeArguments(Target target, io.jbinder.aidl.model.Method method, List<String> words, Parcel data)
            throws IOException {
        List<Parameter> sent = method.parameters().stream()
                .filter(p -> p.direction() != Direction.OUT || isDynamicArray(p.type()))
                .toList();
        if (words.size() != sent.size()) {
            String wanted = sent.stream()
                    .map(p -> p.direction() == Direction.OUT ? "the length of " + p.name() : p.name())
                    .collect(joining(", ", " (", ")"));
            throw new Failure(
                    Exit.USAGE,
                    method.name() + " takes " + sent.size() + (sent.size() == 1 ? " argument" : " arguments")
                            + (sent.isEmpty() ? "" : wanted) + ", not " + words.size() + ":\n  " + signature(method));
        }
        ValueEncoder encoder = new ValueEncoder(types, data, name -> {
            try (Deadline _ = Deadline.after(target.timeout())) {
                return target.source().require(name);
            }
        });
        try {
            for (int i = 0; i < sent.size(); i++) {
                Parameter parameter = sent.get(i);
                Argument.Form form = isText(parameter.type()) ? Argument.Form.TEXT : Argument.Form.JSON;
                Argument argument = Argument.parse(parameter.name(), words.get(i), form);
                if (parameter.direction() != Direction.OUT) encoder.write(parameter.type(), argument);
                else data.writeInt(argument.isNull() ? -1 : (int) argument.integer(0, Integer.MAX_VALUE));
            }
        } catch (BadArgument e) {
            // Only a file that cannot be opened has a cause.
            throw new Failure(e.getCause() == null ? Exit.USAGE : Exit.INPUT, Text.line(Failure.messageOf(e)));
        }
    }

    private Map<String, @Nullable Object> readResults(io.jbinder.aidl.model.Method method, Parcel reply) {
        ValueDecoder decoder = new ValueDecoder(types, reply);
        var fields = Json.object();
        boolean isVoid = method.result() instanceof AidlType.Basic basic && basic.builtin() == AidlType.Builtin.VOID;
        if (!isVoid) fields.put("result", decoder.read(method.result()));
        var out = Json.object();
        for (Parameter parameter : method.parameters()) {
            if (parameter.direction() != Direction.IN) out.put(parameter.name(), decoder.read(parameter.type()));
        }
        if (!out.isEmpty()) fields.put("out", out);
        return fields;
    }

    private static boolean isDynamicArray(AidlType type) {
        return type instanceof AidlType.ArrayOf array && !array.isFixed();
    }

    /** Whether a word for this type stands for itself, with no JSON quotes needed. */
    private static boolean isText(AidlType type) {
        return type instanceof AidlType.Basic basic
                && switch (basic.builtin()) {
                    case STRING, CHAR_SEQUENCE, CHAR -> true;
                    default -> false;
                };
    }

    private static String signature(io.jbinder.aidl.model.Method method) {
        return (method.oneway() ? "oneway " : "") + spell(method.result()) + " " + method.name()
                + method.parameters().stream()
                        .map(p -> (p.direction() == Direction.IN
                                        ? ""
                                        : p.direction().name().toLowerCase(Locale.ROOT) + " ")
                                + spell(p.type()) + " " + p.name())
                        .collect(joining(", ", "(", ")"));
    }

    private static String spell(AidlType type) {
        return (type.nullable() ? "@nullable " : "") + type;
    }
}
