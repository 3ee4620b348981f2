package io.jbinder.cli.call;

import io.jbinder.RemoteException;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.services.Reply;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A service whose methods are known, from .aidl files or from a framework jar. */
interface TypedInterface extends Closeable {
    record Method(String name, int code, String signature) {}

    /** Holds "result" unless the method is void, "out" if it has such parameters, or else "exception". */
    record Outcome(Map<String, @Nullable Object> fields) {
        static Outcome thrown(RuntimeException e) {
            return new Outcome(Json.object("exception", Reply.Thrown.of(e)));
        }
    }

    String descriptor();

    List<Method> methods();

    /** Nothing is sent unless every argument is right. */
    Outcome call(String method, List<String> arguments) throws IOException, RemoteException;

    @Override
    default void close() throws IOException {}
}
