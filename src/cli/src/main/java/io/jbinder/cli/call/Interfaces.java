package io.jbinder.cli.call;

import io.jbinder.IBinder;
import io.jbinder.RemoteException;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.services.Reply;
import io.jbinder.cli.services.Source;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Interfaces whose methods are known, from .aidl files or from a framework jar. */
interface Interfaces extends Closeable {
    record Method(String name, int code, String signature) {}

    /** A live service. Each wait for a peer may take {@code timeout}. */
    record Target(Source source, IBinder service, String descriptor, Duration timeout) {}

    /** Holds "result" unless the method is void, "out" if it has such parameters, or else "exception". */
    record Outcome(Map<String, @Nullable Object> fields) {
        static Outcome thrown(RuntimeException e) {
            return new Outcome(Json.object("exception", Reply.Thrown.of(e)));
        }
    }

    boolean declares(String descriptor) throws IOException;

    /** The methods that can be called, with the codes that would be sent. */
    List<Method> methods(String descriptor) throws IOException;

    /** Why those codes would not be sent to this service after all; null if they would. */
    default @Nullable String doubt(Target target) {
        return null;
    }

    /** Nothing is sent unless every argument is right. */
    Outcome call(Target target, String method, List<String> arguments) throws IOException, RemoteException;

    @Override
    default void close() throws IOException {}
}
