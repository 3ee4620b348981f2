package io.jbinder.cli.call;

import static java.util.stream.Collectors.joining;

import io.jbinder.BadParcelableException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.Parcel;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.aidl.model.AidlType;
import io.jbinder.aidl.model.Declaration;
import io.jbinder.aidl.model.Method.Direction;
import io.jbinder.aidl.model.Method.Parameter;
import io.jbinder.aidl.model.Symbol;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Text;
import io.jbinder.cli.services.Reply;
import io.jbinder.cli.services.Services;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Calls a service straight from the model of its .aidl files. */
final class AidlInterface implements TypedInterface {
    private final AidlTypes types;
    private final Declaration declaration;
    private final ProcessState process;
    private final IBinder service;
    private final Duration timeout;

    AidlInterface(AidlTypes types, String descriptor, ProcessState process, IBinder service, Duration timeout) {
        this.types = types;
        this.declaration = types.findInterface(descriptor);
        this.process = process;
        this.service = service;
        this.timeout = timeout;
    }

    @Override
    public String descriptor() {
        return declaration.descriptor();
    }

    @Override
    public List<Method> methods() {
        return declaration.methods().stream()
                .map(method -> new Method(method.name(), method.code(), signature(method)))
                .toList();
    }

    @Override
    public Outcome call(String name, List<String> arguments) throws IOException, RemoteException {
        var method = declaration.methods().stream()
                .filter(candidate -> candidate.name().equals(name))
                .findFirst()
                .orElseThrow(() -> new Failure(
                        Exit.USAGE,
                        Text.line(descriptor() + " has no method '" + name
                                + "'. 'jbinder describe' lists its methods.")));
        int flags = (method.oneway() ? IBinder.FLAG_ONEWAY : 0)
                | (declaration.symbol().is(Symbol.Trait.SENSITIVE) ? IBinder.FLAG_CLEAR_BUF : 0);
        try (Parcel data = Parcel.obtain(service);
                Parcel reply = Parcel.obtain()) {
            if ((flags & IBinder.FLAG_CLEAR_BUF) != 0) data.markSensitive();
            data.writeInterfaceToken(descriptor());
            writeArguments(method, arguments, data);
            try (Deadline _ = Deadline.after(timeout)) {
                Reply.transact(service, method.code(), data, reply, flags);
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

    private void writeArguments(io.jbinder.aidl.model.Method method, List<String> words, Parcel data)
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
            try (Deadline _ = Deadline.after(timeout)) {
                return Services.require(process, name);
            }
        });
        for (int i = 0; i < sent.size(); i++) {
            Parameter parameter = sent.get(i);
            Argument argument = Argument.parse(parameter.name(), words.get(i), isText(parameter.type()));
            if (parameter.direction() != Direction.OUT) encoder.write(parameter.type(), argument);
            else data.writeInt(argument.isNull() ? -1 : (int) argument.integer(0, Integer.MAX_VALUE));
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
