package io.jbinder.cli.trace;

import io.jbinder.Deadline;
import io.jbinder.IBinder;
import io.jbinder.ProcessState;
import io.jbinder.RemoteException;
import io.jbinder.cli.call.MethodNames;
import io.jbinder.cli.command.DeviceOptions;
import io.jbinder.cli.command.Failure;
import io.jbinder.cli.output.Terminal;
import io.jbinder.cli.output.Text;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Names the methods of services. No event holds a call's data, so each service is asked once for its interface. */
final class Methods {
    private final MethodNames declarations;
    private final DeviceOptions device;
    private final Duration timeout;
    private final Terminal terminal;
    private final Map<Integer, Map<Integer, String>> byNode = new LruMap<>();
    private final Map<String, Map<Integer, String>> byDescriptor = new LruMap<>();

    Methods(MethodNames declarations, DeviceOptions device, Duration timeout, Terminal terminal) {
        this.declarations = declarations;
        this.device = device;
        this.timeout = timeout;
        this.terminal = terminal;
    }

    @Nullable
    String of(Call call) {
        if (call.target.services().isEmpty() || call.code > IBinder.LAST_CALL_TRANSACTION) return null;
        // A service that has not answered the call would not answer us either.
        if (call.outcome == Call.Outcome.OK || call.outcome == Call.Outcome.ERROR) {
            byNode.computeIfAbsent(call.node, _ -> ask(call.target.services().getFirst()));
        }
        return byNode.getOrDefault(call.node, Map.of()).get((int) call.code);
    }

    private Map<Integer, String> ask(String name) {
        try {
            String descriptor = descriptorOf(name);
            if (descriptor == null || descriptor.isEmpty()) return Map.of();
            return byDescriptor.computeIfAbsent(descriptor, declarations::of);
        } catch (RemoteException | RuntimeException e) {
            terminal.warn("jbinder: no method names for " + Text.line(name + ": " + Failure.messageOf(e)));
            return Map.of();
        }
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
