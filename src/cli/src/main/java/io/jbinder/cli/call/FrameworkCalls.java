package io.jbinder.cli.call;

import io.jbinder.BinderException;
import io.jbinder.RemoteException;
import io.jbinder.android.FrameworkService;
import io.jbinder.android.internal.call.FrameworkJar;
import io.jbinder.android.internal.call.JarInterface;
import io.jbinder.cli.command.Exit;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Json;
import io.jbinder.cli.output.Text;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Calls services through the proxy classes in an Android framework jar. */
final class FrameworkCalls implements Interfaces {
    private final FrameworkJar jar;

    FrameworkCalls(FrameworkJar jar) {
        this.jar = jar;
    }

    @Override
    public boolean declares(String descriptor) {
        return InputStep.run(() -> jar.find(descriptor) != null);
    }

    @Override
    public List<Method> methods(String descriptor) {
        return InputStep.run(() -> jar.methods(jar.require(descriptor))).stream()
                .map(method -> new Method(method.name(), method.code(), method.toString()))
                .toList();
    }

    @Override
    public @Nullable String doubt(Target target) {
        return jar.framework().link().doubt(target.service());
    }

    @Override
    public Outcome call(Target target, String method, List<String> arguments) throws RemoteException {
        JarInterface type = InputStep.run(() -> jar.require(target.descriptor()));
        FrameworkService.Reply reply;
        try {
            reply = jar.call(target.service(), type, method, arguments);
        } catch (FrameworkJar.Misuse e) {
            throw new Failure(Exit.USAGE, Text.line(Failure.messageOf(e)));
        } catch (BinderException e) {
            throw InputStep.failure(e);
        } catch (RuntimeException e) {
            return Outcome.thrown(e);
        }
        var fields = Json.object();
        if (jar.methods(type).stream()
                .anyMatch(m -> m.name().equals(method) && !m.returnType().equals("void"))) {
            fields.put("result", reply.result());
        }
        if (!reply.out().isEmpty()) fields.put("out", reply.out());
        return new Outcome(fields);
    }

    @Override
    public void close() throws IOException {
        jar.close();
    }
}
