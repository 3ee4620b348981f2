package io.jbinder.cli.call;

import io.jbinder.BinderException;
import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.android.FrameworkService;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Calls a service through the proxy class in an Android framework jar. */
final class FrameworkInterface implements TypedInterface {
    private final FrameworkService service;
    private final Duration timeout;

    FrameworkInterface(Path jar, ProcessState process, IBinder binder, Duration timeout) throws RemoteException {
        this.timeout = timeout;
        try {
            service = FrameworkService.of(jar, process, binder);
        } catch (IOException | BinderException e) {
            throw badJar(e);
        }
    }

    @Override
    public String descriptor() {
        return service.descriptor();
    }

    @Override
    public List<Method> methods() {
        return service.methods().stream()
                .map(method -> new Method(method.name(), method.code(), method.toString()))
                .toList();
    }

    @Override
    public Outcome call(String method, List<String> arguments) throws RemoteException {
        FrameworkService.Reply reply;
        try (Deadline _ = Deadline.after(timeout)) {
            reply = service.call(method, arguments);
        } catch (FrameworkService.UsageException e) {
            throw new Failure(Exit.USAGE, Text.line(Failure.messageOf(e)));
        } catch (BinderException e) {
            throw e.reason() == BinderException.Reason.UNSUPPORTED ? badJar(e) : e;
        } catch (RuntimeException e) {
            return Outcome.thrown(e);
        }
        var fields = Json.object();
        if (service.methods().stream()
                .anyMatch(m -> m.name().equals(method) && !m.returnType().equals("void"))) {
            fields.put("result", reply.result());
        }
        if (!reply.out().isEmpty()) fields.put("out", reply.out());
        return new Outcome(fields);
    }

    @Override
    public void close() throws IOException {
        service.close();
    }

    private static Failure badJar(Exception cause) {
        return new Failure(Exit.INPUT, Text.line(Failure.messageOf(Failure.of(cause))));
    }
}
