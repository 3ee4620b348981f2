package io.jbinder.kernel;

import io.jbinder.driver.CommandWriter;
import io.jbinder.transport.LocalObject;
import java.util.function.Consumer;

/** The half of {@code Internals} that must be in this package. */
public final class KernelInternals {
    private KernelInternals() {}

    public static int links(KernelTransport transport) {
        return transport.links.size();
    }

    public static void send(KernelTransport transport, Consumer<CommandWriter> commands) {
        transport.send(commands);
    }

    /** In a handler: has this thread recover as it does after an {@link Error} in the library. */
    public static void breakThread(KernelTransport transport) {
        transport.threadState().beginCommands().markBroken();
    }

    public static void pin(KernelTransport transport, LocalObject object) {
        transport.nodes.retain(object);
    }
}
