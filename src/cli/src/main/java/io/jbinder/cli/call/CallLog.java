package io.jbinder.cli.call;

import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Terminal;
import io.jbinder.invoke.ReceivedCall;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Prints each call that reaches us as a line of JSON. A slow reader slows the caller down, and nothing piles up here. */
final class CallLog implements Consumer<ReceivedCall> {
    private final Terminal terminal;
    private final CompletableFuture<@Nullable Void> end = new CompletableFuture<>();
    private long left;

    /** It ends after {@code count} calls, if that is given. */
    CallLog(Terminal terminal, @Nullable Long count) {
        if (count != null && count < 1) throw new Failure(Exit.USAGE, "--count is at least 1.");
        this.terminal = terminal;
        left = count == null ? Long.MAX_VALUE : count;
    }

    @Override
    public synchronized void accept(ReceivedCall call) {
        if (left == 0) return;
        print(Json.object(
                "interface", call.descriptor(),
                "method", call.method(),
                "code", call.code(),
                "oneway", call.oneway(),
                "arguments", call.arguments()));
        if (--left == 0) end.complete(null);
    }

    synchronized void print(Object line) {
        try {
            terminal.json(line);
        } catch (RuntimeException outputIsGone) {
            fail(outputIsGone);
        }
    }

    void fail(RuntimeException why) {
        end.completeExceptionally(why);
    }

    void awaitEnd() {
        try {
            end.join();
        } catch (CompletionException e) {
            throw Failure.of(e.getCause() == null ? e : e.getCause());
        }
    }
}
