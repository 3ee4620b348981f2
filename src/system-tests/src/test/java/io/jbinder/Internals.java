package io.jbinder;

import io.jbinder.driver.CommandWriter;
import io.jbinder.kernel.KernelInternals;
import io.jbinder.kernel.KernelTransport;
import java.util.function.Consumer;

/** Lets the kernel tests see a little of the runtime, and go behind its back to plant leaks. */
public final class Internals {
    private Internals() {}

    public static KernelTransport kernelOf(ProcessState process) {
        return process.kernel;
    }

    /** The death and freeze registrations that the library knows of. */
    public static int links(ProcessState process) {
        return KernelInternals.links(process.kernel);
    }

    public static int handleOf(IBinder proxy) {
        return ((BinderProxy) proxy).remote.number();
    }

    public static void send(ProcessState process, Consumer<CommandWriter> commands) {
        KernelInternals.send(process.kernel, commands);
    }

    /** Makes the library hold an object that no peer has. */
    public static void pin(ProcessState process, Binder binder) {
        KernelInternals.pin(process.kernel, binder.node);
    }
}
