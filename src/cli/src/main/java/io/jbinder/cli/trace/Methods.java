package io.jbinder.cli.trace;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.cli.command.DeviceOptions;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import io.jbinder.invoke.Interfaces;
import io.jbinder.invoke.InvokeException;
import io.jbinder.invoke.RemoteMethod;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Names methods. Where no token tells a call's interface, its service is asked for it, once. */
final class Methods {
    private final Interfaces interfaces;
    private final Predicate<Call> mayAsk;
    private final DeviceOptions device;
    private final Duration timeout;
    private final Terminal terminal;
    private final Map<Integer, String> descriptorsByNode = new LruMap<>();
    private final Set<String> broken = Collections.newSetFromMap(new LruMap<>());

    Methods(Interfaces interfaces, Predicate<Call> mayAsk, DeviceOptions device, Duration timeout, Terminal terminal) {
        this.interfaces = interfaces;
        this.mayAsk = mayAsk;
        this.device = device;
        this.timeout = timeout;
        this.terminal = terminal;
    }

    @Nullable
    String of(Call call) {
        if (call.code > IBinder.LAST_CALL_TRANSACTION) return null;
        String token = call.contents == null ? null : call.contents.descriptor();
        // Even an unknown interface has getInterfaceVersion and getInterfaceHash.
        RemoteMethod method =
                lookUp(token != null ? token : interfaceOf(call), (known, name) -> known.method(name, (int) call.code));
        return method == null ? null : method.name();
    }

    /** Null if there is no descriptor, or if its declaration is broken, which is said once. */
    <T> @Nullable T lookUp(@Nullable String descriptor, BiFunction<Interfaces, String, @Nullable T> query) {
        if (descriptor == null || broken.contains(descriptor)) return null;
        try {
            return query.apply(interfaces, descriptor);
        } catch (InvokeException e) {
            broken.add(descriptor);
            warn(descriptor, e);
            return null;
        }
    }

    /** Empty if it is unknown. */
    private String interfaceOf(Call call) {
        // A service that has not answered the call would not answer us either.
        boolean answered = call.outcome == Call.Outcome.OK || call.outcome == Call.Outcome.ERROR;
        if (answered && !call.target.services().isEmpty() && mayAsk.test(call)) {
            descriptorsByNode.computeIfAbsent(
                    call.node, _ -> ask(call.target.services().getFirst()));
        }
        return descriptorsByNode.getOrDefault(call.node, "");
    }

    private String ask(String name) {
        try {
            String descriptor = descriptorOf(name);
            return descriptor == null ? "" : descriptor;
        } catch (RemoteException | RuntimeException e) {
            warn(name, e);
            return "";
        }
    }

    private void warn(String name, Exception cause) {
        terminal.warn("jbinder: no method names for " + Text.line(name + ": " + Failure.messageOf(cause)));
    }

    /** The device is open only meanwhile, since a reference would keep a lazy service running. */
    private @Nullable String descriptorOf(String name) throws RemoteException {
        try (ProcessState process = device.open();
                Deadline _ = Deadline.after(timeout)) {
            IBinder service = name.equals(NodeNames.MANAGER)
                    ? process.getContextObject()
                    : process.serviceManager().checkService(name);
            return service == null ? null : service.getInterfaceDescriptor();
        }
    }
}
