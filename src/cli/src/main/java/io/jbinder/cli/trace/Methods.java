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
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Names methods. Where no token tells a call's interface, its service is asked for it, once. */
final class Methods {
    /** Each name that is looked up stays in memory, and a traced process may make up any number of them. */
    static final int MOST_INTERFACES = 20_000;

    private static final int LONGEST_DESCRIPTOR = 500;

    private final Interfaces interfaces;
    private final Predicate<Call> mayAsk;
    private final DeviceOptions device;
    private final Duration timeout;
    private final Terminal terminal;
    private final Map<Integer, String> descriptorsByNode = new LruMap<>();
    private final Set<String> seen = new HashSet<>();
    private final Set<String> broken = new HashSet<>();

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
        if (descriptor == null || !admits(descriptor) || broken.contains(descriptor)) return null;
        try {
            return query.apply(interfaces, descriptor);
        } catch (InvokeException e) {
            broken.add(descriptor);
            warn(descriptor, e);
            return null;
        }
    }

    private boolean admits(String descriptor) {
        if (descriptor.length() > LONGEST_DESCRIPTOR) return false;
        if (seen.size() == MOST_INTERFACES) return seen.contains(descriptor);
        if (seen.add(descriptor) && seen.size() == MOST_INTERFACES) {
            terminal.warn(
                    "jbinder: the calls have named " + MOST_INTERFACES + " interfaces. Further ones get no names.");
        }
        return true;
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
